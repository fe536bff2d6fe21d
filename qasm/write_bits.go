package qasm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
)

const (
	qubitRegister = "q"
	// Quantinuum's registers hold 63 bits. By default pytket reads only 32, so a wider one
	// is cut into such pieces, unless it fits and a condition needs it whole.
	quantinuumWidth, quantinuumPiece = 63, 32
)

// A layout is how a file declares a circuit's classical bits. They keep their numbers.
type layout struct {
	declared []circuit.Register
	starts   []int  // the first bit of each declared register
	note     string // see registersNote
}

func newLayout(registers []circuit.Register) layout {
	l, total := layout{declared: registers}, 0
	for _, r := range registers {
		l.starts = append(l.starts, total)
		total += r.Size
	}
	return l
}

// find returns the place of the bit's register.
func (l *layout) find(bit int) int {
	i, found := slices.BinarySearch(l.starts, bit)
	if !found {
		i--
	}
	return i
}

func (l *layout) appendBit(b []byte, bit int) []byte {
	i := l.find(bit)
	return appendIndexed(b, l.declared[i].Name, bit-l.starts[i])
}

// whole returns the name of the register that is just these bits in order, or "".
func (l *layout) whole(bits []int) string {
	i := l.find(bits[0])
	for k, bit := range bits {
		if bit != l.starts[i]+k {
			return ""
		}
	}
	if len(bits) != l.declared[i].Size {
		return ""
	}
	return l.declared[i].Name
}

func (w *writer) layOutBits() {
	names := nameSet{qubitRegister: true}
	var registers []circuit.Register
	for _, r := range w.circuit.Registers {
		if r.Size > 0 {
			registers = append(registers, circuit.Register{Name: names.claim(r.Name), Size: r.Size})
		}
	}
	kept := registers
	if w.format == Braket && w.circuit.Physical {
		w.box, kept = newVerbatimBox(w.circuit, registers)
	}
	declared := kept
	switch {
	case w.format == Braket && len(kept) > 1:
		declared = []circuit.Register{{Name: kept[0].Name, Size: (&circuit.Circuit{Registers: kept}).Bits()}}
	case w.dialect.version == 2:
		declared = w.splitRegisters(registers, names)
	}
	w.bits = newLayout(declared)
	if len(declared) != len(kept) {
		var fields []string
		for _, r := range registers {
			fields = append(fields, fmt.Sprintf("%s[%d]", r.Name, r.Size))
		}
		w.bits.note = registersNote + strings.Join(fields, " ")
	}
}

// splitRegisters cuts up the registers that version 2 cannot take whole. Strictly
// it tests only entire registers, so a bit that is tested alone must be one.
func (w *writer) splitRegisters(registers []circuit.Register, names nameSet) []circuit.Register {
	original, testedByBit, testedWhole := newLayout(registers), map[int]bool{}, map[int]bool{}
	for i := range w.circuit.Ops {
		if c := w.circuit.Ops[i].If; c != nil && len(c.Bits) == 1 && w.format == QASM2 {
			testedByBit[original.find(c.Bits[0])] = true
		} else if c != nil && len(c.Bits) > 1 {
			testedWhole[original.find(c.Bits[0])] = true
		}
	}
	var pieces []circuit.Register
	for i, r := range registers {
		size := r.Size
		if testedByBit[i] {
			size = 1
		} else if w.format == Quantinuum && (size > quantinuumWidth || !testedWhole[i]) {
			size = min(size, quantinuumPiece)
		}
		if size == r.Size {
			pieces = append(pieces, r)
			continue
		}
		for first := 0; first < r.Size; first += size {
			name := names.claim(fmt.Sprintf("%s_%d", r.Name, first/size))
			pieces = append(pieces, circuit.Register{Name: name, Size: min(size, r.Size-first)})
		}
	}
	return pieces
}

type nameSet map[string]bool

// claim returns the name, changed if need be so that it is unused and legal in every dialect.
func (taken nameSet) claim(name string) string {
	name = strings.Map(func(r rune) rune {
		if r < 0x80 && (isLetter(byte(r)) || isDigit(byte(r))) {
			return r
		}
		return '_'
	}, name)
	_, isConstant := constants[name]
	if !plainName(name) || reserved(name, 3) || slices.Contains(otherKeywords, name) || isConstant ||
		functions[name] != nil || library()[strings.TrimPrefix(name, helperPrefix)] != nil {
		name = "c_" + name
	}
	for base, n := name, 2; taken[name]; n++ {
		name = fmt.Sprintf("%s_%d", base, n)
	}
	taken[name] = true
	return name
}

// otherKeywords are words that other readers reserve, though ours has no use for them.
var otherKeywords = strings.Fields("case default durationof im mutable nop readonly sizeof void")

func plainName(name string) bool {
	l := lexer{text: name}
	return name != "" && 'a' <= name[0] && name[0] <= 'z' && l.endOfWord(0) == len(name)
}
