package reading

import (
	"fmt"
	"maps"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// measurements is what a circuit leaves in the bits that a device reports. Its lists are of bits, in order.
type measurements struct {
	reported int
	// source gives the qubit that is last measured into each bit of written.
	source  map[int]int
	written []int
	// results are those whose measurement has no part in what follows on other qubits.
	results []int
	// final are the results but for those of a working qubit that is then reset, as an ancilla's may be.
	final []int
	// vacated marks the bits of results whose qubit is reset and then meets others again.
	vacated map[int]bool
	// discarded marks the qubits that are reset, or measured for another use than a result.
	discarded map[int]bool
	// joined lists the qubits that meet others, in a gate or through a bit.
	joined []int
}

// future is what the operations after some point do to a qubit.
type future struct {
	// joined says that they act on it together with others, and reset that they reset it before that.
	joined, reset bool
	// turned says that they apply a gate to it, whatever the bits.
	turned bool
}

// steering gives the one qubit on which later operations depend on a bit, or several.
type steering map[int]int

const several = -1

func (s steering) add(op *circuit.Op) {
	for _, bit := range op.If.Reads() {
		if len(op.Qubits) > 1 || s.reachesBeyond(bit, op.Qubits[0]) {
			s[bit] = several
		} else {
			s[bit] = op.Qubits[0]
		}
	}
}

func (s steering) reachesBeyond(bit, qubit int) bool {
	steered, isRead := s[bit]
	return isRead && steered != qubit
}

// survey reads the measurements. Where the protocol has local operations, one that
// a gate follows may be how a node forgets, and so is no result.
func survey(c *circuit.Circuit, nodesForget bool) measurements {
	m := measurements{reported: c.Bits() - c.FeedbackBits, source: map[int]int{}, vacated: map[int]bool{}, discarded: map[int]bool{}}
	later, steers := make([]future, c.Qubits), steering{}
	for i := range slices.Backward(c.Ops) {
		op := &c.Ops[i]
		if op.Gate == circuit.Barrier {
			continue
		}
		qubit := op.Qubits[0]
		if _, overwritten := m.source[op.Bit]; op.Gate == circuit.Measure && op.Bit < m.reported && !overwritten {
			m.add(op, later[qubit], steers, nodesForget)
		}
		steers.add(op)
		later[qubit].turned = later[qubit].turned || op.Gate.IsUnitary() && op.If == nil
		switch {
		case len(op.Qubits) > 1, op.Gate == circuit.Measure && steers.reachesBeyond(op.Bit, qubit):
			for _, q := range op.Qubits {
				later[q].joined, later[q].reset = true, false
			}
		case op.Gate == circuit.Reset || op.If != nil && op.Gate != circuit.Measure:
			later[qubit].reset, m.discarded[qubit] = true, true
		}
	}
	m.joined = keep(ledger.Span(0, c.Qubits), func(_, qubit int) bool { return later[qubit].joined })
	// A qubit that never meets another is no ancilla.
	m.final = append(m.final, keep(m.results, func(_, bit int) bool { return !later[m.source[bit]].joined })...)
	m.written, m.final = slices.Sorted(maps.Keys(m.source)), slices.Compact(slices.Sorted(slices.Values(m.final)))
	slices.Sort(m.results)
	return m
}

// add records the last measurement into a bit.
func (m *measurements) add(op *circuit.Op, later future, steers steering, nodesForget bool) {
	qubit := op.Qubits[0]
	m.source[op.Bit] = qubit
	switch takesPart := later.joined && !later.reset || steers.reachesBeyond(op.Bit, qubit); {
	case takesPart:
		m.discarded[qubit] = true
	case nodesForget && later.turned:
	case later.reset:
		m.results, m.vacated[op.Bit] = append(m.results, op.Bit), later.joined
	default:
		m.results, m.final = append(m.results, op.Bit), append(m.final, op.Bit)
	}
}

// endsByMeasuring reports whether the circuit has a measurement that can only be meant as a result.
func (q *Question) endsByMeasuring() bool {
	if len(q.final) > 0 || len(q.results) < q.data {
		return len(q.final) > 0
	}
	// Routing may end a node on a qubit that was an ancilla when it was measured.
	outputs := slices.Sorted(slices.Values(slices.Concat(q.likelyOutputs()...)))
	return slices.ContainsFunc(q.results, func(bit int) bool { return has(outputs, q.source[bit]) && !q.vacated[bit] })
}

// Lookalikes lists the results of a reading that measures no node, if there is one from each of its outputs.
func (q *Question) Lookalikes(r Reading) []int { return q.bitsOf(r.Outputs) }

// couldReportNodes reports whether there are results enough for the nodes, or a full register of their size.
func (q *Question) couldReportNodes() bool {
	for _, bits := range q.registers {
		if len(bits) == q.data && q.Writes(bits) {
			return true
		}
	}
	return len(q.results) >= q.data
}

// Unclaimed lists the results that hold no node in a reading.
func (q *Question) Unclaimed(r Reading) []int {
	claimed := slices.Sorted(slices.Values(r.Bits))
	return keep(q.results, func(_, bit int) bool { return !has(claimed, bit) })
}

func has(sorted []int, n int) bool {
	_, found := slices.BinarySearch(sorted, n)
	return found
}

func (q *Question) checkBits() error {
	if len(q.given.Bits) == 0 {
		return nil
	}
	return q.checkList("the bits", "bit", q.given.Bits, q.reported, 0)
}

// likelyOutputs lists where the nodes end, as far as can be said without the measurements.
func (q *Question) likelyOutputs() [][]int {
	if q.outputs != nil {
		return [][]int{q.outputs}
	}
	inputs := orElse(q.inputs, ledger.Span(0, q.data))
	return [][]int{q.traced(inputs, forwards), inputs}
}

// bitsOf returns the result that is taken from each of the qubits, or nil if one has none.
func (q *Question) bitsOf(qubits []int) []int {
	bitOf := map[int]int{}
	for _, bit := range slices.Concat(q.final, q.results) {
		if _, known := bitOf[q.source[bit]]; !known {
			bitOf[q.source[bit]] = bit
		}
	}
	var bits []int
	for _, qubit := range qubits {
		bit, measured := bitOf[qubit]
		if !measured {
			return nil
		}
		bits = append(bits, bit)
	}
	return bits
}

// outputsInto returns the outputs as given, or else the qubits that are measured into the bits.
func (q *Question) outputsInto(bits []int) []int {
	var sources []int
	for _, bit := range bits {
		if qubit, written := q.source[bit]; written {
			sources = append(sources, qubit)
		}
	}
	// A router may bring another node onto a qubit whose own has been measured. Hints cannot say that.
	isShared := func(qubit int) bool { return len(q.hints.Sections) == 0 && q.discarded[qubit] }
	own := slices.Sorted(slices.Values(keep(sources, func(_, qubit int) bool { return !isShared(qubit) })))
	if q.given.Outputs != nil || len(sources) < len(bits) || len(own) > len(slices.Compact(own)) {
		return q.likelyOutputs()[0]
	}
	return sources
}

// bitChoices lists the bits that may hold the nodes, the likeliest first. There is at least one.
func (q *Question) bitChoices() [][]int {
	if q.given.Bits != nil {
		return [][]int{q.given.Bits}
	}
	var choices [][]int
	telling := orElse(q.final, q.results, q.written)
	for register, bits := range q.registers {
		if len(bits) != q.data || !slices.ContainsFunc(bits, func(bit int) bool { return has(telling, bit) }) {
			continue
		}
		if register.Name == "c" {
			choices = slices.Insert(choices, 0, bits)
		} else {
			choices = append(choices, bits)
		}
	}
	outputs := q.likelyOutputs()
	if q.outputs == nil {
		outputs = append(outputs, q.inputChoices()...)
	}
	for _, qubits := range outputs {
		choices = append(choices, q.bitsOf(qubits))
	}
	for _, bits := range [][]int{q.final, q.results, q.written} {
		if len(bits) >= q.data {
			choices = append(choices, bits[:q.data], bits[len(bits)-q.data:])
			break
		}
	}
	if choices = slices.DeleteFunc(choices, func(bits []int) bool { return bits == nil }); len(choices) == 0 {
		return [][]int{ledger.Span(0, q.data)}
	}
	return choices
}

// earlierChoices lists bits that may hold the nodes although their qubits are reset, and others are measured last.
func (q *Question) earlierChoices() [][]int {
	earlier := keep(q.results, func(_, bit int) bool { return !has(q.final, bit) })
	if q.given.Bits != nil || len(earlier) < q.data {
		return nil
	}
	return [][]int{earlier[:q.data], earlier[len(earlier)-q.data:]}
}

// registers yields each register that a device reports, with its bits.
func (q *Question) registers(yield func(circuit.Register, []int) bool) {
	first := 0
	for _, r := range q.Registers {
		if first+r.Size > q.reported || !yield(r, ledger.Span(first, first+r.Size)) {
			return
		}
		first += r.Size
	}
}

func (q *Question) fillsRegister(bits []int) bool {
	for _, own := range q.registers {
		if slices.Equal(own, bits) {
			return true
		}
	}
	return false
}

// orderNeeds asks for the flag, unless the bits rise with the nodes, side by side or within one register.
func (q *Question) orderNeeds(bits []int) []string {
	first, last := bits[0], bits[len(bits)-1]
	together := last-first == len(bits)-1
	for _, own := range q.registers {
		together = together || has(own, first) && has(own, last)
	}
	if q.given.Bits != nil || together && slices.IsSorted(bits) {
		return nil
	}
	return []string{flag("bits", bits)}
}

// Writes reports whether something is measured into each of the bits.
func (q *Question) Writes(bits []int) bool {
	return !slices.ContainsFunc(bits, func(bit int) bool { return !has(q.written, bit) })
}

// MeasurementFault says what is plainly wrong with a reading's final measurements, if anything.
func (q *Question) MeasurementFault(r Reading) string {
	for datum, bit := range r.Bits {
		switch qubit, written := q.source[bit]; {
		case !written:
			return fmt.Sprintf("nothing is measured into bit %d", bit)
		case q.outputs != nil && qubit != q.outputs[datum]:
			return fmt.Sprintf("bit %d is measured from qubit %d, and its node should end on qubit %d", bit, qubit, q.outputs[datum])
		}
	}
	return ""
}
