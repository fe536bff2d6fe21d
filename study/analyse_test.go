package study_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/study"
	"github.com/qgossip/qgossip/verify"
)

const manyShots = 1_000_000_000

var (
	fourDepths = study.Design{Steps: []int{0, 8, 16, 24}, Shots: 1000}
	countsOnly = study.Options{NoPrediction: true}
)

func hasNote(a *study.Analysis, text string) bool {
	return slices.ContainsFunc(a.Notes, func(note string) bool { return strings.Contains(note, text) })
}

// furthest returns how far the calibrated values are from a noiseless device's, with and without their correction.
func furthest(a *study.Analysis, alpha float64) (corrected, plain float64) {
	for _, p := range a.Points {
		for node, want := range (toy{alpha: alpha}).values(p.Steps) {
			corrected, plain = max(corrected, math.Abs(p.Calibrated[node]-want)), max(plain, math.Abs(p.Calibrated[node]-p.Correction[node]-want))
		}
	}
	return corrected, plain
}

func TestReadoutErrorsAreTakenOutExactly(t *testing.T) {
	s := create(t, path5, "line-9", fourDepths)
	for _, alpha := range []float64{0.3, 0.12} { // the second is not the protocol's, and must show
		d := toy{alpha: alpha, misread: [5]float64{0.02, 0.6, 0, 0.1, 0.3}}
		d.fill(t, s, manyShots, nil)
		a := analyse(t, s, countsOnly)
		if worst, _ := furthest(a, alpha); !(worst <= 1e-6) {
			t.Errorf("α = %g: a value is off by %g", alpha, worst)
		}
		if !(math.Abs(a.Alpha.Value-alpha) <= 1e-5) || a.Alpha.Protocol != 0.3 {
			t.Errorf("α = %g was fitted as %+v", alpha, a.Alpha)
		}
		for _, p := range a.Points {
			if c := p.Conserved; !(math.Abs(p.Gain[1]-0.4) <= 1e-6) || !(math.Abs(c.Mean.Calibrated.Value-0.2) <= 1e-6) ||
				*c.Parity.Ideal != 1 || !(*c.Variance.Ideal <= 1e-12) {
				t.Errorf("after %d steps the gains are %v, and the mean %+v", p.Steps, p.Gain, c.Mean.Calibrated)
			}
		}
	}
}

func TestTheCorrectionLowersTheBiasAndKeepsAWrongAlpha(t *testing.T) {
	s := create(t, path5, "line-9", fourDepths)
	for _, alpha := range []float64{0.3, 0.22} {
		toy{alpha: alpha, loss: [5]float64{0.06, 0.03, 0.01, 0.015, 0.01}, misread: [5]float64{0.02, 0.05, 0, 0.2, 0.01}}.fill(t, s, manyShots, nil)
		a := analyse(t, s, countsOnly)
		corrected, plain := furthest(a, alpha)
		if !(corrected <= plain/2) || !(math.Abs(a.Alpha.Value-alpha) <= 0.01) {
			t.Errorf("α = %g, fitted as %g: off by %g, and by %g without the correction", alpha, a.Alpha.Value, corrected, plain)
		}
	}
}

// Two nodes differ by (1-2α)ᵏ after k steps.
func TestTwoNodesInClosedForm(t *testing.T) {
	s := create(t, "network: {nodes: 2, topology: path}\ninitial: \"01\"\nschedule: {alpha: 0.1}", "line-3", study.Design{Steps: []int{0, 2, 4}})
	for _, c := range s.Circuits {
		stay := int(manyShots * (1 + math.Pow(0.8, float64(c.Steps))) / 2)
		save(t, s, c, map[study.Role]map[string]int{
			study.Experiment: {"01": stay, "10": manyShots - stay}, study.Up: {"00": manyShots}, study.Down: {"11": manyShots},
		}[c.Role])
	}
	a := analyse(t, s, countsOnly)
	for _, rate := range []float64{a.Rate.Value, a.Rate.Protocol, *a.AsymptoticRate} {
		if !(math.Abs(rate+math.Log(0.8)) <= 1e-6) {
			t.Errorf("the rates are %+v and %g", a.Rate, *a.AsymptoticRate)
		}
	}
	// At even depths 0.9 fits as well, and the interval must admit it.
	if !(math.Abs(a.Alpha.Value-0.1) <= 1e-6 && a.Alpha.High >= 0.9) {
		t.Errorf("α is %+v", a.Alpha)
	}
	if ec := a.Consensus[2].EC; !(math.Abs(ec.Calibrated.Value-2*0.4096) <= 1e-6 && math.Abs(*ec.Ideal-2*0.4096) <= 1e-12) {
		t.Errorf("the distance to EC is %+v", ec.Calibrated)
	}
}

// The truth is what the same analysis gives with endless shots, since an interval leaves out the bias.
func TestIntervalsCover(t *testing.T) {
	const level = 0.1
	trials := 120
	if testing.Short() {
		trials = 40
	}
	s := create(t, path5, "line-9", fourDepths)
	d := toy{alpha: 0.3, loss: [5]float64{0.05, 0.03, 0.02, 0.04, 0.02}, misread: [5]float64{0.02, 0.3, 0, 0.1, 0.05}}
	o := study.Options{NoPrediction: true, Options: experiment.Options{Level: level}}
	estimates := func(a *study.Analysis) map[string][]verify.Estimate {
		all := map[string][]verify.Estimate{"alpha": {a.Alpha.Estimate}, "rate": {a.Rate.Estimate}}
		for i, p := range a.Points[1:] {
			for node, value := range p.Calibrated {
				all["calibrated"] = append(all["calibrated"], verify.Estimate{Value: value, Low: p.Low[node], High: p.High[node]})
				all["measured"] = append(all["measured"], verify.Estimate{Value: p.Measured[node], Low: p.MeasuredLow[node], High: p.MeasuredHigh[node]})
			}
			for name, e := range map[string]*verify.Estimate{
				"mean": p.Conserved.Mean.Calibrated, "raw mean": p.Conserved.Mean.Measured, "parity": p.Conserved.Parity.Measured,
				"variance": p.Conserved.Variance.Measured, "ec": a.Consensus[i+1].EC.Calibrated,
			} {
				all[name] = append(all[name], *e)
			}
		}
		return all
	}
	d.fill(t, s, manyShots, nil)
	truth, random := estimates(analyse(t, s, o)), rand.New(rand.NewPCG(1, 2))
	misses := map[string]float64{}
	for range trials {
		d.fill(t, s, 1000, random)
		for name, found := range estimates(analyse(t, s, o)) {
			for i, e := range found {
				if want := truth[name][i].Value; !(e.Low <= want && want <= e.High) {
					misses[name]++
				}
			}
		}
	}
	for name, all := range truth {
		tries := float64(trials * len(all))
		share, slack := misses[name]/tries, 3.5*math.Sqrt(level*(1-level)/tries)
		t.Logf("%s: %.3f missed", name, share)
		// The distance to EC picks its nodes after the fact, and its interval is wider than it need be.
		if share > level+slack || share < level-slack-0.02 && name != "ec" {
			t.Errorf("%s: %.3f of the intervals miss, at the level %g", name, share, level)
		}
	}
}

func TestALowGainGivesNoNumber(t *testing.T) {
	s := create(t, path5, "line-9", fourDepths)
	toy{alpha: 0.3, misread: [5]float64{2: 0.95}}.fill(t, s, manyShots, nil)
	a := analyse(t, s, countsOnly)
	p := a.Points[1]
	if !slices.Equal(p.GainTooLow, []int{2}) || !math.IsNaN(p.Calibrated[2]+p.Low[2]) || math.IsNaN(p.Calibrated[1]) || !hasNote(a, "gain is too low") {
		t.Errorf("got %v, with the notes %q", p.Calibrated, a.Notes)
	}
	if text := string(must(json.Marshal(p.Calibrated))); strings.Split(text, ",")[2] != "null" {
		t.Errorf("the JSON is %s", text)
	}
	// Few shots cannot fix a gain at all.
	toy{alpha: 0.3, misread: [5]float64{0.6, 0.6, 0.6, 0.6, 0.6}}.fill(t, s, 10, rand.New(rand.NewPCG(1, 1)))
	if a := analyse(t, s, countsOnly); a.CalibratedError != nil || a.Alpha != nil || a.MeasuredError == nil {
		t.Errorf("ten shots gave %+v", a)
	}
}

func TestAnyResultMayBeMissing(t *testing.T) {
	s := create(t, path5, "line-9", study.Design{Steps: []int{0, 8}, Bases: []string{"z", "x"}})
	random := rand.New(rand.NewPCG(3, 4))
	for range 25 {
		toy{alpha: 0.3, loss: [5]float64{0.02, 0.02, 0.02}}.fill(t, s, 300, random)
		missing := []string{}
		for _, c := range s.Circuits {
			if random.IntN(3) == 0 {
				missing = append(missing, c.Name)
				_ = os.Remove(s.ResultPath(c, false))
			}
		}
		a := analyse(t, s, study.Options{NoPrediction: len(missing) > 3})
		if !slices.Equal(a.Missing, missing) || len(a.Points) != 4 {
			t.Fatalf("%v are missing, and %v are named", missing, a.Missing)
		}
		for i, p := range a.Points {
			whole := !slices.ContainsFunc(s.Circuits[3*i:3*i+3], func(c study.Circuit) bool { return slices.Contains(missing, c.Name) })
			if (p.Calibrated != nil) != whole || p.Ideal == nil {
				t.Errorf("without %v, point %d has %v", missing, i, p.Calibrated)
			}
		}
	}
}

func TestMistakesThatNoFileShowsAreNoted(t *testing.T) {
	s := create(t, path5, "line-9", fourDepths)
	toy{alpha: 0.3, loss: [5]float64{0.05, 0.05, 0.05, 0.05, 0.05}}.fill(t, s, 1000, rand.New(rand.NewPCG(1, 1)))
	if a := analyse(t, s, countsOnly); len(a.Notes) > 0 {
		t.Errorf("right results have the notes %q", a.Notes)
	}
	if a := analyse(t, s, study.Options{NoPrediction: true, BitOrder: "right"}); !hasNote(a, "--bit-order") {
		t.Errorf("reversed bits have the notes %q", a.Notes)
	}
	text := func(i int) string { return string(must(os.ReadFile(s.ResultPath(s.Circuits[i], false)))) }
	up, down := text(4), text(5)
	write(t, s.ResultPath(s.Circuits[4], false), down)
	write(t, s.ResultPath(s.Circuits[5], false), up)
	write(t, s.ResultPath(s.Circuits[9], false), text(6))
	write(t, s.ResultPath(study.Circuit{Name: "z-8"}, false), up)
	a := analyse(t, s, countsOnly)
	for _, want := range []string{"z-0008: the references read the wrong way round", "z-0024: the counts are exactly those", "named after no circuit: z-8.json"} {
		if !hasNote(a, want) {
			t.Errorf("the notes %q lack %q", a.Notes, want)
		}
	}
}

func TestAnotherCircuitsResultIsRefused(t *testing.T) {
	s := create(t, "network: {nodes: 2, topology: path}\ninitial: \"10\"\nschedule: {alpha: 0.3}", "rigetti", study.Design{Steps: []int{1, 2}, Shots: 10})
	c := s.Circuits[0]
	ours := func(keys string) string { return `{` + keys + `, "bit_order": "left", "counts": {"10": 10}}` }
	brakets := func(of study.Circuit, qubits []int) string {
		program := must(json.Marshal(string(must(os.ReadFile(s.Dir + "/" + of.File)))))
		return fmt.Sprintf(`{"measuredQubits": %s, "measurementCounts": {"10": 10}, "additionalMetadata": {"action": {"source": %s}}}`, must(json.Marshal(qubits)), program)
	}
	for text, want := range map[string]string{
		ours(`"circuit": "z-0001"`):                      "",
		ours(`"name": "circuit-42"`):                     "",
		ours(`"sha256": "` + c.SHA256 + `"`):             "",
		`{"01": 0.3, "10": 0.7}`:                         "",
		brakets(c, c.Outputs):                            "",
		ours(`"circuit": "z-0001-up"`):                   "it names z-0001-up",
		ours(`"name": "circuits/x-0100.qasm"`):           "it names x-0100",
		ours(`"sha256": "` + s.Circuits[1].SHA256 + `"`): "sha256",
		brakets(s.Circuits[2], c.Outputs):                "other gates",
		brakets(s.Circuits[3], c.Outputs):                "other gates",
		brakets(c, []int{100, 101}):                      "measures qubit",
		`{"bit_order": "left", "counts": {"101": 10}}`:   "3 bits",
		`{"counts": `:                                    "z-0001.json",
	} {
		write(t, s.ResultPath(c, false), text)
		if _, err := s.Analyse(t.Context(), countsOnly); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%.120s: got %v, want %q", text, err, want)
		}
	}
}

func TestARehearsalFollowsTheModel(t *testing.T) {
	s := create(t, strings.Replace(path5, "11000", "1+0-r", 1), "ibm-heron", study.Design{Steps: []int{0, 6, 12}, Bases: []string{"x", "y", "z"}, Shots: 2000})
	var texts []string
	for _, threads := range []int{1, 3} {
		o := experiment.Options{Threads: threads}
		if err := s.Rehearse(t.Context(), o); err != nil {
			t.Fatal(err)
		}
		texts = append(texts, string(must(json.Marshal(analyse(t, s, study.Options{Options: o, Rehearsal: true, NoPrediction: true})))))
	}
	if texts[0] != texts[1] {
		t.Error("the analysis depends on the threads")
	}
	a := analyse(t, s, study.Options{Rehearsal: true, Options: experiment.Options{Level: 1e-4}})
	for _, p := range a.Points {
		for node, ideal := range p.Ideal {
			if !(p.MeasuredLow[node] <= p.Predicted[node] && p.Predicted[node] <= p.MeasuredHigh[node]) ||
				!(p.Low[node]-*p.ModelBias <= ideal && ideal <= p.High[node]+*p.ModelBias) || !(*p.Bias <= 0.06) {
				t.Errorf("node %d in %+v", node, p)
			}
		}
	}
	if hasNote(a, "more than its interval") {
		t.Errorf("the model's own counts gave %q", a.Notes)
	}
	if !a.Rehearsal || a.Consensus[2].RSC.Calibrated == nil || slices.ContainsFunc(a.Entanglement, func(e study.Entanglement) bool { return e.Shown }) {
		t.Errorf("a product state gave %+v and %+v", a.Consensus, a.Entanglement)
	}
}

func TestABellPairIsCarriedOnlyByTheSteps(t *testing.T) {
	const bell = "network: {edges: [[1, 2]], nodes: 3}\ninitial: {amplitudes: [0.7071067811865476, 0, 0, 0, 0, 0, 0.7071067811865476, 0]}\nschedule: {alpha: 0.8}"
	s := create(t, bell, "line-6", study.Design{Steps: []int{0, 1}, Bases: []string{"x", "y", "z"}})
	if err := s.Rehearse(t.Context(), experiment.Options{}); err != nil {
		t.Fatal(err)
	}
	a := analyse(t, s, study.Options{Rehearsal: true, NoPrediction: true, Correlators: true})
	before, after := a.Entanglement[0], a.Entanglement[1]
	if !before.Shown || len(before.Carried) != 0 || fmt.Sprint(after.Carried) != "[[0 2]]" || !hasNote(a, "not the errors of preparing") {
		t.Errorf("got %+v and then %+v", before, after)
	}
	if last := a.Points[5]; !(math.Abs(last.IdealCorrelators[0][2]-0.8) <= 1e-9 && math.Abs(last.Values[0][2]-0.8) <= 0.12) {
		t.Errorf("⟨ZZ⟩ is %v, and ideally %v", last.Values, last.IdealCorrelators)
	}
}

func TestTradingNamesCarriesNothing(t *testing.T) {
	const bell = "network: {edges: [[1, 2]], nodes: 3}\ninitial: {amplitudes: [1, 0, 0, 0, 0, 0, 1, 0]}\nschedule: {alpha: 1}"
	s := create(t, bell, "line-6", study.Design{Steps: []int{1}, Bases: []string{"x", "z"}, Shots: 500})
	if err := s.Rehearse(t.Context(), experiment.Options{}); err != nil {
		t.Fatal(err)
	}
	e := analyse(t, s, study.Options{Rehearsal: true, NoPrediction: true}).Entanglement[0]
	if pair := e.Witnesses[len(e.Witnesses)-1]; !pair.Shown || fmt.Sprint(pair.Nodes) != "[0 2]" || len(e.Carried) != 0 {
		t.Errorf("a step without a gate gave %+v", e)
	}
}

func TestLocalOperationsTakeNoReferences(t *testing.T) {
	s := create(t, "network: {nodes: 2, topology: path}\ninitial: \"00\"\nschedule: {alpha: 0.5}\nlocal: [{nodes: [0], reset: \"1\"}]", "line-5", study.Design{Rounds: []int{0, 1, 2}})
	if err := s.Rehearse(t.Context(), experiment.Options{}); err != nil {
		t.Fatal(err)
	}
	a := analyse(t, s, study.Options{Rehearsal: true})
	last := a.Points[2]
	if len(s.Circuits) != 3 || last.Calibrated != nil || last.Conserved != nil || a.Alpha != nil || !hasNote(a, "references do not apply") {
		t.Errorf("%d circuits gave %+v", len(s.Circuits), a)
	}
	if !(math.Abs(last.Ideal[0]+1)+math.Abs(last.Ideal[1]) <= 1e-12 && *a.MeasuredError <= 0.08) {
		t.Errorf("measured %v, and ideally %v", last.Measured, last.Ideal)
	}
	if smc := a.Consensus[2].SMC; smc.Ideal != nil || !hasNote(a, "distance to SMC in z") {
		t.Errorf("SMC is %+v, with the notes %q", smc, a.Notes)
	}
}

func TestAResultExchangedWithItsReferenceIsNoted(t *testing.T) {
	s := create(t, path5, "line-9", study.Design{Steps: []int{12}})
	toy{alpha: 0.3}.fill(t, s, 4000, nil)
	const note = "z-0012: a calibrated value is far past ±1"
	if a := analyse(t, s, countsOnly); hasNote(a, note) {
		t.Errorf("right results gave %q", a.Notes)
	}
	own, down := s.ResultPath(s.Circuits[0], false), s.ResultPath(s.Circuits[2], false)
	ownText, downText := must(os.ReadFile(own)), must(os.ReadFile(down))
	write(t, own, string(downText))
	write(t, down, string(ownText))
	if a := analyse(t, s, countsOnly); !hasNote(a, note) {
		t.Errorf("exchanged results gave %q", a.Notes)
	}
}
