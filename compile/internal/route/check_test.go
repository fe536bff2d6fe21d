package route

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/device"
)

// A purified run keeps a sparse pure state. A reset or a measurement hands what it
// learns to a new wire, and each input is entangled with one, so that the state
// holds the whole channel.
type purified struct {
	amplitudes map[uint64]complex128
	wires      map[string]uint64
}

func newPurified() *purified {
	return &purified{amplitudes: map[uint64]complex128{0: 1}, wires: map[string]uint64{}}
}

func (s *purified) wire(kind string, n int) uint64 {
	name := fmt.Sprint(kind, n)
	if s.wires[name] == 0 {
		s.wires[name] = s.newWire()
	}
	return s.wires[name]
}

func (s *purified) newWire() uint64 {
	mask := uint64(1) << len(s.wires)
	s.wires[fmt.Sprint("spare", len(s.wires))] = mask
	if mask == 0 {
		panic("the block is too large to check")
	}
	return mask
}

func (s *purified) unitary(m circuit.Matrix, when *circuit.Condition, masks ...uint64) {
	bits := map[int]uint64{}
	for _, bit := range when.Reads() {
		bits[bit] = s.wire("bit", bit)
	}
	next := make(map[uint64]complex128, len(s.amplitudes))
	for index, amplitude := range s.amplitudes {
		if !when.Holds(func(bit int) bool { return index&bits[bit] != 0 }) {
			next[index] += amplitude
			continue
		}
		column, rest := extract(index, masks)
		for row := range m.Dim {
			target := rest
			for i, mask := range masks {
				target |= mask * uint64(row>>(len(masks)-1-i)&1)
			}
			next[target] += m.At(row, column) * amplitude
		}
	}
	for index, amplitude := range next {
		if real(amplitude)*real(amplitude)+imag(amplitude)*imag(amplitude) < 1e-26 {
			delete(next, index)
		}
	}
	s.amplitudes = next
}

func extract(index uint64, masks []uint64) (value int, rest uint64) {
	for _, mask := range masks {
		value = value<<1 | int(min(index&mask, 1))
		index &^= mask
	}
	return value, index
}

var cxMatrix, swapMatrix = circuit.CX.On(0, 1).Matrix(), circuit.Swap.On(0, 1).Matrix()

// entangle joins a qubit with a new wire, which it returns.
func (s *purified) entangle(q int) uint64 {
	reference := s.newWire()
	s.unitary(circuit.H.On(0).Matrix(), nil, reference)
	s.unitary(cxMatrix, nil, reference, s.wire("q", q))
	return reference
}

func (s *purified) run(ops []circuit.Op) {
	for _, op := range ops {
		var masks []uint64
		for _, q := range op.Qubits {
			masks = append(masks, s.wire("q", q))
		}
		switch op.Gate {
		case circuit.Reset:
			s.unitary(swapMatrix, op.If, masks[0], s.newWire())
		case circuit.Measure:
			s.unitary(swapMatrix, op.If, s.wire("bit", op.Bit), s.newWire())
			s.unitary(cxMatrix, op.If, masks[0], s.wire("bit", op.Bit))
		default:
			s.unitary(op.Matrix(), op.If, masks...)
		}
	}
}

// addProbe adds to sum a multiple of ρv, where ρ is the reduced state of some wires
// and v is a fixed vector of random phases. Two states that differ differ on it.
func (s *purified) addProbe(sum map[int]complex128, factor complex128, masks []uint64) {
	overlaps := map[uint64]complex128{}
	for index, amplitude := range s.amplitudes {
		value, rest := extract(index, masks)
		overlaps[rest] += cmplx.Conj(amplitude) * cmplx.Rect(1, float64(fingerprint(int32(value), 1)>>40))
	}
	for index, amplitude := range s.amplitudes {
		value, rest := extract(index, masks)
		sum[value] += factor * amplitude * overlaps[rest]
	}
}

func (s *purified) isZero(q int) bool {
	mask := s.wire("q", q)
	for index := range s.amplitudes {
		if index&mask != 0 {
			return false
		}
	}
	return true
}

// A checker follows a placed program, and compares each block with its logical
// one as a channel, for every state of the data and of the dirty qubits.
type checker struct {
	options Options
	links   map[[2]int]bool
	at      []int
	dirty   map[int]bool
}

func checkPlaced(logical, placed *program.Program, o Options) error {
	c := &checker{options: o, links: map[[2]int]bool{}, at: slices.Clone(placed.Inputs), dirty: map[int]bool{}}
	for _, l := range o.Device.Links {
		if !l.Dead {
			c.links[[2]int{l.From, l.To}], c.links[[2]int{l.To, l.From}] = true, true
		}
	}
	wanted := logical.Blocks
	for i, got := range placed.Blocks {
		want := program.Block{Kind: program.Move}
		if got.Kind != program.Move && len(wanted) > 0 {
			want, wanted = wanted[0], wanted[1:]
		}
		if got.Kind != want.Kind || !slices.Equal(got.Steps, want.Steps) {
			return fmt.Errorf("block %d does steps %v, want %v", i, got.Steps, want.Steps)
		}
		if err := c.checkOps(got.Ops, placed.Data+placed.Outcomes); err != nil {
			return fmt.Errorf("block %d: %w", i, err)
		}
		if err := c.checkChannel(want, got); err != nil {
			return fmt.Errorf("block %d (kind %d): %w", i, got.Kind, err)
		}
	}
	if len(wanted) > 0 {
		return fmt.Errorf("%d blocks are missing", len(wanted))
	}
	return nil
}

func (c *checker) checkOps(ops []circuit.Op, bits int) error {
	d := c.options.Device
	whole := circuit.Circuit{Qubits: len(d.Qubits), Registers: []circuit.Register{{Name: "b", Size: bits}}, Ops: ops}
	if err := whole.Validate(); err != nil {
		return err
	}
	for _, op := range ops {
		switch {
		case d.Qubits[op.Qubits[0]].Dead:
			return fmt.Errorf("%v is dead", op.Qubits)
		case len(op.Qubits) > 1 && !c.links[[2]int(op.Qubits)]:
			return fmt.Errorf("%v is no live link", op.Qubits)
		case op.Gate == circuit.Reset && (c.options.Fresh || d.Reset == device.NoReset):
			return fmt.Errorf("%v is reset", op.Qubits)
		}
	}
	return nil
}

func (c *checker) checkChannel(want, got program.Block) error {
	if want.Kind == program.Exchange {
		ancilla := len(c.at)
		want.Ops = []circuit.Op{
			circuit.RY.On(ancilla).With(2 * math.Asin(math.Sqrt(want.Alpha))),
			circuit.CSwap.On(ancilla, want.Pair[0], want.Pair[1]),
		}
	}
	if (got.Kind == program.Measure || got.Kind == program.Prepare) && len(got.Moved) > 0 {
		return fmt.Errorf("moves %v", got.Moved)
	}
	touched, named := (&circuit.Circuit{Ops: got.Ops}).UsedQubits(), (&circuit.Circuit{Ops: want.Ops}).UsedQubits()
	before := slices.Clone(c.at)
	for _, p := range got.Moved {
		c.at[p.Datum] = p.Qubit
	}
	ideal, actual := newPurified(), newPurified()
	var idealWires, actualWires []uint64
	for datum, q := range c.at {
		if q == before[datum] && !slices.Contains(touched, q) && !slices.Contains(named, datum) {
			continue
		}
		if got.Kind == program.Mix && !slices.Contains(named, datum) {
			return fmt.Errorf("touches the bystander %d", datum)
		}
		if got.Kind != program.Prepare {
			idealWires, actualWires = append(idealWires, ideal.entangle(datum)), append(actualWires, actual.entangle(before[datum]))
		}
		idealWires, actualWires = append(idealWires, ideal.wire("q", datum)), append(actualWires, actual.wire("q", q))
		if got.Kind == program.Measure {
			idealWires, actualWires = append(idealWires, ideal.wire("bit", datum)), append(actualWires, actual.wire("bit", datum))
		}
	}
	for _, q := range touched {
		if c.dirty[q] {
			idealWires, actualWires = append(idealWires, ideal.entangle(-1-q)), append(actualWires, actual.entangle(q))
		}
	}
	ideal.run(want.Ops)
	actual.run(got.Ops)
	for _, q := range touched {
		c.dirty[q] = !slices.Contains(c.at, q) && !actual.isZero(q)
	}
	difference := map[int]complex128{}
	ideal.addProbe(difference, 1, idealWires)
	actual.addProbe(difference, -1, actualWires)
	for _, d := range difference {
		if !(cmplx.Abs(d) <= 1e-11) {
			return fmt.Errorf("the channel is off by %g", cmplx.Abs(d))
		}
	}
	return nil
}
