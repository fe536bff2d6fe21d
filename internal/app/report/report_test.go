package report

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/figure"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func protocol(text string) *schedule.Protocol { return must(schedule.Parse("test.yaml", text)) }

func config(name string) *schedule.Protocol { return must(experiment.Load("../../../configs/" + name)) }

func ofRun(t *testing.T, p *schedule.Protocol, o experiment.Options) *Report {
	t.Helper()
	run := must(experiment.Run(t.Context(), p, o))
	return &Report{Protocol: run.Protocol, Options: o, Run: run}
}

func ofPlan(t *testing.T, p *schedule.Protocol) *Report {
	t.Helper()
	return &Report{Protocol: p, Forecast: must(channel.Plan(t.Context(), p, channel.PlanOptions{}))}
}

func pageOf(t *testing.T, r *Report) string {
	t.Helper()
	var page strings.Builder
	if err := r.WriteHTML(t.Context(), &page); err != nil {
		t.Fatal(err)
	}
	if strings.Contains(page.String(), "NaN") {
		t.Error("a coordinate is not a number")
	}
	return page.String()
}

func TestEveryConfig(t *testing.T) {
	for _, path := range must(filepath.Glob("../../../configs/*.yaml")) {
		p := config(filepath.Base(path))
		if testing.Short() && p.Network.Nodes > 4 {
			continue
		}
		r := ofRun(t, p, experiment.Options{Threads: 1})
		page := pageOf(t, r)
		if len(page) > 1<<20 || strings.Count(page, "<figure") < 4 {
			t.Errorf("%s: %d figures in %d bytes", path, strings.Count(page, "<figure"), len(page))
		}
		if again := pageOf(t, ofRun(t, p, experiment.Options{Threads: 3})); again != page {
			t.Errorf("%s: two pages differ", path)
		}
		// The circuits and the ideal channel are independent routes to each point.
		compared := 0
		for _, point := range slices.Concat(r.pick(expectation, simulated), r.pick(distance, simulated)) {
			for _, want := range r.pick(point.quantity, ideal).atStep(point.step).ofItem(point.item) {
				if compared++; !(math.Abs(point.value-want.value) <= 1e-9) {
					t.Errorf("%s: simulated %+v, ideal %+v", path, point, want)
				}
			}
		}
		if compared <= p.Network.Nodes && !strings.Contains(page, "left out simulated points") {
			t.Errorf("%s: %d simulated points, and no note", path, compared)
		}
	}
}

// On one edge the difference of the nodes shrinks by 1-2α in each step.
func TestTwoNodesInClosedForm(t *testing.T) {
	r := ofRun(t, protocol(`{network: {nodes: 2, topology: path}, initial: "01", schedule: {kind: synchronous, alpha: 0.1, steps: 12}}`), experiment.Options{})
	pageOf(t, r)
	for _, w := range r.rows {
		want := math.Pow(0.8, float64(w.step)) * map[string]float64{expectation: float64(1 - 2*w.item), distance: math.Sqrt(0.5)}[w.quantity]
		if !(math.Abs(w.value-want) <= 1e-9) {
			t.Errorf("%+v, want %g", w, want)
		}
	}
	// Ideal nodes, mean, distance and rate at 13 points, then nodes and distance at 7.
	if len(r.rows) != 13*5+7*3 {
		t.Errorf("%d rows", len(r.rows))
	}
}

func TestAPlansLineStaysAboveAStubbornRun(t *testing.T) {
	r := ofPlan(t, protocol("{network: {nodes: 3, topology: path}, initial: 0, local: [{nodes: 0, reset: 1}]}"))
	if page := pageOf(t, r); !strings.Contains(page, "in the long run") {
		t.Error("the caption takes the rate to hold from the start")
	}
	run, bound := r.pick(distance, ideal), r.pick(distance, predicted)
	if !(math.Abs(run[0].value-math.Sqrt2) <= 1e-12) {
		t.Errorf("orthogonal states are %g apart", run[0].value)
	}
	for i, point := range run {
		if bound[i].step != point.step || !(point.value <= bound[i].value) {
			t.Fatalf("the run is at %+v, and the line at %+v", point, bound[i])
		}
	}
}

func TestDegenerateProtocols(t *testing.T) {
	for text, want := range map[string]string{
		`{network: {nodes: 3, topology: path}, initial: "100", schedule: {steps: 0}}`:                  "no step has a gate to show",
		`{network: {nodes: 3, topology: ring}, initial: "111", schedule: {steps: 4}}`:                  "and 0 itself",
		`{network: {nodes: 2, topology: path}, initial: "10", schedule: {steps: 4}}`:                   "and 0 itself",
		`{network: {nodes: 2, topology: path}, initial: "10", schedule: {alpha: 1, steps: 4}}`:         "left out the predicted rate",
		`{network: {nodes: 2, topology: path}, initial: "10", schedule: {alpha: 0, steps: 4}}`:         "and 0 itself",
		`{network: {nodes: 5, edges: [[0, 1], [2, 3]]}, initial: "10100", schedule: {steps: 4}}`:       `id="network"`,
		`{network: {nodes: 60, topology: ring}, initial: "10", schedule: {kind: matching, rounds: 9}}`: "too large to follow",
	} {
		if page := pageOf(t, ofRun(t, protocol(text), experiment.Options{})); !strings.Contains(page, want) {
			t.Errorf("%s: the page lacks %q", text, want)
		}
		pageOf(t, ofPlan(t, protocol(text)))
	}
}

func TestHugeNetworksGiveSmallPages(t *testing.T) {
	for _, network := range []string{"{nodes: 20000, topology: ring}", "{nodes: 200, topology: complete}"} {
		r := &Report{Protocol: protocol(`{network: ` + network + `, initial: "10", schedule: {kind: synchronous, steps: 3}}`)}
		if page := pageOf(t, r); len(page) > 1<<20 || !strings.Contains(page, "the network figure has only") {
			t.Errorf("%s: %d bytes, with the notes %q", network, len(page), r.Notes)
		}
	}
}

const oddNames = `{network: {nodes: ["=1+1", "<b>,\"", "北京"], topology: path}, initial: "100", schedule: {steps: 2}}`

func TestNamesStayText(t *testing.T) {
	r := ofPlan(t, protocol(oddNames))
	r.File = "<b>.yaml"
	r.Summary.Fact("Protocol", "<b>")
	r.Summary.Table("node", "<b>")
	r.Summary.Row("<b>", "1")
	r.Summary.Say("<b>")
	r.Summary.Listing("network:\n  nodes: <b>\n")
	if page := pageOf(t, r); strings.Contains(page, "<b>") || !strings.Contains(page, "北京") {
		t.Error("a name is not shown as it is")
	}
	var table bytes.Buffer
	if err := r.WriteCSV(t.Context(), &table); err != nil {
		t.Fatal(err)
	}
	names := map[string]bool{}
	for _, record := range must(csv.NewReader(&table).ReadAll())[1:] {
		names[record[4]] = true
	}
	if want := map[string]bool{"": true, "'=1+1": true, `<b>,"`: true, "北京": true, `'=1+1–<b>,"`: true, `<b>,"–北京`: true}; !reflect.DeepEqual(names, want) {
		t.Errorf("the names are %v", names)
	}
}

func TestOutlinesSayWhichNamesTheyLack(t *testing.T) {
	for format, notes := range map[figure.Format]int{figure.SVG: 0, figure.PDF: 1} {
		r := &Report{Protocol: protocol(oddNames)}
		if err := r.WriteFigure(t.Context(), io.Discard, "network", format); err != nil || len(r.Notes) != notes {
			t.Errorf("%s: %v, with the notes %q", format, err, r.Notes)
		}
	}
}

func TestChipShowsWhereNodesStart(t *testing.T) {
	for _, name := range []string{"ibm-heron", "iqm", "quantinuum", "line-100"} {
		var o experiment.Options
		o.Compile.Device = must(device.Open(name))
		r := ofRun(t, config("paper.yaml").WithSteps(3), o)
		g := must(r.chip(t.Context())).Figure.(*figure.Graph)
		for node, q := range r.Run.Compiled.Inputs {
			if !slices.ContainsFunc(g.Vertices, func(v figure.Vertex) bool { return v.Label == strconv.Itoa(q) && v.Colour == r.colour(node) }) {
				t.Errorf("%s: node %d is not on qubit %d", name, node, q)
			}
		}
		if len(g.Vertices) > 60 {
			t.Errorf("%s: %d qubits are shown for 4 nodes", name, len(g.Vertices))
		}
	}
}

func TestInterruptionIsNoNote(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r := ofRun(t, config("paper.yaml"), experiment.Options{})
	cancel()
	if err := r.WriteHTML(ctx, io.Discard); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFreeMemoryIsLeftOut(t *testing.T) {
	var r Report
	err := r.leaveOut(t.Context(), "the run", memory.Require(math.Inf(1), "the state", "take fewer nodes"))
	if want := "left out the run: the state needs more than 1024 EiB of memory"; err != nil || r.Notes[0] != want {
		t.Errorf("got %q, %v", r.Notes, err)
	}
}

func TestAHeaderIsOneWhateverItsCase(t *testing.T) {
	r := ofPlan(t, protocol(oddNames))
	r.Summary.Fact("α", "0.5")
	r.Summary.Table("Node", "value")
	if page := pageOf(t, r); !strings.Contains(page, "<td>α</td>") || !strings.Contains(page, "<th>Node</th>") {
		t.Error("a fact and a header are confused")
	}
}

func TestPaperFigureIsCurrent(t *testing.T) {
	r := &Report{Protocol: config("paper-figure.yaml")}
	var drawn bytes.Buffer
	if err := r.WriteFigure(t.Context(), &drawn, "values", figure.SVG); err != nil {
		t.Fatal(err)
	}
	if kept := must(os.ReadFile("../../../docs/img/paper-figure.svg")); !bytes.Equal(bytes.ReplaceAll(kept, []byte("\r"), nil), drawn.Bytes()) {
		t.Error("stale; run: go run ./cmd/qgossip ideal configs/paper-figure.yaml --plot docs/img/paper-figure.svg")
	}
	// As the paper says of its figure: the mean stays, and after a step at most three values differ.
	for _, w := range r.pick(mean, ideal)[1:] {
		values := r.pick(expectation, ideal).atStep(w.step).series(byItem, dashed).Y
		if slices.Sort(values); !(math.Abs(w.value) <= 1e-15) || len(slices.Compact(values)) > 3 {
			t.Errorf("after step %d the mean is %g, of %v", w.step, w.value, values)
		}
	}
}
