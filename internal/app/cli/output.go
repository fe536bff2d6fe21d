package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"
)

// show prints a result: as JSON with --json, and otherwise as text in which tabs
// separate aligned columns.
func (a *app) show(result any, text func(io.Writer)) error {
	a.bar.clear()
	if a.json {
		encoder := json.NewEncoder(a.stdout)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(result)
	}
	return columns(a.stdout, text)
}

func columns(w io.Writer, text func(io.Writer)) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	text(table)
	return table.Flush()
}

func (a *app) warn(warnings ...string) { a.tell("warning:", warnings) }

func (a *app) note(notes ...string) { a.tell("note:", notes) }

func (a *app) tell(label string, lines []string) {
	for _, line := range lines {
		a.bar.aside(func() { fmt.Fprintln(a.stderr, label, line) })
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
func someOf(numbers []int) string {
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
