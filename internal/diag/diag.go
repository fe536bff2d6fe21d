// Package diag reports bad input with its place, its cause and a hint.
package diag

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/display"
)

// Error is a fault at a place in a user's file.
type Error = fault.Error

// Hinted returns an error with a hint and no place.
func Hinted(hint, format string, args ...any) error {
	return &Error{Msg: fmt.Sprintf(format, args...), Hint: hint}
}

// TooLarge refuses a valid job that would take too long or pass a limit. The hint may be empty.
func TooLarge(hint, format string, args ...any) error {
	return &Error{Kind: fault.TooLarge, Msg: fmt.Sprintf(format, args...), Hint: hint}
}

// PastLimit is TooLarge for an error that already has its place.
func PastLimit(err error) error {
	e := fault.Of(err)
	e.Kind = fault.TooLarge
	return e
}

// At places a fault at an offset, in bytes, in a file's text.
func At(file, text string, offset int, hint, msg string) *Error {
	start := strings.LastIndexByte(text[:offset], '\n') + 1
	e := &Error{
		File: file, Line: 1 + strings.Count(text[:start], "\n"), Column: 1 + utf8.RuneCountInString(text[start:offset]),
		Msg: msg, Hint: hint,
	}
	// Showing a line takes several times its size.
	const longestShown = 1 << 16
	if line, _, _ := strings.Cut(text[start:], "\n"); len(line) <= longestShown {
		e.Source = line
	}
	return e
}

// Brief says in one line why something was left out. It has no hint and no figure
// of free memory, so the same job gives the same words on every run.
func Brief(err error) string {
	if large, ok := errors.AsType[*fault.MemoryError](err); ok {
		return fmt.Sprintf("%s needs %s of memory", large.What, display.Bytes(large.Need))
	}
	return fault.Of(err).Headline()
}

// Printable keeps text from a user's file on its line; see [display.Printable].
func Printable(text string) string { return display.Printable(text) }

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
