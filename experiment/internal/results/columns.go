package results

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/qasm"
)

const circuitHint = "give the circuit that ran with --circuit"

// result matches the table's columns to the nodes.
func (r *reader) result() (*Result, error) {
	if r.shots == 0 {
		return nil, r.fault("", "there are no shots")
	}
	if r.Shots != 0 && r.Shots != r.shots {
		return nil, r.fault("", "the counts add up to %d, and not to the %d shots that are stated", r.shots, r.Shots)
	}
	out := &Result{Shots: r.shots, Format: r.format, Order: cmp.Or(r.Order, r.order)}
	if out.Origin = (Origin{Name: r.circuitName, Program: r.program, Qubits: r.labels}); !r.unpadded {
		out.Origin.Width = r.width
	}
	err := r.findCircuit()
	if out.Circuit = r.Circuit; err == nil && r.Circuit != nil {
		_, out.Bits, err = r.nodesRegister()
	}
	if err != nil {
		return nil, err
	}
	turned := out.Order != r.order
	if turned {
		slices.Reverse(r.registers)
	}
	columns, err := r.columns(out.Bits)
	if err != nil {
		return nil, err
	}
	if err := memory.Require(2*float64(len(r.rows))*float64(r.Bits+64), r.name, ""); err != nil {
		return nil, err
	}
	// The other order mirrors a string of all the bits. A number has no far end,
	// and spaces or the format itself may pin the register, so there it mirrors the nodes.
	mirrored := slices.Clone(columns)
	slices.Reverse(mirrored)
	if !r.unpadded && (r.scope == qubits || r.assumed && (turned || r.registers == nil)) {
		for i, column := range columns {
			mirrored[i] = r.width - 1 - column
		}
	}
	if turned {
		columns, mirrored = mirrored, columns
	}
	out.Counts, out.Reversed = r.project(columns), r.project(mirrored)
	if r.assumed && r.Order == "" {
		r.note("the file does not say where bit 0 stands: it was taken as %s, with bit 0 rightmost; --bit-order overrides that", r.format)
	}
	out.Notes = r.notes
	return out, nil
}

func (r *reader) project(columns []int) map[string]int {
	counts, bits := map[string]int{}, make([]byte, len(columns))
	for row, count := range r.rows {
		for i, column := range columns {
			if bits[i] = '0'; column < len(row) {
				bits[i] = row[column]
			}
		}
		counts[string(bits)] += count
	}
	return counts
}

// findCircuit falls back on the program inside the result, if that measures into bits.
func (r *reader) findCircuit() error {
	if r.Circuit != nil || r.program == "" {
		return nil
	}
	c, err := qasm.Parse("its program", r.program)
	if err != nil {
		return r.fault(circuitHint, "cannot read %s", diag.Brief(err))
	}
	if c.Bits() > 0 {
		r.Circuit = c
	}
	return nil
}

// nodesRegister returns the circuit's register for the nodes, and its bits: c, or
// else the only one of the right size.
func (r *reader) nodesRegister() (found circuit.Register, bits []int, err error) {
	first, fitting := 0, 0
	var all []string
	for _, register := range r.Circuit.Registers {
		if register.Size == r.Bits && found.Name != "c" {
			found, bits, fitting = register, span(first, r.Bits), fitting+1
		}
		first, all = first+register.Size, append(all, fmt.Sprintf("%s[%d]", register.Name, register.Size))
	}
	hasC := slices.ContainsFunc(r.Circuit.Registers, func(register circuit.Register) bool { return register.Name == "c" })
	if found.Name != "c" && (fitting != 1 || hasC && found.Name == "m") {
		return found, nil, r.fault("it must be this protocol's circuit, compiled without --bare",
			"the nodes need a register c of %d bits, and the circuit has %.200s", r.Bits, cmp.Or(strings.Join(all, ", "), "none"))
	}
	return found, bits, nil
}

func span(first, count int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = first + i
	}
	return numbers
}

func (r *reader) wrongWidth(width int) error {
	hint := "is this the result of this protocol?"
	if width > r.Bits && r.scope == allBits && r.Circuit == nil {
		hint = "if the others are the ancillas' bits, " + circuitHint
	}
	return r.fault(hint, "an outcome has %d bits, and the protocol's nodes take %d", width, r.Bits)
}

// columns returns the column of each of the nodes' bits, given those bits in the circuit if there is one.
func (r *reader) columns(bits []int) ([]int, error) {
	fits := func(width int) bool { return r.width == width || r.unpadded && r.width < width }
	switch {
	case r.scope == qubits:
		return r.qubitColumns(bits)
	case r.scope == allBits && r.Circuit != nil && fits(r.Circuit.Bits()):
		return bits, r.checkRegisters()
	case fits(r.Bits):
		if r.registers != nil {
			r.note("%d registers together were taken as the nodes' bits", len(r.registers))
		}
		return span(0, r.Bits), nil
	case r.scope == allBits && r.Circuit != nil:
		return nil, r.fault("is this the result of this circuit?", "an outcome has %d bits, and the circuit has %d", r.width, r.Circuit.Bits())
	case r.scope == oneRegister || r.width < r.Bits:
		return nil, r.wrongWidth(r.width)
	case r.registers != nil && r.registers[0] != r.Bits:
		return nil, r.fault(circuitHint, "the first register has %d bits, and the protocol's nodes take %d", r.registers[0], r.Bits)
	case r.registers == nil && r.assumed && !r.unpadded && r.Order == "":
		// Nothing tells this from the result of a larger network.
		return nil, r.wrongWidth(r.width)
	}
	r.note("the first %d of %d bits were taken as the register c, and the others as the ancillas'", r.Bits, r.width)
	return span(0, r.Bits), nil
}

// checkRegisters compares the spaces in the outcomes with the circuit's registers.
func (r *reader) checkRegisters() error {
	same := func(size int, register circuit.Register) bool { return size == register.Size }
	if r.registers != nil && !slices.EqualFunc(r.registers, r.Circuit.Registers, same) {
		return r.fault("is this the result of this circuit, and the right --bit-order?", "the spaces in the outcomes do not match the circuit's registers")
	}
	return nil
}

func (r *reader) qubitColumns(bits []int) ([]int, error) {
	columnOf := map[int]int{}
	for column, qubit := range r.labels {
		columnOf[qubit] = column
	}
	columns, err := r.measuredQubits(bits)
	for i, qubit := range columns {
		column, listed := columnOf[qubit]
		switch {
		case listed:
			columns[i] = column
		case r.Circuit == nil && r.labels != nil:
			return nil, r.needsCircuit()
		case r.labels != nil || !r.unpadded && qubit >= r.width:
			return nil, r.fault("is this the result of this circuit?", "the circuit measures qubit %d, and the result does not have it", qubit)
		}
	}
	if r.Circuit != nil && r.labels == nil && r.width > r.Circuit.Qubits {
		return nil, r.fault("is this the result of this circuit?", "an outcome covers %d qubits, and the circuit has %d", r.width, r.Circuit.Qubits)
	}
	return columns, err
}

func (r *reader) needsCircuit() error {
	return r.fault(circuitHint, "%s: the outcomes are of qubits, and the file does not say which of them hold the nodes", r.format)
}

// measuredQubits returns the qubit that is last measured into each of the bits.
func (r *reader) measuredQubits(bits []int) ([]int, error) {
	if r.Circuit == nil {
		if r.width > r.Bits || r.width < r.Bits && !r.unpadded {
			return nil, r.needsCircuit()
		}
		r.note("the outcomes are of qubits, and node i was taken to end on qubit i; if the circuit was routed, %s", circuitHint)
		return span(0, r.Bits), nil
	}
	measured := slices.Repeat([]int{-1}, len(bits))
	for _, at := range r.Circuit.FinalMeasurements() {
		if op := &r.Circuit.Ops[at]; op.Bit >= bits[0] && op.Bit < bits[0]+len(bits) {
			measured[op.Bit-bits[0]] = op.Qubits[0]
		}
	}
	if missing := slices.Index(measured, -1); missing >= 0 {
		return nil, r.fault("", "the circuit ends with no measurement into bit %d of the nodes' register", missing)
	}
	return measured, nil
}
