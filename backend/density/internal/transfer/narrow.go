package transfer

import "math"

// negligible is the largest entry that narrowing a wire may lose. It leaves room
// for the rounding of a few dozen gates.
const negligible = 5e-14

// Narrowing says that a wire carries less than its width. Down takes it to a
// classical bit or to nothing, Up brings it back, and the two together leave the
// map that was examined as it is.
type Narrowing struct{ Down, Up *Map }

type narrowing struct {
	Narrowing
	known bool
}

// NarrowOut finds whether an output always leaves in one state, uncorrelated with
// the rest, or as a mixture of two orthogonal ones.
func (m *Map) NarrowOut(leg int) (Narrowing, bool) {
	return m.remember(len(m.In)+leg, func() Narrowing {
		u := unfolding{m.Data, 1 << (Bits(m.In) + Bits(m.Out[:leg])), m.Out[leg]}
		if state, ok := u.commonState(); ok {
			return Narrowing{Trace(u.width), newMap(nil, []Width{u.width}, state)}
		}
		return u.classical()
	})
}

// NarrowIn finds whether an input is ignored, or matters only through its outcome along one axis.
func (m *Map) NarrowIn(leg int) (Narrowing, bool) {
	return m.remember(leg, func() Narrowing {
		u := unfolding{m.Data, 1 << Bits(m.In[:leg]), m.In[leg]}
		if u.ignored() {
			return Narrowing{Trace(u.width), Zero(u.width)}
		}
		return u.classical()
	})
}

func (m *Map) remember(slot int, find func() Narrowing) (Narrowing, bool) {
	if m.narrowings == nil {
		m.narrowings = make([]narrowing, len(m.In)+len(m.Out))
	}
	memo := &m.narrowings[slot]
	if !memo.known {
		*memo = narrowing{find(), true}
	}
	return memo.Narrowing, memo.Down != nil
}

// unfolding views a map's entries as vectors along one leg.
type unfolding struct {
	data   []float64
	stride int
	width  Width
}

func (u unfolding) vectors(yield func([4]float64) bool) {
	for start := 0; start < len(u.data); start += u.stride << u.width {
		for at := start; at < start+u.stride; at++ {
			v := [4]float64{u.data[at], u.data[at+u.stride]}
			if u.width == Qubit {
				v[2], v[3] = u.data[at+2*u.stride], u.data[at+3*u.stride]
			}
			if !yield(v) {
				return
			}
		}
	}
}

func (u unfolding) trace() [4]float64 {
	if u.width == Bit {
		return [4]float64{1, 1}
	}
	return [4]float64{1}
}

// line returns the longest of the vectors from the digit first on, if all the others are its multiples.
func (u unfolding) line(first int) (longest [4]float64, ok bool) {
	// Most legs fail early in the first round, which finds the longest. The second is the proof.
	square := 0.0
	for range 2 {
		for v := range u.vectors {
			clear(v[:first])
			if own := dot(v, v); own > square {
				v, longest, square = longest, v, own
			}
			if square > 0 && !isMultiple(v, dot(v, longest)/square, longest) {
				return longest, false
			}
		}
	}
	return longest, true
}

// commonState returns the state of which all the vectors are multiples.
func (u unfolding) commonState() ([]float64, bool) {
	v, ok := u.line(0)
	if !ok {
		return nil, false
	}
	trace := dot(v, u.trace())
	return []float64{v[0] / trace, v[1] / trace, v[2] / trace, v[3] / trace}[:1<<u.width], true
}

// ignored reports whether all the vectors are multiples of the trace.
func (u unfolding) ignored() bool {
	for v := range u.vectors {
		if !isMultiple(v, v[0], u.trace()) {
			return false
		}
	}
	return true
}

// classical narrows a qubit whose Bloch vectors all lie along one axis.
func (u unfolding) classical() Narrowing {
	if u.width == Bit {
		return Narrowing{}
	}
	v, ok := u.line(1)
	if !ok {
		return Narrowing{}
	}
	axis := [3]float64{2: 1}
	if length := math.Copysign(math.Sqrt(dot(v, v)), v[1]+v[2]+v[3]); length != 0 {
		axis = [3]float64{v[1] / length, v[2] / length, v[3] / length}
	}
	return Narrowing{Read(axis), Write(axis)}
}

func dot(a, b [4]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] }

func isMultiple(v [4]float64, factor float64, of [4]float64) bool {
	for i, x := range v {
		if math.Abs(x-factor*of[i]) > negligible {
			return false
		}
	}
	return true
}
