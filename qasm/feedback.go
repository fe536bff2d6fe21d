package qasm

import (
	"slices"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/circuit"
)

// feedbackRegister is the register that stands for Braket's feedback keys.
const feedbackRegister = "m"

// feedback maps the keys of measure_ff and cc_prx to bits of a last register,
// which the file does not declare.
type feedback struct {
	bitOf  map[int]int
	holder map[int]int // the key that last wrote each bit
}

// feedbackMeasurement reads "measure_ff(key) q;". A device wants a new key each
// time, so the writer names the bit in a note, as in "// m[0]". Without one, each
// key has a bit of its own.
func (p *parser) feedbackMeasurement() {
	p.next()
	p.expect('(')
	key := p.integer()
	p.expect(')')
	qubit, end := p.feedbackQubit()
	f := &p.feedback
	if f.bitOf == nil {
		f.bitOf, f.holder = map[int]int{}, map[int]int{}
		name := feedbackRegister
		for p.symbols[name] != nil {
			name += "_"
		}
		p.out.Registers = append(p.out.Registers, circuit.Register{Name: name})
	}
	register := &p.out.Registers[len(p.out.Registers)-1]
	place, known := f.bitOf[key]
	if name, index, ok := indexed(p.note(end)); ok && name == feedbackRegister {
		place = index
		p.dropNote()
	} else if !known {
		place = register.Size
	}
	if place >= maxBits-p.bits {
		p.stop(p.start, "the file uses more than the limit of %d classical bits", maxBits)
	}
	register.Size = max(register.Size, place+1)
	p.out.FeedbackBits = register.Size
	f.bitOf[key], f.holder[place] = place, key
	p.emitOn(circuit.Op{Gate: circuit.Measure, Bit: p.bits + place}, qubit)
}

// feedbackRotation reads "cc_prx(θ, φ, key) q;".
func (p *parser) feedbackRotation() {
	p.next()
	p.expect('(')
	theta := p.real()
	p.expect(',')
	phi := p.real()
	p.expect(',')
	at := p.tok
	key := p.integer()
	p.expect(')')
	place, known := p.feedback.bitOf[key]
	if !known {
		p.fail(at, "no measure_ff before this has the key %d", key)
	}
	if holder := p.feedback.holder[place]; holder != key {
		p.failHint(at, "remove the comments after the measure_ff statements",
			"the comments send the keys %d and %d to the same bit while both are in use", key, holder)
	}
	qubit, _ := p.feedbackQubit()
	p.guard = &circuit.Condition{Bits: []int{p.bits + place}, Value: 1}
	p.emitOn(circuit.Op{Gate: circuit.PRX}.With(theta, phi), qubit)
	p.guard = nil
}

func (p *parser) feedbackQubit() (qubit int, end token) {
	at := p.tok
	o := p.operand(qubitSymbol)
	if o.count != 1 {
		p.fail(at, "%s takes a single qubit", p.quote(p.start))
	}
	if p.guard != nil || p.dead {
		p.fail(p.start, "%s inside an if is not supported", p.quote(p.start))
	}
	return o.at(0), p.expect(';')
}

// registersNote opens a comment after the last declaration of bits. Where a dialect
// made the writer merge or split registers, it gives their first names and sizes:
//
//	bit[6] c; // registers: c[4] m[2]
//
// It cannot change a bit's number, nor give a declared register another's name.
const registersNote = "registers: "

func (p *parser) readRegistersNote(end token) {
	text, found := strings.CutPrefix(p.note(end), registersNote)
	if !found {
		return
	}
	var registers []circuit.Register
	for field := range strings.FieldsSeq(text) {
		name, size, ok := indexed(field)
		if !ok || size == 0 || !plainName(name) || len(registers) == maxBits {
			return
		}
		registers = append(registers, circuit.Register{Name: name, Size: size})
	}
	p.regroup = registers
	p.dropNote()
}

func (p *parser) applyRegistersNote() {
	if noted := (circuit.Circuit{Registers: p.regroup}); p.regroup != nil && noted.Bits() == p.out.Bits() && regroups(p.out.Registers, p.regroup) {
		p.out.Registers = p.regroup
	}
}

// regroups reports whether the writer could have declared the noted registers so. Each
// declared one is a piece of a noted one, in turn, or has its name. From c, which holds the
// results, only m may be split off.
func regroups(declared, noted []circuit.Register) bool {
	whole, names := newLayout(noted), nameSet{}
	for _, r := range noted {
		if names[r.Name] {
			return false
		}
		names[r.Name] = true
	}
	first, pieces := 0, make([]int, len(noted))
	for _, r := range declared {
		i := whole.find(first)
		begins := r.Name == noted[i].Name && first == whole.starts[i] && r.Size >= noted[i].Size
		if last := whole.find(first + r.Size - 1); r.Name == "c" && last > i && (last > i+1 || noted[last].Name != feedbackRegister) {
			return false
		}
		if !begins && !strings.HasPrefix(r.Name+"_", noted[i].Name+"_"+strconv.Itoa(pieces[i])+"_") {
			return false
		}
		pieces[i]++
		first += r.Size
	}
	return true
}

// note returns the comment on the line of a statement's last token, just read, or "".
func (p *parser) note(end token) string {
	if p.placed == len(p.out.Comments) || p.out.Comments[p.placed].Line != int(end.line) {
		return ""
	}
	return strings.TrimSpace(p.out.Comments[p.placed].Text)
}

func (p *parser) dropNote() { p.out.Comments = slices.Delete(p.out.Comments, p.placed, p.placed+1) }

// indexed splits text of the form "name[n]".
func indexed(text string) (name string, n int, ok bool) {
	name, rest, _ := strings.Cut(text, "[")
	digits, closed := strings.CutSuffix(rest, "]")
	if !closed {
		return "", 0, false
	}
	index, err := strconv.ParseUint(digits, 10, 31)
	return name, int(index), err == nil
}
