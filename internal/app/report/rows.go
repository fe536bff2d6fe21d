package report

import (
	"context"
	"encoding/csv"
	"io"
	"strconv"

	"github.com/qgossip/qgossip/internal/app/figure"
	"github.com/qgossip/qgossip/internal/text/csvtext"
)

// The quantities and the sources of rows. Each gadget is a source too.
const (
	expectation = "expectation"
	// readExpectation is after readout, where expectation is before it.
	readExpectation = "read_expectation"
	mean            = "mean"
	distance        = "distance_to_limit"
	consensusError  = "consensus_error"
	gain            = "gain"
	heisenberg      = "heisenberg"
	weight          = "weight"

	ideal     = "ideal"
	simulated = "simulated"
	// underway is simulated too, but at points inside the one noisy circuit.
	underway   = "underway"
	measured   = "measured"
	predicted  = "predicted"
	calibrated = "calibrated"
	white      = "white noise"
	given      = "given"
	best       = "best"
)

// none stands for the step or the item of a row that has none.
const none = -1

// row is one number.
type row struct {
	quantity, source string
	// item is a node, or for a weight the position of an edge or neighborhood.
	step, item int
	value      float64
	// interval is nil for an exact value.
	interval *[2]float64
}

func (r *Report) add(quantity, source string, step, item int, value float64) {
	r.rows = append(r.rows, row{quantity, source, step, item, value, nil})
}

// pick returns the rows of a quantity from a source.
func (r *Report) pick(quantity, source string) rows {
	return rows(r.rows).where(func(w row) bool { return w.quantity == quantity && w.source == source })
}

type rows []row

func (all rows) where(keep func(row) bool) (kept rows) {
	for _, w := range all {
		if keep(w) {
			kept = append(kept, w)
		}
	}
	return kept
}

func (all rows) ofItem(item int) rows { return all.where(func(w row) bool { return w.item == item }) }
func (all rows) atStep(step int) rows { return all.where(func(w row) bool { return w.step == step }) }

func byStep(w row) int { return w.step }
func byItem(w row) int { return w.item }

func (all rows) series(x func(row) int, style figure.Style) figure.Series {
	s := figure.Series{Style: style}
	for _, w := range all {
		s.X, s.Y = append(s.X, float64(x(w))), append(s.Y, w.value)
		if w.interval != nil {
			s.Low, s.High = append(s.Low, w.interval[0]), append(s.High, w.interval[1])
		}
	}
	return s
}

var csvHeader = [...]string{"quantity", "source", "step", "index", "name", "value", "low", "high"}

// WriteCSV saves every series, one number to a line.
func (r *Report) WriteCSV(ctx context.Context, w io.Writer) error {
	if r.Analysis != nil {
		return r.writeStudyCSV(w)
	}
	if err := r.gather(ctx); err != nil {
		return err
	}
	records := [][]string{csvHeader[:]}
	for _, one := range r.rows {
		records = append(records, r.record(one))
	}
	return csv.NewWriter(w).WriteAll(records)
}

func (r *Report) record(one row) []string {
	var step, index, name, low, high string
	if one.step != none {
		step = strconv.Itoa(one.step)
	}
	if one.quantity == weight {
		index, name = strconv.Itoa(one.item), r.choiceName(one.item)
	} else if one.item != none {
		index, name = strconv.Itoa(one.item), r.name(one.item)
	}
	if one.interval != nil {
		low, high = csvtext.Number(one.interval[0]), csvtext.Number(one.interval[1])
	}
	return []string{one.quantity, one.source, step, index, csvtext.Text(name), csvtext.Number(one.value), low, high}
}
