// Package diag reports bad input with its place, its cause and a hint.
package diag

import (
	"fmt"
	"strings"
	"unicode"
)

// Error is a fault at a place in a user's file. Every field but Msg is optional.
type Error struct {
	File string
	// Line and Column count from 1, columns in characters.
	Line, Column int
	Msg          string
	Hint         string
	// Source is the text of the line, shown above a caret.
	Source string
}

// Error renders "file:line:column: message", then the source with a caret, then the hint.
func (e *Error) Error() string {
	var b strings.Builder
	b.WriteString(e.File)
	if e.Line > 0 {
		fmt.Fprintf(&b, ":%d", e.Line)
		if e.Column > 0 {
			fmt.Fprintf(&b, ":%d", e.Column)
		}
	}
	if b.Len() > 0 {
		b.WriteString(": ")
	}
	b.WriteString(e.Msg)
	if e.Source != "" && e.Column > 0 {
		shown, caret := excerpt(e.Source, e.Column-1)
		fmt.Fprintf(&b, "\n    %s\n    %s^", shown, strings.Repeat(" ", caret))
	}
	if e.Hint != "" {
		b.WriteString("\nhint: " + e.Hint)
	}
	return b.String()
}

// excerpt cuts a long line down to the part around the caret.
func excerpt(line string, caret int) (string, int) {
	const reach = 60
	runes := []rune(line)
	caret = min(caret, len(runes))
	start := max(0, caret-reach)
	return Printable(string(runes[start:min(len(runes), caret+reach)])), caret - start
}

// Printable replaces control characters and line separators with spaces, so that
// text from a user's file stays on its line in a terminal or a comment.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp) {
			return ' '
		}
		return r
	}, text)
}

// LineOf returns the line of text with the given number, counting from 1, or "".
func LineOf(text string, number int) string {
	for line := range strings.Lines(text) {
		if number--; number == 0 {
			return strings.TrimSuffix(line, "\n")
		}
	}
	return ""
}

// Count writes a number with its noun, which takes an s unless there is one.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
