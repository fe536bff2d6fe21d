package results

import (
	"cmp"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/text/number"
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
	out := &Result{Shots: r.shots, Altered: r.altered, Format: r.format, Order: cmp.Or(r.Order, r.order)}
	if out.Origin = (Origin{Name: r.circuitName, Program: r.program, Qubits: r.labels}); !r.unpadded {
		out.Origin.Width = r.width
	}
	if err := cmp.Or(r.findCircuit(), r.locate()); err != nil {
		return nil, err
	}
	out.Circuit, out.Bits = r.Circuit, r.NodeBits
	turned := out.Order != r.order
	if turned && r.scope != someRegisters {
		slices.Reverse(r.registers)
	}
	columns, err := r.columns()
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
	pinned := !turned && r.registers != nil && (r.Circuit != nil || r.NodeBits == nil)
	ofEveryBit := r.scope == qubits || r.assumed && !pinned
	if r.scope == someRegisters {
		mirrored = r.mirrorEachRegister(columns)
	} else if ofEveryBit && !r.unpadded {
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
	chosenBlindly := r.NodeBits == nil && (r.others || r.width > r.Bits)
	if chosenBlindly && out.Counts[strings.Repeat("0", r.Bits)] == r.shots {
		r.note("the register c that was taken is all zeros in every shot; if the nodes were measured into other bits, give --circuit or --bits")
	}
	out.Notes = r.notes
	return out, nil
}

func (r *reader) mirrorEachRegister(columns []int) []int {
	sizes, mirrored := r.registers, slices.Clone(columns)
	if sizes == nil {
		sizes = []int{max(r.size, r.width)}
	}
	first := 0
	for _, size := range sizes {
		for i, column := range columns {
			if first <= column && column < first+size {
				mirrored[i] = 2*first + size - 1 - column
			}
		}
		first += size
	}
	return mirrored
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
	if c.Bits() > c.FeedbackBits {
		r.Circuit = c
	}
	return nil
}

func (r *reader) wrongWidth(width int) error {
	hint := "is this the result of this protocol?"
	if width > r.Bits && r.scope == allBits && r.Circuit == nil {
		hint = "if the others are the ancillas' bits, " + circuitHint
	}
	if r.size != 0 && r.size != r.Bits {
		return r.fault("is this the result of this circuit?", "an outcome has %d bits, and the circuit's register has %d", width, r.size)
	}
	return r.fault(hint, "an outcome has %d bits, and the protocol's nodes take %d", width, r.Bits)
}

// columns returns the column of each of the nodes' bits.
func (r *reader) columns() ([]int, error) {
	switch {
	case r.Circuit == nil && r.NodeBits != nil:
		if top := slices.Max(r.NodeBits); top >= r.width && !r.unpadded {
			return nil, r.fault("", "--bits lists bit %d, and an outcome has %d", top, r.width)
		}
		return r.NodeBits, nil
	case r.scope == qubits:
		return r.qubitColumns()
	case r.Circuit != nil:
		return r.circuitColumns()
	case r.fits(r.Bits):
		if r.registers != nil && r.scope == allBits {
			r.note("%d registers together were taken as the nodes' bits", len(r.registers))
		}
		return number.UpTo(r.Bits), nil
	case r.scope == someRegisters || r.width < r.Bits:
		return nil, r.wrongWidth(r.width)
	case r.registers != nil && r.registers[0] != r.Bits:
		return nil, r.fault(circuitHint, "the first register has %d bits, and the protocol's nodes take %d", r.registers[0], r.Bits)
	case r.registers == nil && r.assumed && !r.unpadded && r.Order == "":
		// Nothing tells this from the result of a larger network.
		return nil, r.wrongWidth(r.width)
	}
	r.note("the first %d of %d bits were taken as the register c, and the others as the ancillas'", r.Bits, r.width)
	return number.UpTo(r.Bits), nil
}

// circuitColumns is columns for outcomes of all a circuit's bits, of the registers that hold the nodes, or of the nodes alone.
func (r *reader) circuitColumns() ([]int, error) {
	holders, places := r.holders()
	switch all := r.Circuit.Bits(); {
	case r.scope == allBits && r.fits(all):
		return r.NodeBits, r.checkRegisters()
	case r.fits((&circuit.Circuit{Registers: holders}).Bits()):
		return places, nil
	case r.scope == allBits && r.fits(r.Bits) && slices.IsSorted(r.NodeBits):
		return number.UpTo(r.Bits), nil
	default:
		return nil, r.fault("is this the result of this circuit?", "an outcome has %d bits, and the circuit has %d", r.width, all)
	}
}

// checkRegisters compares the spaces in the outcomes with the circuit's registers.
func (r *reader) checkRegisters() error {
	same := func(size int, register circuit.Register) bool { return size == register.Size }
	if r.registers != nil && !slices.EqualFunc(r.registers, r.Circuit.Registers, same) {
		return r.fault("is this the result of this circuit, and the right --bit-order?", "the spaces in the outcomes do not match the circuit's registers")
	}
	return nil
}

func (r *reader) qubitColumns() ([]int, error) {
	columnOf := map[int]int{}
	for column, qubit := range r.labels {
		columnOf[qubit] = column
	}
	columns, err := r.measuredQubits()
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

// measuredQubits returns the qubit that is last measured into each of the nodes' bits.
func (r *reader) measuredQubits() ([]int, error) {
	if r.Circuit == nil {
		if r.width > r.Bits || r.width < r.Bits && !r.unpadded {
			return nil, r.needsCircuit()
		}
		r.note("the outcomes are of qubits, and node i was taken to end on qubit i; if the circuit was routed, %s", circuitHint)
		return number.UpTo(r.Bits), nil
	}
	source := map[int]int{}
	for _, op := range r.Circuit.Ops {
		if op.Gate == circuit.Measure {
			source[op.Bit] = op.Qubits[0]
		}
	}
	measured := make([]int, r.Bits)
	for i, bit := range r.NodeBits {
		qubit, written := source[bit]
		if !written {
			return nil, r.fault("", "the circuit measures nothing into bit %d", bit)
		}
		measured[i] = qubit
	}
	return measured, nil
}
