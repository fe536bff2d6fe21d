package qasm

import (
	"maps"
	"slices"
	"strconv"

	"github.com/qgossip/qgossip/internal/diag"
)

const mixedQubits = "physical qubits such as $0 cannot be mixed with declared qubits"

// An operand is a run of qubits or bits: a list of them, or else evenly spaced.
type operand struct {
	first, stride, count int
	list                 []int
	// single marks one qubit or bit, as opposed to a register of one.
	single bool
}

func one(member int) operand { return operand{first: member, count: 1, single: true} }

func listed(members []int) operand { return operand{list: members, count: len(members)} }

// at returns the member in place i. A single one stands in every place of a broadcast.
func (o operand) at(i int) int {
	switch {
	case o.single:
		return o.first
	case o.list != nil:
		return o.list[i]
	}
	return o.first + i*o.stride
}

func (p *parser) appendMembers(to []int, o operand) []int {
	p.spend(o.count)
	for i := range o.count {
		to = append(to, o.at(i))
	}
	return to
}

// operand reads a physical qubit, or a register with an optional index, slice or set.
func (p *parser) operand(kind symbolKind) operand {
	if kind == qubitSymbol && p.tok.kind == physicalQubit {
		return one(p.physical())
	}
	if p.tok.kind != word {
		p.unexpected("a " + symbolNouns[kind])
	}
	name := p.next()
	s := p.lookUp(name, "register")
	if s.kind != kind {
		p.fail(name, "expected a %s, but %s names a %s", symbolNouns[kind], p.quote(name), symbolNouns[s.kind])
	}
	if !p.accept('[') {
		return s.members
	}
	if s.members.single {
		p.fail(name, "%s is a single %s and takes no index", p.quote(name), symbolNouns[kind])
	}
	selected := p.selection(name, s.members)
	p.expect(']')
	return selected
}

func (p *parser) lookUp(name token, noun string) *symbol {
	s := p.symbols[p.textOf(name)]
	if s == nil {
		p.failHint(name, suggest(p.textOf(name), slices.Collect(maps.Keys(p.symbols))), "unknown %s %s", noun, p.quote(name))
	}
	return s
}

func suggest(name string, known []string) string {
	const mostCandidates = 10_000
	if len(known) > mostCandidates {
		return ""
	}
	known = slices.DeleteFunc(known, func(k string) bool { return len(k) > 2*len(name)+2 })
	slices.Sort(known)
	return diag.Suggest(name, known)
}

func (p *parser) physical() int {
	n, err := strconv.ParseUint(p.textOf(p.tok)[1:], 10, 31)
	switch {
	case err != nil || n >= maxQubits:
		p.fail(p.tok, "expected a physical qubit from $0 to the limit of $%d, found %s", maxQubits-1, p.quote(p.tok))
	case !p.out.Physical && p.out.Qubits > 0:
		p.fail(p.tok, mixedQubits)
	}
	p.next()
	p.out.Physical, p.out.Qubits = true, max(p.out.Qubits, int(n)+1)
	return int(n)
}

// selection reads what stands between a register's square brackets.
func (p *parser) selection(name token, register operand) operand {
	at := p.tok
	place := func(index int) int {
		if p.dead {
			return 0
		}
		if index >= register.count || index < -register.count || index < 0 && p.version == 2 {
			p.fail(at, "index %d is outside %s, which runs from 0 to %d", index, p.quote(name), register.count-1)
		}
		return (index + register.count) % register.count
	}
	var members []int
	if p.accept('{') {
		p.list('}', func() { members = append(members, register.at(place(p.integer()))) })
		p.expect('}')
	} else {
		r := p.span()
		if !r.ranged {
			return one(register.at(place(r.from)))
		}
		if r.step < 0 && (r.openFrom || r.openTo) {
			p.fail(at, "a slice that runs backwards needs both its ends")
		}
		if r.openTo {
			r.to = -1
		}
		r.from, r.to = place(r.from), place(r.to)
		p.spend(r.count())
		for i := range r.count() {
			members = append(members, register.at(r.from+i*r.step))
		}
	}
	if len(members) == 0 {
		p.fail(at, "this selects nothing from %s", p.quote(name))
	}
	return listed(members)
}

// A span is "from", "from:to" or "from:step:to". Both ends belong to it.
type span struct {
	from, step, to           int
	ranged, openFrom, openTo bool
}

func (p *parser) span() span {
	r := span{step: 1}
	part := func() (int, bool) {
		if p.tok.kind == ':' || p.tok.kind == ']' && r.ranged {
			return 0, true
		}
		return p.integer(), false
	}
	r.from, r.openFrom = part()
	if r.ranged = p.accept(':'); !r.ranged {
		return r
	}
	at := p.tok
	if r.to, r.openTo = part(); p.accept(':') {
		if r.step = r.to; r.step == 0 {
			p.fail(at, "the step of a range must be given, and not 0")
		}
		r.to, r.openTo = part()
	}
	return r
}

func (r span) count() int {
	if r.to != r.from && (r.to < r.from) != (r.step < 0) {
		return 0
	}
	return (r.to-r.from)/r.step + 1
}

// qubitOperands reads the operands up to the ";". The result is valid until the next call.
func (p *parser) qubitOperands() []operand {
	p.operands = p.operands[:0]
	p.list(';', func() {
		if len(p.operands) == maxQubits {
			p.stop(p.tok, "the statement has more than the limit of %d operands", maxQubits)
		}
		p.operands = append(p.operands, p.operand(qubitSymbol))
	})
	p.expect(';')
	return p.operands
}

// broadcastWidth returns how often a statement repeats over its registers.
func (p *parser) broadcastWidth(operands []operand) int {
	width := 0
	for _, o := range operands {
		if o.single {
			continue
		}
		if width != 0 && o.count != width {
			p.fail(p.start, "registers of %d and %d qubits cannot be paired", width, o.count)
		}
		width = o.count
	}
	return max(width, 1)
}

func hasRepeat(values []int) bool {
	const few = 8
	if len(values) > few {
		return len(slices.Compact(slices.Sorted(slices.Values(values)))) < len(values)
	}
	for i, v := range values {
		if slices.Contains(values[:i], v) {
			return true
		}
	}
	return false
}
