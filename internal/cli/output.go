package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/schollz/progressbar/v3"
)

// show prints a result: as JSON with --json, and otherwise as text in which tabs
// separate aligned columns.
func (a *app) show(result any, text func(io.Writer)) error {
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

func (a *app) warn(warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(a.stderr, "warning:", warning)
	}
}

// progress returns a function that draws a bar on a terminal once the work has
// taken a while, and one that clears it. Off a terminal the first is nil.
func (a *app) progress(label string) (update func(done, total int), finish func()) {
	file, ok := a.stderr.(*os.File)
	if !ok || !isTerminal(file) {
		return nil, func() {}
	}
	const patience = 500 * time.Millisecond
	start := time.Now()
	var bar *progressbar.ProgressBar
	last := 0
	finish = func() {
		if bar != nil {
			_ = bar.Clear() // a bar that cannot be drawn harms no result
			bar = nil
		}
	}
	return func(done, total int) {
		if time.Since(start) < patience || total <= 0 {
			return
		}
		if bar == nil || bar.GetMax() != total || done < last { // a new stage of the work
			finish()
			bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(file), progressbar.OptionSetDescription(label),
				progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
		}
		last = done
		_ = bar.Set(min(done, total)) // as above
	}, finish
}

func isTerminal(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

// signed writes an expectation with its sign, and never as -0.
func signed(value float64) string {
	if math.Abs(value) < 5e-7 {
		return " 0.000000"
	}
	return fmt.Sprintf("%+.6f", value)
}

// count writes "1 step" or "12 steps".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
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
