package sweep

import (
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"

	"github.com/qgossip/qgossip/internal/text/csvtext"
)

// Layout is what one line of the CSV stands for.
type Layout string

// The layouts.
const (
	ByRun     Layout = "run"
	ByNode    Layout = "node"
	ByOutcome Layout = "outcome"
)

type column struct {
	name string
	cell func(*Row) string
}

// pointColumns open every line. Scripts rely on the names of columns: add to them, and change none.
var pointColumns = []column{
	{"run", func(r *Row) string { return strconv.Itoa(r.Run) }},
	{"device", func(r *Row) string { return csvtext.Text(r.Device) }},
	{"nodes", func(r *Row) string { return strconv.Itoa(r.Nodes) }},
	{"alpha", func(r *Row) string { return csvtext.Number(r.Alpha) }},
	{"steps", func(r *Row) string { return plain(r.Steps) }},
	{"seed", func(r *Row) string { return strconv.FormatUint(r.Seed, 10) }},
}

var valueColumns = []column{
	{"status", func(r *Row) string { return string(r.Status) }},
	{"agrees", func(r *Row) string { return plain(r.Agrees) }},
	{"proof", func(r *Row) string { return r.Proof }},
	{"backend", func(r *Row) string { return r.Backend }},
	{"distance_to_ideal", func(r *Row) string { return decimal(r.DistanceToIdeal) }},
	{"distance_to_limit", func(r *Row) string { return decimal(r.DistanceToLimit) }},
	{"ec", func(r *Row) string { return decimal(r.EC) }},
	{"rsc", func(r *Row) string { return decimal(r.RSC) }},
	{"ssc", func(r *Row) string { return decimal(r.SSC) }},
	{"smc", func(r *Row) string { return decimal(r.SMC) }},
	{"purity", func(r *Row) string { return decimal(r.Purity) }},
	{"qubits", func(r *Row) string { return plain(r.Qubits) }},
	{"two_qubit_gates", func(r *Row) string { return plain(r.TwoQubitGates) }},
	{"two_qubit_depth", func(r *Row) string { return plain(r.TwoQubitDepth) }},
	{"duration", func(r *Row) string { return decimal(r.Duration) }},
	{"estimated_fidelity", func(r *Row) string { return decimal(r.Fidelity) }},
	{"shots", func(r *Row) string { return plain(r.Shots) }},
	{"p_value", func(r *Row) string { return decimal(r.PValue) }},
	{"error", func(r *Row) string { return csvtext.Text(r.Error) }},
	{"noise", func(r *Row) string { return string(r.Noise) }},
	{"error_bound", func(r *Row) string { return decimal(r.ErrorBound) }},
	{"time", func(r *Row) string { return decimal(r.Time) }},
	{"slicing_error", func(r *Row) string { return decimal(r.SlicingError) }},
}

func plain[T int | bool](value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(*value)
}

func decimal(value *float64) string {
	if value == nil {
		return ""
	}
	return csvtext.Number(*value)
}

func names(columns []column) (header []string) {
	for _, c := range columns {
		header = append(header, c.name)
	}
	return header
}

func cells(columns []column, r *Row) (line []string) {
	for _, c := range columns {
		line = append(line, c.cell(r))
	}
	return line
}

// WriteCSV writes a header and the lines of each row. What was not computed is an empty cell.
func (t *Table) WriteCSV(w io.Writer, layout Layout) error {
	header, lines := names(valueColumns), func(r *Row) [][]string { return [][]string{cells(valueColumns, r)} }
	switch layout {
	case ByNode:
		header, lines = []string{"node", "expectation", "standard_error", "read_expectation", "noise", "backend"}, t.nodeLines
	case ByOutcome:
		header, lines = []string{"outcome", "count"}, outcomeLines
	}
	out := csv.NewWriter(w)
	_ = out.Write(append(names(pointColumns), header...)) // the writer keeps its first error
	for i := range t.Rows {
		point := cells(pointColumns, &t.Rows[i])
		for _, line := range lines(&t.Rows[i]) {
			_ = out.Write(slices.Concat(point, line)) // as above
		}
	}
	out.Flush()
	return out.Error()
}

func (t *Table) nodeLines(r *Row) (lines [][]string) {
	network := t.sweep.base.Network
	if len(r.Expectations) != network.Nodes {
		network.Names = nil // another size has only numbers
	}
	for node, value := range r.Expectations {
		lines = append(lines, []string{
			csvtext.Text(network.Name(node)), csvtext.Number(value), entry(r.StandardErrors, node), entry(r.ReadExpectations, node), string(r.Noise), r.Backend,
		})
	}
	return lines
}

// entry is empty where a list was not computed.
func entry(values []float64, i int) string {
	if i >= len(values) {
		return ""
	}
	return csvtext.Number(values[i])
}

// outcomeLines writes each outcome as a ket, since readers of CSV take 0011 for the number 11.
func outcomeLines(r *Row) (lines [][]string) {
	for _, outcome := range slices.Sorted(maps.Keys(r.Counts)) {
		lines = append(lines, []string{"|" + outcome + ">", strconv.Itoa(r.Counts[outcome])})
	}
	return lines
}
