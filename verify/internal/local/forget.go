package local

import (
	"cmp"
	"context"
	"slices"

	"github.com/qgossip/qgossip/circuit"
)

// Slots gives the wires of a long run numbers below MaxWires, and uses again those of wires that have ended.
type Slots struct {
	of   map[int]int
	free []int
}

// Number returns a live wire's number, and gives it one if need be.
func (s *Slots) Number(wire int) int {
	if s.of == nil {
		s.of = map[int]int{}
	}
	if _, live := s.of[wire]; !live {
		if s.of[wire] = len(s.of); len(s.free) > 0 {
			s.of[wire], s.free = s.free[0], s.free[1:]
		}
	}
	return s.of[wire]
}

// RunAndForget applies an operation that the slots have numbered, then discards the wires that
// end with it, and compresses. It leaves room for so many spare wires. The dilation is plain.
func (d *Dilation) RunAndForget(ctx context.Context, op circuit.Op, s *Slots, ended []int, spare int) error {
	if len(s.of) > MaxWires-spare {
		return ErrTooLarge
	}
	ops := slices.Grow([]circuit.Op{op}, len(ended))
	for _, w := range ended {
		ops, s.free = append(ops, circuit.Reset.On(s.of[w])), append(s.free, s.of[w])
		delete(s.of, w)
	}
	for i := range ops {
		if err := d.Run(ctx, &ops[i]); err != nil {
			return err
		}
	}
	if len(ended) == 0 {
		return ctx.Err()
	}
	return cmp.Or(d.Compress(ctx), ctx.Err())
}

// Empty returns a plain dilation without inputs, with the budget of one block.
func Empty() (*Dilation, error) {
	return Identity(nil, Budget{Amplitudes: maxAmplitudes, Work: maxWork, Plain: true, Threads: 1})
}
