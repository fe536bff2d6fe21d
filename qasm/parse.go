package qasm

import (
	"errors"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/text/textfile"
)

// Load reads the OpenQASM file at path, or standard input if path is "-".
func Load(path string) (*circuit.Circuit, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return Parse(textfile.Name(path), text)
}

// Parse reads OpenQASM of any version and dialect. The name appears in errors, of
// which it joins up to ten. Each operation records the line of the statement that
// made it, and line comments are kept without their slashes and first space.
func Parse(name, text string) (*circuit.Circuit, error) {
	if len(text) > maxFileBytes {
		return nil, &diag.Error{Kind: fault.TooLarge, File: name, Msg: "the text is larger than the limit of " + memory.Format(maxFileBytes)}
	}
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	p := newParser(name, text, library())
	p.program()
	if len(p.errs) > 0 {
		return nil, errors.Join(p.errs...)
	}
	return p.out, nil
}

// parser executes statements as it reads them. It keeps no syntax tree: a loop
// reads its body again, and only gate definitions are stored.
type parser struct {
	lexer
	name string
	out  *circuit.Circuit
	errs []error

	version  int    // 0 until a header or an include settles it
	included string // the last standard library that was included
	started  bool   // a statement has been read
	library  map[string]*gate
	gates    map[string]*gate // the file's own
	folded   map[string]bool  // their names in lower case
	symbols  map[string]*symbol
	shadowed []shadow // how to undo the declarations of the open blocks
	bits     int
	feedback feedback
	regroup  []circuit.Register // see registersNote

	start    token              // of the statement that is being read
	guard    *circuit.Condition // of the enclosing ifs
	defining *formals           // inside a gate definition
	dead     bool               // inside a branch or a loop that never runs
	loops    int                // that enclose the statement
	wantReal bool               // 1/2 is hardly meant to be 0 here
	depth    int
	steps    float64 // left for unrolling
	stored   int     // see store
	placed   int     // how many comments have their position
	phase    float64 // the global phase, which only a fractional power needs
	exact    bool    // no gate may be replaced by one of another global phase

	// Scratch space, used as stacks.
	code     []instruction
	values   []value
	operands []operand
	ints     []int
	floats   []float64

	qubitSlab slab[int]
	paramSlab slab[float64]
}

func newParser(name, text string, library map[string]*gate) *parser {
	p := &parser{
		name: name, out: &circuit.Circuit{}, library: library,
		gates: map[string]*gate{}, folded: map[string]bool{}, symbols: map[string]*symbol{},
		steps: float64(allowedSteps(text)),
	}
	p.lexer = lexer{text: text, tok: token{line: 1}, comment: p.addComment}
	return p
}

func (p *parser) program() {
	going := p.attempt(func() {
		p.next()
		if p.tok.kind == endOfFile {
			p.abandon(fault.BadInput, p.tok, "there is no OpenQASM statement in the file")
		}
		const shortestStatement = len("x $0;\n")
		p.reserve(1 + min(strings.Count(p.text, ";"), len(p.text)/shortestStatement))
	})
	for going && p.tok.kind != endOfFile {
		first, errs := p.tok, len(p.errs)
		going = p.attempt(p.statement)
		p.started = true
		if going && len(p.errs) > errs {
			going = p.attempt(func() { p.resumeAfter(first) })
		}
	}
	p.placeComments()
	p.applyRegistersNote()
}

func (p *parser) addComment(text string, line int32) {
	if len(p.out.Comments) == maxOps {
		p.stop(p.tok, "the file has more than the limit of %d comments", maxOps)
	}
	// A copy, so that the circuit does not keep the whole text alive.
	text = strings.Clone(strings.TrimPrefix(text, " "))
	p.out.Comments = append(p.out.Comments, circuit.Comment{Text: text, Line: int(line)})
}

// placeComments runs between statements. The lexer reads ahead, so it meets a
// comment before the statement in front of it has made its operations.
func (p *parser) placeComments() {
	for ; p.placed < len(p.out.Comments); p.placed++ {
		p.out.Comments[p.placed].Before = len(p.out.Ops)
	}
}

// emit appends an operation under the current condition, copying its operands.
func (p *parser) emit(op circuit.Op) {
	if p.dead {
		return
	}
	if len(p.out.Ops) == cap(p.out.Ops) {
		p.reserve(2 * len(p.out.Ops))
	}
	op.Qubits, op.Params = p.qubitSlab.clone(op.Qubits), p.paramSlab.clone(op.Params)
	op.Line = p.start.line
	if op.Gate != circuit.Barrier {
		op.If = p.guard
	}
	p.out.Ops = append(p.out.Ops, op)
}

func (p *parser) accept(k kind) bool {
	if p.tok.kind != k {
		return false
	}
	p.next()
	return true
}

// expect consumes a one-character token.
func (p *parser) expect(k kind) token {
	if p.tok.kind != k {
		p.unexpected(`"` + string(rune(k)) + `"`)
	}
	return p.next()
}

func (p *parser) expectName(what string) token {
	if p.tok.kind != word {
		p.unexpected(what)
	}
	return p.next()
}

// at reports whether the current token is the keyword, in any letter case.
func (p *parser) at(keyword string) bool {
	return p.tok.kind == word && strings.EqualFold(p.textOf(p.tok), keyword)
}

func (p *parser) acceptKeyword(keyword string) bool { return p.at(keyword) && p.accept(word) }

// list reads items that commas separate, up to a closing token, which it leaves.
func (p *parser) list(closing kind, item func()) {
	for p.tok.kind != closing {
		item()
		if !p.accept(',') {
			return
		}
	}
}
