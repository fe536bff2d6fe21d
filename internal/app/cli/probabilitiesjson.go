package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// writeProbabilities writes an exact simulation as JSON. A distribution can have
// millions of outcomes, for which encoding/json takes several times as long as the
// simulation, and holds the whole text twice.
func writeProbabilities(w io.Writer, engine string, probabilities map[string]float64) error {
	type entry struct {
		// start holds the first bits of the outcome, and settles most comparisons.
		start   uint64
		outcome string
		p       float64
	}
	entries := make([]entry, 0, len(probabilities))
	for outcome, p := range probabilities {
		e := entry{outcome: outcome, p: p}
		for i := range min(len(outcome), 64) {
			e.start = e.start<<1 | uint64(outcome[i]&1)
		}
		entries = append(entries, e)
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.start != b.start {
			return cmp.Compare(a.start, b.start)
		}
		return strings.Compare(a.outcome, b.outcome)
	})
	out := bufio.NewWriterSize(w, 1<<16)
	fmt.Fprintf(out, "{\n  \"backend\": %q,\n  \"probabilities\": {", engine)
	var line []byte
	for _, e := range entries {
		line = append(append(append(line, "\n    \""...), e.outcome...), "\": "...)
		line = strconv.AppendFloat(line, e.p, 'g', -1, 64)
		if _, err := out.Write(line); err != nil {
			return err
		}
		line = append(line[:0], ',')
	}
	fmt.Fprint(out, "\n  }\n}\n")
	return out.Flush()
}
