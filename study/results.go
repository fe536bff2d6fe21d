package study

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/internal/text/textfile"
	"github.com/qgossip/qgossip/qasm"
)

// result is the counts of one circuit.
type result struct {
	*experiment.Counts
	label
}

// readResult returns nil if the circuit has no result. It refuses one that shows itself to be another circuit's.
func (s *Study) readResult(ctx context.Context, c Circuit, text *circuit.Circuit, o Options) (*result, error) {
	path := s.ResultPath(c, o.Rehearsal)
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	o.Bits = number.UpTo(s.Nodes)
	file := experiment.CountsFile{Path: path, Circuit: text, BitOrder: o.BitOrder}
	counts, err := experiment.ReadCounts(ctx, s.ProtocolOf(c), file, o.Options)
	if err != nil {
		// A file of probabilities does not say how many shots it had.
		file.Shots = s.Shots
		var again error
		if counts, again = experiment.ReadCounts(ctx, s.ProtocolOf(c), file, o.Options); again != nil {
			return nil, err
		}
		counts.Notes = append(counts.Notes, fmt.Sprintf("the file does not give its shots, so they were taken as the study's %d", s.Shots))
	}
	stated := labelOf(path)
	if sign := foreignSign(c, text, counts.Origin, stated); sign != "" {
		return nil, &diag.Error{File: path, Msg: "it is another circuit's result: " + sign, Hint: "move it to where it belongs; nothing was changed"}
	}
	if counts.Shots != s.Shots {
		counts.Notes = append(counts.Notes, fmt.Sprintf("the number of shots is not the study's %d; the intervals use the number found", s.Shots))
	}
	return &result{counts, stated}, nil
}

// labelOf returns what the file says of itself.
func labelOf(path string) (l label) {
	text, _ := textfile.Read(path, maxFileBytes) // the reader of counts judges the file
	if strings.Contains(text, `"sha256"`) {
		_ = json.Unmarshal([]byte(text), &l)
	}
	l.Rehearsal, l.simulated = states(text, "rehearsal", isTrue), showsSimulator(text)
	return l
}

// studyName matches a circuit's name in any study, which SDKs may keep with its folder or extension.
var studyName = regexp.MustCompile(`(?:^|[/\\])((?:[xyz]|bloch)-\d{4,}(?:-up|-down)?)(?:\.qasm)?$`)

// foreignSign says how a result shows that it is not the circuit's, or is empty.
func foreignSign(c Circuit, text *circuit.Circuit, origin experiment.Origin, stated label) string {
	if name := studyName.FindStringSubmatch(origin.Name); name != nil && name[1] != c.Name {
		return "it names " + name[1]
	}
	if stated.SHA256 != "" && !strings.EqualFold(stated.SHA256, c.SHA256) {
		return "its sha256 is not that of " + c.File
	}
	if origin.Program == "" {
		return ""
	}
	// A program that cannot be read shows nothing.
	if ran, err := qasm.Parse("its program", origin.Program); err == nil && !sameGates(ran, text) {
		return "the program in it has other gates than " + c.File
	}
	return ""
}

// sameGates compares the gates on each qubit, since an SDK may respell a circuit and reorder what commutes.
func sameGates(a, b *circuit.Circuit) bool {
	byQubit := func(c *circuit.Circuit) map[int][]*circuit.Op {
		gates := map[int][]*circuit.Op{}
		for i := range c.Ops {
			if op := &c.Ops[i]; op.Gate.IsUnitary() {
				for _, q := range op.Qubits {
					gates[q] = append(gates[q], op)
				}
			}
		}
		return gates
	}
	const rounding = 1e-5
	same := func(x, y *circuit.Op) bool {
		return x.Gate == y.Gate && slices.Equal(x.Qubits, y.Qubits) &&
			slices.EqualFunc(x.Params, y.Params, func(p, q float64) bool { return math.Abs(math.Remainder(p-q, 2*math.Pi)) <= rounding })
	}
	return maps.EqualFunc(byQubit(a), byQubit(b), func(x, y []*circuit.Op) bool { return slices.EqualFunc(x, y, same) })
}

// strays lists the files among the results that belong to no circuit.
func (s *Study) strays(rehearsal bool) (names []string) {
	known := map[string]bool{}
	for _, c := range s.Circuits {
		known[c.Name+".json"] = true
	}
	entries, _ := os.ReadDir(filepath.Dir(s.ResultPath(s.Circuits[0], rehearsal))) // no folder, no strays
	for _, entry := range entries {
		if name := entry.Name(); !known[name] && !strings.HasPrefix(name, ".") {
			names = append(names, diag.Printable(name))
		}
	}
	return names
}
