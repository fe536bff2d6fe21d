package cluster

import (
	"context"
	"encoding/binary"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/internal/linalg"
)

const (
	// maxQubits is the most qubits in one operation, and so in a block, and maxBits the most bits in a block.
	maxQubits, maxBits = 5, 4
	// manyTerms is the number of Kraus operators from which they are brought down to their rank.
	manyTerms = 32
)

// step is an action on a block's own numbers for its qubits and bits.
type step struct {
	action *action
	qubits [maxQubits]int8
	// bit is written, and the step acts if the bit guard has the value wanted. Either may be -1.
	bit, guard int8
	wanted     byte
}

// fault is a step that comes before the one with the given index.
type fault struct {
	step
	before int32
}

// entry says how a qubit comes into a block.
type entry uint8

const (
	// asAssumed is in the state that the shape assumes, flipped in the one opposite, and open in any.
	asAssumed entry = iota
	flipped
	open
)

// wire is a qubit of a shape.
type wire struct {
	// assumed says that the qubit is in this state when there have been no faults, and fresh that it always is.
	assumed, fresh bool
	state          [2]complex128
	// ends says that nothing needs the qubit afterwards.
	ends bool
}

// shape is the noiseless content of a block. Blocks that differ only in their lines and noise share one.
type shape struct {
	wires []wire
	steps []step
	// keptBits has a bit for each of the block's bits that is needed afterwards.
	keptBits byte

	mutex       sync.RWMutex
	instruments map[situation]*instrument
}

// situation is what a block's instrument depends on.
type situation struct {
	entries [maxQubits]entry
	bits    byte
	// faults holds the first few. An instrument with more is not remembered.
	faults [3]fault
}

// usual returns the situation without faults.
func (s *shape) usual(bits byte) situation {
	in := situation{bits: bits}
	for i, w := range s.wires {
		if !w.assumed {
			in.entries[i] = open
		}
	}
	return in
}

func (s *shape) assumptions() (count byte) {
	for _, w := range s.wires {
		count += bit(w.assumed)
	}
	return count
}

func (s *shape) appendKey(key []byte) []byte {
	key = append(key, s.keptBits, byte(len(s.wires)))
	for _, w := range s.wires {
		key = append(key, bit(w.assumed)|bit(w.fresh)<<1|bit(w.ends)<<2)
		if !w.assumed {
			continue
		}
		// The key has the Bloch vector, without the state's phase and its rounding errors.
		overlap := cmplx.Conj(w.state[0]) * w.state[1]
		for _, x := range [...]float64{real(overlap), imag(overlap), ket.Abs2(w.state[1])} {
			key = binary.LittleEndian.AppendUint64(key, uint64(int64(math.Round(x*(1<<40)))))
		}
	}
	for _, st := range s.steps {
		key = append(binary.LittleEndian.AppendUint32(key, st.action.id), byte(st.bit), byte(st.guard), st.wanted)
		for _, q := range st.qubits {
			key = append(key, byte(q))
		}
	}
	return key
}

func bit(b bool) byte {
	if b {
		return 1
	}
	return 0
}

// operator is a Kraus operator, and the bits that go with it. The low bits of an
// entry's index are the open inputs, and the high ones the qubits as they are now.
type operator struct {
	entries []complex128
	bits    byte
}

// multiply returns the operators of the shape with the faults put in, and the wires of their inputs and outputs.
func (s *shape) multiply(in situation, faults []fault) (operators []operator, inputs, outputs []int8) {
	for i := range s.wires {
		if in.entries[i] == open {
			inputs = append(inputs, int8(i))
		}
	}
	operators = []operator{{s.start(in, inputs), in.bits}}
	for i := 0; ; i++ {
		for ; len(faults) > 0 && int(faults[0].before) == i; faults = faults[1:] {
			operators = faults[0].apply(operators, len(inputs))
		}
		if i == len(s.steps) {
			break
		}
		operators = s.steps[i].apply(operators, len(inputs))
	}
	for i := range operators {
		operators[i].bits &= s.keptBits
	}
	for i, w := range s.wires {
		if w.ends {
			operators = discard(operators, len(inputs)+len(outputs))
		} else {
			outputs = append(outputs, int8(i))
		}
	}
	return operators, inputs, outputs
}

// start returns the operator that passes the open inputs on, and brings in the other qubits.
func (s *shape) start(in situation, inputs []int8) []complex128 {
	entries := make([]complex128, 1<<(len(inputs)+len(s.wires)))
	for row := range 1 << len(s.wires) {
		column, amplitude := 0, complex128(1)
		for i, w := range s.wires {
			switch value := row >> i & 1; in.entries[i] {
			case open:
				column |= value << slices.Index(inputs, int8(i))
			case asAssumed:
				amplitude *= w.state[value]
			case flipped:
				amplitude *= opposite(w.state)[value]
			}
		}
		entries[row<<len(inputs)|column] = amplitude
	}
	return entries
}

func opposite(state [2]complex128) [2]complex128 {
	return [2]complex128{-cmplx.Conj(state[1]), cmplx.Conj(state[0])}
}

// apply takes the operators through the step, and may overwrite them.
func (st *step) apply(operators []operator, inputs int) []operator {
	a := st.action
	var next []operator
	for i := range operators {
		o := &operators[i]
		switch {
		case st.guard >= 0 && o.bits>>st.guard&1 != st.wanted:
		case a.rewrite != nil:
			o.bits = withBit(o.bits, st.bit, a.rewrite[o.bits>>st.bit&1])
		case len(a.matrices) == 1:
			st.multiply(o.entries, a.matrices[0], inputs)
		default:
			for k, m := range a.matrices {
				branch := operator{slices.Clone(o.entries), o.bits}
				if st.multiply(branch.entries, m, inputs); a.records {
					branch.bits = withBit(o.bits, st.bit, byte(k))
				}
				next = appendPossible(next, branch)
			}
			continue
		}
		if len(a.matrices) > 1 {
			next = append(next, *o)
		}
	}
	if len(a.matrices) > 1 {
		return compressed(next)
	}
	return operators
}

func withBit(bits byte, position int8, value byte) byte {
	return bits&^(1<<position) | value<<position
}

func appendPossible(operators []operator, o operator) []operator {
	if ket.Weight(o.entries) < noWeight {
		return operators
	}
	return append(operators, o)
}

func (st *step) multiply(entries []complex128, m linalg.Matrix, inputs int) {
	first := inputs + int(st.qubits[0])
	switch m.Dim {
	case 2:
		(*ket.Turn)(m.Data).Apply(entries, first)
	case 4:
		ket.ApplyPair(entries, (*[16]complex128)(m.Data), first, inputs+int(st.qubits[1]))
	default:
		g := ket.Gate{Matrix: m}
		for i := 0; 1<<i < m.Dim; i++ {
			g.Targets = append(g.Targets, inputs+int(st.qubits[i]))
		}
		g.Apply(entries)
	}
}

// discard traces out the qubit at a position.
func discard(operators []operator, position int) (halves []operator) {
	for _, o := range operators {
		for value := range 2 {
			half := make([]complex128, 0, len(o.entries)/2)
			for i := 0; i < len(o.entries); i = ket.Next(i, 1<<position) {
				half = append(half, o.entries[i|value<<position])
			}
			halves = appendPossible(halves, operator{half, o.bits})
		}
	}
	return compressed(halves)
}

// compressed remixes operators with the same bits into fewer, if they are many.
func compressed(operators []operator) (fewer []operator) {
	if len(operators) < manyTerms {
		return operators
	}
	var byBits [1 << maxBits][][]complex128
	for _, o := range operators {
		byBits[o.bits] = append(byBits[o.bits], o.entries)
	}
	for bits, vectors := range byBits {
		vectors, _ = ket.Compress(context.Background(), 1, vectors) // it fails only when its context ends
		for _, v := range vectors {
			fewer = append(fewer, operator{v, byte(bits)})
		}
	}
	return fewer
}
