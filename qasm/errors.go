package qasm

import (
	"fmt"
	"strings"

	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/diag"
)

// bailout unwinds the reader after an error has been recorded.
type bailout struct{ fatal bool }

// attempt runs a part of the reader, and reports whether reading may go on.
func (p *parser) attempt(read func()) (going bool) {
	defer func() {
		if r := recover(); r != nil {
			b, ok := r.(bailout)
			if !ok {
				panic(r)
			}
			going = !b.fatal && len(p.errs) < maxErrors
		}
	}()
	read()
	return true
}

// resumeAfter moves past the faulty top-level statement that starts at first.
func (p *parser) resumeAfter(first token) {
	p.closeScope(0)
	p.guard, p.defining, p.depth, p.loops = nil, nil, 0, 0
	p.exact, p.dead, p.wantReal = false, false, false
	p.code, p.values, p.ints, p.floats = p.code[:0], p.values[:0], p.ints[:0], p.floats[:0]
	p.tok = first
	if p.tok.kind == '}' {
		p.next()
		return
	}
	p.skipStatement()
}

func (p *parser) record(at token, hint, format string, args ...any) *diag.Error {
	e := diag.At(p.name, p.text, int(at.from), hint, fmt.Sprintf(format, args...))
	p.errs = append(p.errs, e)
	return e
}

// fail abandons the statement.
func (p *parser) fail(at token, format string, args ...any) { p.failHint(at, "", format, args...) }

func (p *parser) failHint(at token, hint, format string, args ...any) {
	_ = p.record(at, hint, format, args...) // it is kept in p.errs
	panic(bailout{})
}

// stop abandons a file that is past one of the reader's limits.
func (p *parser) stop(at token, format string, args ...any) {
	p.abandon(fault.TooLarge, at, format, args...)
}

func (p *parser) abandon(why fault.Kind, at token, format string, args ...any) {
	p.record(at, "", format, args...).Kind = why
	panic(bailout{fatal: true})
}

func (p *parser) unexpected(want string) {
	switch text := p.textOf(p.tok); {
	case p.tok.kind == endOfFile:
		p.fail(p.start, "the file ends inside this statement: expected %s", want)
	case strings.HasPrefix(text, "/*"):
		p.fail(p.tok, "this comment is never closed")
	case p.tok.kind == invalid && strings.ContainsAny(text, "“”‘’−–"):
		p.failHint(p.tok, "use plain quotes and minus signs, not a word processor's", "expected %s, found %q", want, text)
	case want == `";"` && p.tok.line > p.start.line:
		p.fail(p.start, `this statement lacks its ";" before %s on line %d`, p.quote(p.tok), p.tok.line)
	}
	p.fail(p.tok, "expected %s, found %s", want, p.quote(p.tok))
}

// quote returns a token's text for a message.
func (p *parser) quote(t token) string {
	const longest = 40
	if t.kind == quoted {
		t.from, t.to = t.from+1, t.to-1
	}
	return fmt.Sprintf("%.*q", longest, p.textOf(t))
}
