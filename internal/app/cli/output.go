package cli

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
)

// show gives a command's result: with --json as the object's keys, and otherwise
// as the summary that describe builds.
func (a *app) show(result any, describe func(*summary.Summary)) error {
	if a.json {
		return a.showJSON(func(w io.Writer) error { return writeJSON(w, result) })
	}
	a.bar.clear()
	return summarise(describe).WriteText(a.stdout)
}

func summarise(describe func(*summary.Summary)) *summary.Summary {
	var s summary.Summary
	describe(&s)
	return &s
}

// showJSON takes a function that writes an object with at least one key. That
// waits for the command's end, when all its messages and errors are known.
func (a *app) showJSON(write func(io.Writer) error) error {
	a.result = write
	return nil
}

func (a *app) warn(warnings ...string) { a.tell("warning", warnings) }

func (a *app) note(notes ...string) { a.tell("note", notes) }

func (a *app) tell(kind string, lines []string) {
	a.telling.Lock()
	defer a.telling.Unlock()
	for _, line := range lines {
		line = diag.Printable(line)
		a.messages = append(a.messages, messageJSON{kind, line})
		a.bar.aside(func() { fmt.Fprintf(a.stderr, "%s: %s\n", kind, line) })
	}
}

// signed writes an expectation with its sign, and never as -0.
func signed(value float64) string {
	if math.Abs(value) < 5e-7 {
		return " 0.000000"
	}
	return fmt.Sprintf("%+.6f", value)
}

// someOf writes the first few numbers of a list that may be long.
func someOf[T any](numbers []T) string {
	const shown = 20
	text := strings.Trim(fmt.Sprint(numbers[:min(len(numbers), shown)]), "[]")
	if len(numbers) > shown {
		text += fmt.Sprintf(" and %d more", len(numbers)-shown)
	}
	return text
}

func yesOrNo(answer bool) string {
	if answer {
		return "yes"
	}
	return "no"
}
