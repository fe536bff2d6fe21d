package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/qgossip/qgossip/study"
	"github.com/qgossip/qgossip/verify"
)

// studyTable has the columns of any other table, and then the basis and whether the counts are a rehearsal's, and any simulator's.
type studyTable struct {
	*Report
	records [][]string
	basis   string
	step    int
}

func (t *studyTable) put(w row) {
	if w.step = t.step; !math.IsNaN(w.value) {
		t.records = append(t.records, append(t.record(w), t.basis, strconv.FormatBool(t.Analysis.Rehearsal), strconv.FormatBool(t.Analysis.Simulated)))
	}
}

func (t *studyTable) putNodes(quantity, source string, values, low, high study.Values) {
	for node, value := range values {
		w := row{quantity: quantity, source: source, item: node, value: value}
		if low != nil {
			w.interval = &[2]float64{low[node], high[node]}
		}
		t.put(w)
	}
}

func (t *studyTable) putEstimate(quantity, source string, e *verify.Estimate) {
	if e != nil {
		t.put(row{quantity: quantity, source: source, item: none, value: e.Value, interval: &[2]float64{e.Low, e.High}})
	}
}

func (t *studyTable) putValue(quantity, source string, value *float64) {
	if value != nil {
		t.put(row{quantity: quantity, source: source, item: none, value: *value})
	}
}

func (t *studyTable) putQuantity(name string, q study.Quantity) {
	t.putEstimate(name, measured, q.Measured)
	t.putEstimate(name, calibrated, q.Calibrated)
	t.putValue(name, ideal, q.Ideal)
}

func (t *studyTable) putPoint(p *study.Point) {
	t.basis, t.step = p.Basis, p.Steps
	t.putNodes(expectation, ideal, p.Ideal, nil, nil)
	t.putNodes(expectation, predicted, p.Predicted, nil, nil)
	t.putNodes(expectation, measured, p.Measured, p.MeasuredLow, p.MeasuredHigh)
	t.putNodes(expectation, calibrated, p.Calibrated, p.Low, p.High)
	t.putNodes("gain", measured, p.Gain, nil, nil)
	t.putValue("bias", calibrated, p.Bias)
	if c := p.Conserved; c != nil {
		t.putQuantity(mean, c.Mean)
		t.putQuantity("parity", c.Parity)
		t.putQuantity("variance", c.Variance)
	}
}

func (t *studyTable) putFitted(name string, f *study.Fitted) {
	if f != nil {
		t.putEstimate(name, calibrated, &f.Estimate)
		t.putValue(name, predicted, f.Predicted)
		t.putValue(name, ideal, &f.Protocol)
	}
}

func (r *Report) writeStudyCSV(w io.Writer) error {
	t := &studyTable{Report: r, records: [][]string{append(csvHeader[:], "basis", "rehearsal", "simulated")}}
	for _, p := range r.Analysis.Points {
		t.putPoint(p)
	}
	for _, c := range r.Analysis.Consensus {
		t.basis, t.step = c.Basis, c.Steps
		t.putQuantity("ec", quantityOf(c.EC))
		t.putQuantity("smc", quantityOf(c.SMC))
		t.basis = ""
		t.putQuantity("rsc", quantityOf(c.RSC))
		t.putQuantity("ssc", quantityOf(c.SSC))
	}
	for _, e := range r.Analysis.Entanglement {
		t.step = e.Steps
		for _, witness := range e.Witnesses {
			name := "witness_" + witness.Name
			if witness.Nodes != nil {
				name += fmt.Sprintf("_%d_%d", witness.Nodes[0], witness.Nodes[1])
			}
			t.putEstimate(name, measured, &witness.Estimate)
			t.putValue(name, "bound", &witness.Bound)
			t.putValue(name, "allowance", &witness.Allowance)
		}
	}
	t.step = none
	t.putFitted("alpha", r.Analysis.Alpha)
	t.putFitted("rate", r.Analysis.Rate)
	return csv.NewWriter(w).WriteAll(t.records)
}
