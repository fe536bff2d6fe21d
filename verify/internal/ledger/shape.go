package ledger

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/verify/internal/local"
)

const maxPermutations = 1 << 10

// Shape is a block on wires numbered from 0, with the result of its check. Blocks
// with the same content share one.
type Shape struct {
	// Gates are its operations, after the old debts are undone and before the new are paid.
	Gates []circuit.Op
	// In and Out give the wire of each datum at the start and at the end.
	In, Out []int
	// Dirty lists the other wires that start in an unknown state. The rest start at 0.
	Dirty []int
	// Qubits has a bit for each wire that is a qubit.
	Qubits uint64
	// Mixture is what it should do to the data, unless it should do Operations, or
	// Measured counts nodes that it should measure.
	Mixture    []Permutation
	Operations []Operation
	Measured   int
	// rounding bounds the error in the mixture's probabilities, or in the operations.
	rounding float64

	// Bound is the diamond distance from what it should do, or more. With Err it is 2.
	Bound float64
	Err   error
	// Clean has a bit for each wire that it leaves at 0. Resetting them would change it by Leak at most.
	Clean uint64
	Leak  float64
	// work measures what the check took.
	work float64
}

// Permutation gives, with probability P, the state of datum i to datum To[i].
type Permutation struct {
	To [MaxData]uint8
	P  float64
}

// mix sets the mixture to the steps, done in turn on the given data.
func (s *Shape) mix(claim *Claim, steps, data []int) error {
	var identity [MaxData]uint8
	for i := range identity {
		identity[i] = uint8(i)
	}
	s.Mixture = append(s.Mixture, Permutation{identity, 1})
	for _, index := range steps {
		moves, stay := claim.Steps[index].Moves, 1.0
		before := slices.Clone(s.Mixture)
		s.Mixture = s.Mixture[:0]
		for _, move := range moves {
			to := identity
			for i, node := range move.From {
				for k := range claim.Width() {
					to[slices.Index(data, node*claim.Width()+k)] = uint8(slices.Index(data, move.To[i]*claim.Width()+k))
				}
			}
			stay -= move.P
			if s.follow(before, to, move.P); len(s.Mixture) > maxPermutations {
				return local.ErrTooLarge
			}
		}
		s.follow(before, identity, stay)
		s.rounding += float64(2*len(moves)+2)*local.Unit + max(0, -stay)
	}
	return nil
}

// follow adds the earlier permutations, each followed by another with probability p.
func (s *Shape) follow(earlier []Permutation, to [MaxData]uint8, p float64) {
	if p <= 0 {
		return
	}
	for _, both := range earlier {
		for i, middle := range both.To {
			both.To[i] = to[middle]
		}
		both.P *= p
		if i := slices.IndexFunc(s.Mixture, func(m Permutation) bool { return m.To == both.To }); i >= 0 {
			s.Mixture[i].P += both.P
		} else {
			s.Mixture = append(s.Mixture, both)
		}
	}
}

// target returns the channel that the block should be, and a bound on its rounding.
func (s *Shape) target(claim *Claim) (local.Channel, float64, error) {
	n := len(s.In)
	target := local.Channel{Inputs: n}
	if s.Measured > 0 {
		return s.measurement(claim)
	}
	if len(s.Operations) > 0 {
		return s.operations()
	}
	if !local.Fits(len(s.Mixture), 2*n) {
		return target, 0, local.ErrTooLarge
	}
	for _, m := range s.Mixture {
		kraus := make([]complex128, 1<<(2*n))
		for column := range 1 << n {
			row := 0
			for i, to := range m.To[:n] {
				row |= column >> (n - 1 - i) & 1 << (n - 1 - int(to))
			}
			kraus[row<<n|column] = complex(math.Sqrt(m.P), 0)
		}
		target.Kraus = append(target.Kraus, kraus)
	}
	return target, s.rounding + 2*local.Unit, nil
}

// measurement is target for a block that measures its data in the observable's eigenbasis.
func (s *Shape) measurement(claim *Claim) (local.Channel, float64, error) {
	n := len(s.In)
	target := local.Channel{Inputs: n}
	if n != s.Measured*claim.Width() {
		return target, 0, errors.New("it acts on a node that it does not measure")
	}
	if !local.Fits(1<<n, 2*n) {
		return target, 0, local.ErrTooLarge
	}
	one, all := claim.Protocol.Observable.Rotation(), linalg.Identity(1)
	for range s.Measured {
		all = linalg.Kron(all, one)
	}
	for row := range all.Dim {
		kraus := make([]complex128, len(all.Data))
		copy(kraus[row*all.Dim:], all.Data[row*all.Dim:][:all.Dim])
		target.Kraus = append(target.Kraus, kraus)
	}
	return target, 3 * local.Defect(all), nil
}

// check fills in the result.
func (s *Shape) check(ctx context.Context, claim *Claim) {
	s.Bound = 2
	target, rounding, unfit := s.target(claim)
	if s.Err = unfit; errors.Is(unfit, local.ErrTooLarge) {
		return
	}
	s.work = maxWaste
	gates, dirty, shortening := local.Discard(s.Gates, s.Dirty, s.Out)
	dilation, err := local.Dilate(ctx, gates, slices.Concat(s.In, dirty))
	if s.Err = err; err != nil {
		return
	}
	s.work = dilation.Work
	for w := range local.MaxWires {
		if s.Qubits>>w&1 == 0 || slices.Contains(s.Out, w) {
			continue
		}
		if leak := dilation.Leak(w); claim.IsClean(leak) {
			s.Clean |= 1 << w
			s.Leak += leak
		}
	}
	leaks := s.Leak
	s.Leak += 2 * (dilation.Slack() + shortening)
	if s.Err = unfit; unfit != nil {
		return
	}
	distance, err := dilation.Distance(ctx, s.Out, target)
	if s.Err, s.work = err, dilation.Work; err == nil {
		s.Bound = distance + shortening + leaks + rounding
	}
}

// appendKey writes out everything on which the check depends.
func (s *Shape) appendKey(key []byte) []byte {
	number := func(v uint64) { key = binary.LittleEndian.AppendUint64(key, v) }
	float := func(v float64) { number(math.Float64bits(v)) }
	key = AppendWires(AppendWires(AppendWires(key, s.In), s.Out), s.Dirty)
	number(s.Qubits)
	number(uint64(s.Measured))
	float(s.rounding)
	number(uint64(len(s.Mixture)))
	for _, m := range s.Mixture {
		key = append(key, m.To[:len(s.In)]...)
		float(m.P)
	}
	number(uint64(len(s.Operations)))
	for _, o := range s.Operations {
		key = append(append(key, o.Action...), ';', byte(o.Datum))
		for _, v := range [...]float64{o.Bloch[0], o.Bloch[1], o.Bloch[2], o.Angle, o.P} {
			float(v)
		}
	}
	return AppendGates(key, s.Gates)
}

// AppendWires adds a list of a block's wires to a key.
func AppendWires(key []byte, wires []int) []byte {
	for _, w := range wires {
		key = append(key, byte(w))
	}
	return append(key, local.MaxWires)
}

// AppendGates adds a block's operations to a key, so that only the same ones give the same bytes.
func AppendGates(key []byte, gates []circuit.Op) []byte {
	float := func(v float64) { key = binary.LittleEndian.AppendUint64(key, math.Float64bits(v)) }
	for i := range gates {
		op := &gates[i]
		key = AppendWires(append(key, byte(op.Gate), op.Controls, byte(op.Bit)), op.Qubits)
		for _, p := range op.Params {
			float(p)
		}
		if op.Gate == circuit.Unitary {
			for _, v := range op.Operators.Matrices[0].Data {
				float(real(v))
				float(imag(v))
			}
		}
		for c := op.If; c != nil; c = c.And {
			if key = append(key, '='); c.Negate {
				key[len(key)-1] = '!'
			}
			key = binary.LittleEndian.AppendUint64(AppendWires(key, c.Bits), c.Value)
		}
		key = append(key, ';')
	}
	return key
}

// clone returns a shape that shares no reused space with s.
func (s *Shape) clone() *Shape {
	c := *s
	c.In, c.Out, c.Dirty = slices.Clone(s.In), slices.Clone(s.Out), slices.Clone(s.Dirty)
	c.Gates, c.Mixture = slices.Clone(s.Gates), slices.Clone(s.Mixture)
	for i := range c.Gates {
		c.Gates[i].Qubits = slices.Clone(c.Gates[i].Qubits)
	}
	return &c
}
