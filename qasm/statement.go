package qasm

import (
	"slices"
	"strings"
)

// unsupported says what each keyword that the reader refuses stands for.
var unsupported = map[string]string{
	"angle": "angle variables", "array": "arrays", "break": "jumps out of loops", "cal": "pulse calibrations",
	"complex": "complex variables", "continue": "jumps out of loops", "def": "subroutines",
	"defcal": "pulse calibrations", "defcalgrammar": "pulse calibrations", "duration": "duration variables",
	"end": "early exits", "extern": "external functions", "input": "input parameters", "return": "subroutines",
	"stretch": "duration variables", "switch": "switch statements", "while": "while loops",
}

var (
	keywords2 = strings.Fields("barrier creg gate if include measure opaque pi qreg reset")
	keywords3 = strings.Fields(`bit bool box const ctrl delay else false float for gphase in int inv let negctrl
		output pow pragma qubit true uint`)
)

// reserved reports whether the given version of the language keeps the name for itself.
func reserved(name string, version int) bool {
	return slices.Contains(keywords2, name) || version != 2 && (slices.Contains(keywords3, name) || unsupported[name] != "")
}

func (p *parser) statement() {
	p.placeComments()
	p.start = p.tok
	switch p.tok.kind {
	case word:
	case '#':
		p.next()
		p.pragma()
		return
	case '{':
		p.body()
		return
	case ';':
		p.next()
		return
	case '@':
		p.fail(p.tok, "annotations are not supported")
	default:
		p.unexpected("a statement")
	}
	// Names come before keywords, which may be in any letter case: "Reset" can name a gate.
	name := p.textOf(p.tok)
	if s := p.symbols[name]; s != nil && p.assigns() {
		p.assignment(s)
	} else if g := p.exactGate(name); g != nil {
		p.gateStatement(g)
	} else if keyword := strings.ToLower(name); !p.operation(keyword) && !p.declaration(keyword) {
		if what := unsupported[keyword]; what != "" {
			p.fail(p.tok, "%s are not supported (%s)", what, p.quote(p.tok))
		}
		p.gateStatement(nil)
	}
}

// assigns reports whether the name at the start of a statement is assigned to.
func (p *parser) assigns() bool {
	rest := strings.TrimLeft(p.text[p.tok.to:], " \t\n")
	return rest != "" && strings.IndexByte("[=+-*^|&", rest[0]) >= 0
}

// operation reads the statement if the keyword opens one that acts.
func (p *parser) operation(keyword string) bool {
	switch unnumbered(keyword) {
	case "measure":
		p.arrowMeasurement()
	case "measure_ff":
		p.feedbackMeasurement()
	case "cc_prx":
		p.feedbackRotation()
	case "reset":
		p.reset()
	case "barrier":
		p.barrier()
	case "delay":
		p.delay()
	case "if":
		p.branch()
	case "else":
		p.fail(p.tok, `"else" has no "if" before it`)
	case "for":
		p.loop()
	case "box":
		if p.next(); p.tok.kind == '[' {
			p.duration()
		}
		if p.tok.kind != '{' {
			p.unexpected(`"{"`)
		}
		p.body()
	case "pragma":
		p.pragma()
	default:
		return false
	}
	return true
}

// unnumbered drops the number from IBM's further measurements and resets, such as
// measure_2, and from the delays that Qiskit numbers. Other words stay as they are.
func unnumbered(word string) string {
	stem, number, _ := strings.Cut(word, "_")
	if number != "" && strings.Trim(number, "0123456789") == "" && slices.Contains([]string{"measure", "reset", "delay"}, stem) {
		return stem
	}
	return word
}

// body reads a block, or a single statement, in a scope of its own.
func (p *parser) body() {
	p.enter()
	scope := len(p.shadowed)
	if open := p.tok; p.accept('{') {
		for !p.accept('}') {
			if p.tok.kind == endOfFile {
				p.fail(open, "this block is never closed")
			}
			p.statement()
		}
	} else {
		p.statement()
	}
	p.closeScope(scope)
	p.leave()
}

// pragma lets through only what is known to leave the circuit's meaning alone.
func (p *parser) pragma() {
	if !p.at("pragma") {
		p.failHint(p.start, `comments start with "//"`, `expected "pragma" after "#"`)
	}
	line, _, _ := strings.Cut(p.restOfLine(int(p.tok.to)), "//")
	words := strings.Fields(strings.ToLower(line))
	verbatim := slices.Equal(words, []string{"braket", "verbatim"})
	result := len(words) > 2 && words[0] == "braket" && words[1] == "result"
	if !verbatim && !result {
		p.fail(p.start, "the pragma %.40q is not supported, and may change what the circuit does", strings.TrimSpace(line))
	}
	p.tok.to += int32(len(line))
	p.next()
}

// skipStatement moves past one statement without giving it a meaning.
func (p *parser) skipStatement() {
	p.enter()
	defer p.leave()
	switch {
	case p.tok.kind == '#' || p.tok.kind == '@' || p.at("pragma"):
		p.tok.to += int32(len(p.restOfLine(int(p.tok.to))))
		p.next()
	case p.acceptKeyword("if"):
		p.skipGroup()
		p.skipStatement()
		if p.acceptKeyword("else") {
			p.skipStatement()
		}
	case p.acceptKeyword("for"):
		for p.tok.kind != endOfFile && p.tok.kind != ';' && !p.acceptKeyword("in") {
			p.next()
		}
		p.skipGroup()
		p.skipStatement()
	default:
		for p.tok.kind != endOfFile && p.tok.kind != '}' && !p.accept(';') {
			block := p.tok.kind == '{'
			if p.skipGroup(); block {
				return
			}
		}
	}
}

// skipGroup moves past one token or, from an opening bracket, past its partner.
// A round or square bracket that is left open ends with its statement.
func (p *parser) skipGroup() {
	block := p.tok.kind == '{'
	for open := 0; p.tok.kind != endOfFile && (block || p.tok.kind != ';'); {
		switch k := p.next().kind; {
		case k == '{', !block && (k == '(' || k == '['):
			open++
		case k == '}', !block && (k == ')' || k == ']'):
			open--
		}
		if open <= 0 {
			return
		}
	}
}
