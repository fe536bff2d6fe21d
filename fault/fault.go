// Package fault says why qgossip refused something: the kind of fault, its place
// in a file, and a hint at what would work.
//
// [Of] gives these for any error that the library returns. For the figures behind
// a refusal, look for a [*MemoryError] or a [*RoomError] with errors.As.
package fault

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/qgossip/qgossip/internal/display"
)

// Kind says what has to change for a job to go through.
type Kind int

// The kinds.
const (
	// BadInput is a fault in a file, an option or a value, and any error of no other kind.
	BadInput Kind = iota
	// TooLarge is a valid job that would take too much memory or time.
	TooLarge
	// NoRoom is a circuit that needs more qubits than its device has.
	NoRoom
)

// String returns bad_input, too_large or no_room.
func (k Kind) String() string {
	switch k {
	case TooLarge:
		return "too_large"
	case NoRoom:
		return "no_room"
	default:
		return "bad_input"
	}
}

// Error is a fault, often at a place in a user's file. Every field but Msg is optional.
type Error struct {
	Kind Kind
	File string
	// Line and Column count from 1, columns in characters.
	Line, Column int
	Msg          string
	Hint         string
	// Details are the items of a list that Msg introduces.
	Details []string
	// Source is the text of the line, shown above a caret.
	Source string
}

// Error renders the headline, the details, the source with a caret, and the hint.
// It has no control character but the breaks between these.
func (e *Error) Error() string {
	text := e.Headline()
	for _, item := range e.Details {
		text += "\n  " + display.Printable(item)
	}
	if e.Source != "" && e.Column > 0 {
		shown, caret := excerpt(e.Source, e.Column-1)
		text += fmt.Sprintf("\n    %s\n    %s^", shown, strings.Repeat(" ", caret))
	}
	if e.Hint != "" {
		text += "\nhint: " + display.Printable(e.Hint)
	}
	return text
}

// Headline returns "file:line:column: message", less the parts that are not known.
func (e *Error) Headline() string {
	place := e.File
	if e.Line > 0 {
		if place == "" {
			place = fmt.Sprintf("line %d", e.Line)
		} else {
			place += fmt.Sprintf(":%d", e.Line)
		}
		if e.Column > 0 {
			place += fmt.Sprintf(":%d", e.Column)
		}
	}
	if place != "" {
		place += ": "
	}
	return display.Printable(place + e.Msg)
}

func (e *Error) describe() Error { return *e }

// excerpt cuts a long line down to the part around the caret.
func excerpt(line string, caret int) (string, int) {
	const reach = 60
	runes := []rune(line)
	caret = min(caret, len(runes))
	start := max(0, caret-reach)
	return display.Printable(string(runes[start:min(len(runes), caret+reach)])), caret - start
}

// described is any of this package's errors.
type described interface {
	error
	describe() Error
}

// Of describes an error, or the first of several. It returns nil for nil.
func Of(err error) *Error {
	if err == nil {
		return nil
	}
	return All(err)[0]
}

// All describes each fault in an error: a reader may find several in one file.
// The descriptions are copies, and their messages include any wrapper's words.
func All(err error) []*Error {
	if err == nil {
		return nil
	}
	switch e := err.(type) { //nolint:errorlint // this is the walk down the chain
	case described:
		return []*Error{new(e.describe())}
	case interface{ Unwrap() error }:
		return allInside(err.Error(), e.Unwrap())
	case interface{ Unwrap() []error }:
		return allInside(err.Error(), e.Unwrap()...)
	}
	return []*Error{{Msg: err.Error()}}
}

// allInside describes the errors in a wrapper, whose own words exist only in its text.
func allInside(text string, inner ...error) (all []*Error) {
	if joined := errors.Join(inner...); joined != nil && joined.Error() == text {
		for _, part := range inner {
			all = append(all, All(part)...)
		}
		return all
	}
	// The last error that is quoted is the cause, and any before it say of what.
	kind, before, after := BadInput, "", ""
	all = []*Error{{Msg: text}}
	for _, part := range inner {
		if part != nil && strings.Contains(text, part.Error()) {
			all = All(part)
			kind = cmp.Or(kind, all[0].Kind)
			before, after, _ = strings.Cut(text, part.Error())
		}
	}
	all[0].Kind, all[0].Msg = kind, before+all[0].Msg
	all[len(all)-1].Msg += after
	return all
}
