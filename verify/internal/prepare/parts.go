package prepare

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/partition"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
)

// maxRank bounds the rank of an initial state that is given as a density matrix.
const maxRank = 256

// part is a piece of a preparation that shares no wire with the rest.
type part struct {
	ops   []circuit.Op
	wires []int
	data  []int
}

func (p *program) parts() []part {
	var sets partition.Partition
	for range p.wires {
		sets.New()
	}
	for i := range p.ops {
		for _, w := range wiresOf(&p.ops[i]) {
			sets.Join(w, p.ops[i].Qubits[0])
		}
	}
	if p.Protocol.Initial.Kind != schedule.Product {
		for _, w := range p.data {
			sets.Join(w, p.data[0])
		}
	}
	parts := make([]part, p.wires)
	for w := range p.wires {
		parts[sets.Find(w)].wires = append(parts[sets.Find(w)].wires, w)
	}
	for _, op := range p.ops {
		at := &parts[sets.Find(op.Qubits[0])]
		at.ops = append(at.ops, op)
	}
	for datum, w := range p.data {
		parts[sets.Find(w)].data = append(parts[sets.Find(w)].data, datum)
	}
	return slices.DeleteFunc(parts, func(at part) bool { return len(at.wires) == 0 })
}

// checkParts simulates each part in full. It returns the distance from the initial
// state, and what it costs to call each wire clean.
func (p *program) checkParts(ctx context.Context, initial *state.Density) (float64, map[int]float64, error) {
	total, leaks := 0.0, map[int]float64{}
	for _, at := range p.parts() {
		target, rounding, err := p.ensemble(at.data, initial)
		if err != nil {
			return 0, nil, err
		}
		dilation, numbers, err := p.dilate(ctx, at)
		if errors.Is(err, local.ErrTooLarge) {
			dilation, numbers, err = p.dilateForgetting(ctx, at)
		}
		if err != nil {
			return 0, nil, err
		}
		var outputs []int
		for _, datum := range at.data {
			outputs = append(outputs, numbers[p.data[datum]])
		}
		distance, err := dilation.Distance(ctx, outputs, local.Channel{Kraus: target})
		if err != nil {
			return 0, nil, err
		}
		p.drift += dilation.Slack()
		if total += distance + rounding; distance > p.Tolerance {
			p.suspects = append(p.suspects, at.data...)
		}
		for w, i := range numbers {
			if !slices.Contains(outputs, i) {
				leaks[w] = dilation.Leak(i)
			}
		}
	}
	return total, leaks, nil
}

// dilate runs a part, and returns the number that each of its wires has there.
func (p *program) dilate(ctx context.Context, at part) (*local.Dilation, map[int]int, error) {
	if len(at.wires) > local.MaxWires {
		return nil, nil, local.ErrTooLarge
	}
	numbers, ops := map[int]int{}, make([]circuit.Op, len(at.ops))
	for i, w := range at.wires {
		numbers[w] = i
	}
	var space []int
	for i, op := range at.ops {
		ops[i] = ledger.Renumber(op, 0, &space, func(w int) int { return numbers[w] })
	}
	dilation, err := local.Dilate(ctx, ops, nil)
	return dilation, numbers, err
}

// dilateForgetting is dilate for a part with many measurements and resets. It keeps only
// the wires that are still to be used, and numbers only the qubits' last ones.
func (p *program) dilateForgetting(ctx context.Context, at part) (*local.Dilation, map[int]int, error) {
	lastUse, ends := map[int]int{}, make([][]int, len(at.ops))
	for i := range at.ops {
		for _, w := range wiresOf(&at.ops[i]) {
			lastUse[w] = i
		}
	}
	lasting := map[int]bool{}
	for _, w := range p.data {
		lasting[w] = true
	}
	for _, s := range p.spare {
		lasting[s.wire] = true
	}
	var kept []int
	for _, w := range at.wires {
		if lasting[w] {
			kept = append(kept, w)
		} else if i, used := lastUse[w]; used {
			ends[i] = append(ends[i], w)
		}
	}
	dilation, err := local.Empty()
	if len(kept) == len(at.wires) || len(kept) > local.MaxWires/2 {
		err = local.ErrTooLarge
	}
	var slots local.Slots
	for i := 0; i < len(at.ops) && err == nil; i++ {
		err = dilation.RunAndForget(ctx, ledger.Renumber(at.ops[i], 0, new([]int), slots.Number), &slots, ends[i], len(kept))
	}
	numbers := map[int]int{}
	for _, w := range kept {
		numbers[w] = slots.Number(w)
	}
	return dilation, numbers, err
}

// ensemble returns vectors v such that the initial state of the data is Σ v v†, and a bound on the error of that.
func (p *program) ensemble(data []int, initial *state.Density) ([][]complex128, float64, error) {
	if !local.Fits(1, len(data)) {
		return nil, 0, local.ErrTooLarge
	}
	switch {
	case p.Protocol.Initial.Kind == schedule.Product || len(data) == 0:
		return p.productEnsemble(data)
	case p.Protocol.Initial.Kind == schedule.Amplitudes:
		return [][]complex128{p.encode(p.Protocol.Initial.Amplitudes)}, 4 * local.Unit, nil
	case initial == nil:
		return nil, 0, errors.New("the state that its circuit makes was not given")
	}
	vectors, residue, err := factor(initial)
	for i, v := range vectors {
		vectors[i] = p.encode(v)
	}
	return vectors, residue, err
}

func (p *program) productEnsemble(data []int) ([][]complex128, float64, error) {
	vectors := [][]complex128{{1}}
	for i, datum := range data {
		own := qubitEnsemble(Bloch(p.Protocol.Initial.Locals[datum/p.Width()], p.Width(), datum%p.Width()))
		if !local.Fits(len(vectors)*len(own), i+1) {
			return nil, 0, local.ErrTooLarge
		}
		var longer [][]complex128
		for _, v := range vectors {
			for _, last := range own {
				product := make([]complex128, 2*len(v))
				for j := range product {
					product[j] = v[j/2] * last[j%2]
				}
				longer = append(longer, product)
			}
		}
		vectors = longer
	}
	return vectors, float64(len(data)) * qubitError, nil
}

// Bloch returns the Bloch vector of qubit k of a node that has the given width.
func Bloch(node schedule.Local, width, k int) [3]float64 {
	if node.Level < 2 && k == width-1 {
		return node.Bloch
	}
	if node.Level >= 2 && node.Level>>(width-1-k)&1 == 1 {
		return [3]float64{0, 0, -1}
	}
	return [3]float64{0, 0, 1}
}

// qubitError bounds the trace norm by which qubitEnsemble is off.
const qubitError = 64 * local.Unit

// qubitEnsemble returns one vector for a pure state of a qubit, and two for a mixed one.
func qubitEnsemble(bloch [3]float64) [][2]complex128 {
	across := math.Hypot(bloch[0], bloch[1])
	sin, cos := math.Sincos(math.Atan2(across, bloch[2]) / 2)
	phase := cmplx.Rect(1, math.Atan2(bloch[1], bloch[0]))
	s, c, length := complex(sin, 0), complex(cos, 0), math.Hypot(across, bloch[2])
	if length >= 1-8*local.Unit {
		return [][2]complex128{{c, s * phase}}
	}
	along, against := complex(math.Sqrt((1+length)/2), 0), complex(math.Sqrt((1-length)/2), 0)
	return [][2]complex128{{along * c, along * s * phase}, {against * s, -against * c * phase}}
}

// encode spreads a vector on the nodes over the data.
func (p *program) encode(vector []complex128) []complex128 {
	if len(vector) == 1<<len(p.data) {
		return vector
	}
	spread := make([]complex128, 1<<len(p.data))
	for i, v := range vector {
		spread[p.Encode(i)] = v
	}
	return spread
}

// factor writes ρ as Σ v v† by Cholesky's method, and bounds the trace norm of what is left.
func factor(rho *state.Density) ([][]complex128, float64, error) {
	const (
		exhausted = 1e-15
		maxWork   = 1 << 29
	)
	dim, diagonal := rho.Dim(), rho.Diagonal()
	var vectors [][]complex128
	left := func(row, col int) complex128 {
		entry := rho.At(row, col)
		for _, v := range vectors {
			entry -= v[row] * cmplx.Conj(v[col])
		}
		return entry
	}
	for top := slices.Max(diagonal); top > exhausted; top = slices.Max(diagonal) {
		if len(vectors) == maxRank || (len(vectors)+1)*dim*dim > maxWork {
			return nil, 0, local.ErrTooLarge
		}
		pivot, v := slices.Index(diagonal, top), make([]complex128, dim)
		for row := range v {
			v[row] = left(row, pivot) / complex(math.Sqrt(top), 0)
			diagonal[row] -= real(v[row] * cmplx.Conj(v[row]))
		}
		vectors, diagonal[pivot] = append(vectors, v), 0
	}
	if len(vectors) == 0 {
		return nil, 0, errors.New("the initial density matrix is zero")
	}
	sum := 0.0
	for row := range dim {
		for col := range row + 1 {
			entry := left(row, col)
			sum += 2 * real(entry*cmplx.Conj(entry))
		}
	}
	return vectors, math.Sqrt(float64(dim)) * (math.Sqrt(sum) + float64(4*len(vectors)+4)*local.Unit), nil
}

// pureProduct reports whether the initial state is a product of pure states.
func (p *program) pureProduct() bool {
	return p.Protocol.Initial.Kind == schedule.Product && !slices.ContainsFunc(p.Protocol.Initial.Locals, func(l schedule.Local) bool {
		return len(qubitEnsemble(Bloch(l, p.Width(), p.Width()-1))) > 1
	})
}

// toZero returns a unitary that takes the unit vector to |0>, up to a phase.
func toZero(v []complex128) linalg.Matrix {
	// It is the reflection along v + e^(iθ)|0>, where θ is the phase of v[0].
	normal := slices.Clone(v)
	normal[0] += cmplx.Rect(1, cmplx.Phase(v[0]))
	scale, m := complex(1/(1+cmplx.Abs(v[0])), 0), linalg.Identity(len(v))
	for i := range m.Data {
		m.Data[i] -= scale * normal[i/m.Dim] * cmplx.Conj(normal[i%m.Dim])
	}
	return m
}
