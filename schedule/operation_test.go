package schedule

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/internal/linalg"
)

const everyLocalOperation = `
network: {nodes: 3, topology: path}
initial: {default: "0", nodes: {0: "1", 2: {bloch: [0, 0.5, 0]}}}
schedule: {rounds: 2}
local:
  - {nodes: [0], reset: "+", p: 0.5}
  - {nodes: all, rotate: z, angle: -3*pi/4}
  - {nodes: 2, measure: {bloch: [3, 0, 4]}}
`

const continuousRates = `
network: {edges: [[0, 1], {nodes: [1, 2], weight: 3}]}
initial: "100"
schedule: {kind: continuous, time: 1.5, rounds: 20}
local: [{nodes: [0], reset: 0, rate: 2}, {nodes: [1], rotate: x, rate: -4}]
`

// outline writes an exchange as its nodes, and a local operation as its action's letter and its node.
func outline(steps []Step) string {
	words := make([]string, len(steps))
	for i, s := range steps {
		if s.Kind == OneNode {
			words[i] = fmt.Sprint(map[Action]string{Reset: "s", Rotate: "r", Measure: "m"}[s.Operation.Action], s.Nodes[0])
		} else {
			words[i] = fmt.Sprintf("%d%d", s.Nodes[0], s.Nodes[1])
		}
	}
	return strings.Join(words, " ")
}

func TestLocalOperationsFollowWholeRounds(t *testing.T) {
	p := parse(t, everyLocalOperation)
	want := []Operation{{Reset, [3]float64{1, 0, 0}, 0, 0.5}, {Rotate, [3]float64{0, 0, 1}, -0.75 * math.Pi, 0}, {Measure, [3]float64{0.6, 0, 0.8}, 0, 1}}
	for i, local := range p.Local {
		if local.Operation != want[i] {
			t.Errorf("read %v, want %v", local.Operation, want[i])
		}
	}
	const local = "s0 r0 r1 r2 m2"
	matching := parse(t, "{network: {nodes: 4, topology: path}, initial: 0, schedule: {kind: matching}, local: [{nodes: 3, reset: -}]}")
	alone := parse(t, "{network: {nodes: 1}, initial: 0, schedule: {rounds: 2}, local: [{nodes: all, measure: x}]}")
	for _, c := range []struct {
		p       *Protocol
		want    string
		counted int
	}{
		{p, "01 12 " + local + " 01 12 " + local, 4},
		{p.WithSteps(0), "", 0},
		{p.WithSteps(1), "01", 1},
		{p.WithSteps(2), "01 12 " + local, 2},
		{p.WithSteps(3), "01 12 " + local + " 01", 3},
		{matching.WithRounds(3), "01 23 s3 12 s3 01 23 s3", 5},
		{matching.WithSteps(3), "01 23 s3 12 s3", 3},
		{matching.WithSteps(4), "01 23 s3 12 s3 01", 4},
		{alone, "m0 m0", 0},
	} {
		steps := expand(t, c.p)
		if w, _ := c.p.Walk(); outline(steps) != c.want || CountSteps(steps) != c.counted || w.Length != c.counted {
			t.Errorf("got %q, counted as %d; want %q and %d", outline(steps), w.Length, c.want, c.counted)
		}
	}
	if warnings := p.WithSteps(1).Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "never happen") {
		t.Errorf("warnings %q", warnings)
	}
}

func TestContinuousSlices(t *testing.T) {
	p := parse(t, continuousRates)
	const dt = 1.5 / 20
	for _, c := range []struct {
		p    *Protocol
		time float64
	}{{p, 1.5}, {p.WithRounds(40), 3}, {p.WithSteps(5), 2.5 * dt}} {
		s := expand(t, c.p)
		got := []float64{s[0].Alpha(), s[1].Alpha(), s[2].Operation.P, s[3].Operation.Angle, c.p.Time()}
		for i, want := range []float64{(1 - math.Exp(-2*dt)) / 2, (1 - math.Exp(-6*dt)) / 2, 1 - math.Exp(-2*dt), -4 * dt, c.time} {
			if !(math.Abs(got[i]-want) <= 1e-15) {
				t.Errorf("value %d is %v, want %v", i, got[i], want)
			}
		}
	}
	if finer := p.Resliced(7); finer.Time() != 1.5 || finer.Schedule.Slice != 1.5/7 || len(p.Warnings()) > 0 {
		t.Errorf("resliced to %+v, with warnings %q", finer.Schedule, p.Warnings())
	}
}

func TestKrausOperatorsActAsDefined(t *testing.T) {
	state := func(v [3]float64) linalg.Matrix {
		return linalg.Of(complex(1+v[2], 0)/2, complex(v[0], -v[1])/2, complex(v[0], v[1])/2, complex(1-v[2], 0)/2)
	}
	before := [3]float64{0.1, 0.2, -0.6}
	for operation, after := range map[Operation][3]float64{
		{Reset, [3]float64{0, -0.6, 0.8}, 0, 1}:       {0, -0.6, 0.8},
		{Reset, [3]float64{-0.3, 0.4, -0.2}, 0, 0.5}:  {-0.1, 0.3, -0.4},
		{Reset, [3]float64{}, 0, 0.5}:                 {0.05, 0.1, -0.3},
		{Rotate, [3]float64{0, 0, 1}, math.Pi / 2, 0}: {-0.2, 0.1, -0.6},
		{Measure, [3]float64{0, 1, 0}, 0, 0.25}:       {0.075, 0.2, -0.45},
	} {
		sum := linalg.Zero(2)
		for _, k := range operation.Kraus() {
			sum = linalg.Add(sum, linalg.Mul(k, linalg.Mul(state(before), linalg.Dagger(k))))
		}
		if !(linalg.MaxDifference(sum, state(after)) <= 1e-15) {
			t.Errorf("%v gives %v, want the Bloch vector %v", operation, sum.Data, after)
		}
	}
}

func TestADefaultStateKeepsItsExceptionsAtAnySize(t *testing.T) {
	zero, one := Local{Bloch: letters["0"]}, Local{Bloch: letters["1"]}
	p := parse(t, "{network: {nodes: [a, b], topology: path}, initial: {default: 0, nodes: {b: 1}}, local: [{nodes: all, measure: z}]}")
	larger, err := p.Resize(4)
	if err != nil || !slices.Equal(larger.Initial.Locals, []Local{zero, one, zero, zero}) || len(larger.LocalSteps()) != 4 {
		t.Fatalf("got %+v, %v", larger, err)
	}
	if _, err := p.Resize(1); err == nil || !strings.Contains(err.Error(), "marks node 1") {
		t.Errorf("got %v", err)
	}
	p.Initial.Locals = []Local{one, zero}
	if changed, _ := p.Resize(4); !slices.Equal(changed.Initial.Locals, []Local{one, zero, one, zero}) {
		t.Errorf("a state changed in code grows to %v", changed.Initial.Locals)
	}
	p = parse(t, "{network: {nodes: 3, topology: path}, initial: 0, local: [{nodes: 2, measure: z}]}")
	if _, err := p.Resize(2); err == nil || !strings.Contains(err.Error(), "there is no node 2") {
		t.Errorf("got %v", err)
	}
}

func TestTheHashSeesEveryNewKey(t *testing.T) {
	seen := map[string]string{}
	for text, edits := range map[string][]string{
		everyLocalOperation: {"", "", "p: 0.5", "p: 0.4", "[0]", "[1]", `"+"`, "r", "all", "[0, 1, 2]", "-3*", "3*", "rotate: z", "rotate: y",
			`{default: "0", nodes: {0: "1", 2: {bloch: [0, 0.5, 0]}}}`, "[1, 0, {bloch: [0, 0.5, 0]}]"},
		continuousRates: {"", "", "1.5", "1.6", "rate: 2", "rate: 3", "reset: 0", "measure: z"},
	} {
		for pair := range slices.Chunk(edits, 2) {
			changed := strings.Replace(text, pair[0], pair[1], 1)
			hash := parse(t, changed).Hash()
			if other, taken := seen[hash]; taken {
				t.Errorf("one hash for\n%s\nand\n%s", other, changed)
			}
			seen[hash] = changed
		}
	}
}

func TestFaultsInTheNewKeys(t *testing.T) {
	discrete := func(from, to string) string { return strings.Replace(everyLocalOperation, from, to, 1) }
	continuous := func(from, to string) string { return strings.Replace(continuousRates, from, to, 1) }
	for text, want := range map[string]string{
		discrete("p: 0.5", "p: 1.5"):       "6:5: the probability 1.5 is outside",
		discrete("p: 0.5", "rate: 1"):      `reset takes "p" and not "rate"`,
		discrete("angle: -3*pi/4", "p: 1"): `rotate takes "angle" and not "p"`,
		discrete(", angle: -3*pi/4", ""):   `the key "angle" is missing`,
		discrete("[0]", "[0, 0]"):          "node 0 is listed twice",
		discrete("[0]", "[3]"):             "there is no node 3",
		"{network: {nodes: [all, b]}, initial: 0, local: [{nodes: all, reset: 1}]}": "could be every node, or the one of that name",
		discrete("[0]", "[]"):                        "has no nodes",
		discrete(`reset: "+", `, ""):                 "needs one of reset, rotate and measure",
		discrete(`"+"`, "x"):                         "is not the state of a node",
		discrete("3, 0, 4", "0, 0, 0"):               "the axis is zero",
		discrete("path", "path, dimension: 3"):       "local operations act on qubits",
		discrete(`default: "0", `, ""):               "exceptions to a default",
		discrete("2: {", "0.0: {"):                   "is listed twice",
		discrete("2: {", "-1: {"):                    "there is no node -1",
		discrete("rounds: 2", "rounds: 2, time: 1"):  `a cyclic schedule takes no "time"`,
		continuous("rate: 2", "p: 0.5"):              `reset takes "rate" and not "p"`,
		continuous("rate: 2", "rate: -2"):            "the rate -2 is negative",
		continuous(", rate: 2", ""):                  `the key "rate" is missing`,
		continuous("rounds: 20", "steps: 20"):        `takes no "steps"`,
		continuous("rounds: 20", "rounds: 0"):        "1 round or more",
		continuous("time: 1.5", "time: -1"):          "the time is negative",
		continuous("weight: 3", "alpha: 0.3"):        "an edge has its own alpha",
		continuous("rounds: 20", "rounds: 10000000"): "more than the limit",
	} {
		if _, err := Parse("p.yaml", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
}
