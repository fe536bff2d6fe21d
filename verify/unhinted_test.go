package verify_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
	"github.com/qgossip/qgossip/verify/internal/reading"
)

// unhinted compiles a circuit, drops its comments, and moves the layout into options.
func unhinted(t testing.TB, p *schedule.Protocol, o compile.Options) (*trial, verify.Options) {
	t.Helper()
	tr := newTrial(p, parse(t, emitted(t, p, o)))
	tr.Comments = nil
	return tr, verify.Options{Inputs: tr.inputs, Outputs: tr.outputs}
}

func requireProvedByLifetimes(t *testing.T, p *schedule.Protocol, o compile.Options) {
	t.Helper()
	tr, options := unhinted(t, p, o)
	if proof := prove(t, p, tr.Circuit, options); proof.Verdict != verify.Equal || proof.Method != verify.ByLifetimes || !(proof.DiamondBound < 1e-10) {
		t.Errorf("bare=%t: %+v", o.Bare, proof)
	}
}

// chips covers every gadget and mixture, and every family of devices, with room for a dozen nodes.
func chips(t testing.TB) []target {
	heron := open(t, "ibm-heron")
	return []target{
		{"heron", compile.Options{Device: heron}},
		{"eagle", compile.Options{Device: open(t, "ibm-eagle")}},
		{"fredkin", compile.Options{Device: heron, Gadget: compile.Fredkin}},
		{"feedforward", compile.Options{Device: heron, Gadget: compile.FeedForward}},
		{"purify", compile.Options{Device: heron, Gadget: compile.Fredkin, Mixture: compile.MixturePurify}},
		{"fresh", compile.Options{Device: heron, Gadget: compile.Fredkin, Mixture: compile.MixtureNone, Ancillas: compile.AncillasFresh}},
		{"iqm", compile.Options{Device: open(t, "iqm")}},
		{"rigetti", compile.Options{Device: open(t, "rigetti")}},
		{"quantinuum", compile.Options{Device: open(t, "quantinuum")}},
		{"no device", compile.Options{Gadget: compile.Compact}},
	}
}

func TestCompiledCircuitsAreProvedWithoutHints(t *testing.T) {
	networks := [][2]string{
		{"nodes: 12, topology: ring", "alpha: 0.3, rounds: 2"},
		{"topology: grid, rows: 3, cols: 4", "alpha: 0.5, rounds: 2"},
		{"nodes: 6, topology: complete", "kind: random, alpha: 0.5, steps: 40"},
		{"nodes: 6, topology: star", "kind: random, alpha: 0.8, steps: 20"},
	}
	for i, chip := range some(chips(t)) {
		for j, network := range networks {
			t.Run(chip.name+"/"+network[0], func(t *testing.T) {
				initial, observable := []string{`"10"`, `"+r1"`, `"0"`}[(i+j)%3], "observable: "+[]string{"z", "x", "y"}[i%3]
				for _, chip.Bare = range []bool{true, false} {
					requireProvedByLifetimes(t, protocol(t, network[0], initial, network[1], observable), chip.Options)
				}
			})
		}
	}
}

func TestOtherStepsAndStatesAreProvedWithoutHints(t *testing.T) {
	const path, exchanges = "nodes: 10, topology: path", "alpha: 0.3, rounds: 2"
	for _, c := range some([][4]string{
		{path, "ghz", exchanges, "observable: x"},
		{path, "ghz", exchanges, "observable: z"},
		{path, "w", exchanges, "observable: y"},
		{"nodes: 12, topology: ring", "ghz", exchanges},
		{"nodes: 12, topology: ring", "w", exchanges},
		{path, "{default: {bloch: [0.3, 0, 0.4]}, nodes: {0: 1}}", exchanges},
		{"nodes: 6, topology: path, dimension: 3", `"21"`, exchanges},
		{"nodes: 4, topology: path, dimension: 4", `"3+"`, "rounds: 2"},
		{"nodes: 4, topology: ring", `"1+"`, "kind: synchronous, steps: 3"},
		{cycle, `"1"`, "steps: 6"},
		{path, `"10"`, "alpha: 1e-5, rounds: 2"},
		{path, `"10"`, "alpha: 1, rounds: 2"},
		{"nodes: 2, topology: path", `"10"`, "alpha: 0.01, steps: 300"},
	}) {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			for _, bare := range []bool{true, false} {
				requireProvedByLifetimes(t, protocol(t, c[0], c[1], c[2], c[3]), compile.Options{Device: open(t, "ibm-heron"), Bare: bare})
			}
		})
	}
}

func TestLocalOperationsAreProvedWithoutHintsAtAnySize(t *testing.T) {
	all := []string{"{nodes: 0, reset: +, p: 0.5}, {nodes: all, rotate: z, angle: 0.1}, {nodes: 2, measure: x, p: 0.1}, {nodes: 3, reset: 1}"}
	for _, operation := range localOperations {
		all = append(all, "{nodes: [0, 5], "+operation+"}", "{nodes: all, "+operation+"}")
	}
	for i, local := range some(all) {
		for _, chip := range []target{chips(t)[0], chips(t)[6+i%2*2]} {
			t.Run(chip.name+"/"+local, func(t *testing.T) {
				p := protocol(t, "nodes: 14, topology: path", `"10"`, "alpha: 0.3, rounds: 2", "local: ["+local+"]", "observable: "+[]string{"z", "x"}[i%2])
				for _, chip.Bare = range []bool{true, false} {
					requireProvedByLifetimes(t, p, chip.Options)
				}
			})
		}
	}
}

// bridged rewrites each CZ as four CX gates through a bystander, or after a swap with one that is then undone.
func bridged(c *circuit.Circuit, random *rand.Rand) {
	used, ops := c.UsedQubits(), c.Ops
	c.Ops = nil
	for _, op := range ops {
		middle := used[random.IntN(len(used))]
		if op.Gate != circuit.CZ || op.If != nil || middle == op.Qubits[0] || middle == op.Qubits[1] {
			c.Add(op)
			continue
		}
		a, b := op.Qubits[0], op.Qubits[1]
		there, onward, back := circuit.CX.On(a, middle), circuit.CX.On(middle, b), circuit.CX.On(middle, a)
		if random.IntN(2) == 0 {
			c.Add(circuit.H.On(b), there, onward, there, onward, circuit.H.On(b))
		} else {
			c.Add(there, back, there, circuit.CZ.On(middle, b), back, there, back)
		}
	}
}

func TestSwapsAndBridgesWithinStepsAreSeenThrough(t *testing.T) {
	p, random := protocol(t, "nodes: 20, topology: ring", `"+0"`, "alpha: 0.3, rounds: 2"), rand.New(rand.NewPCG(4, 4))
	for _, bare := range []bool{true, false} {
		tr, o := unhinted(t, p, compile.Options{Gadget: compile.Compact, Bare: bare})
		bridged(tr.Circuit, random)
		shuffle(tr.Circuit, random)
		if proof := prove(t, p, tr.Circuit, o); proof.Verdict != verify.Equal {
			t.Errorf("bare=%t: %+v", bare, proof)
		}
	}
}

// An optimiser cancels the last gate of a step with the first of its repeat, however many steps use the ancilla between them.
func TestRepeatedStepsMayHaveRunTogether(t *testing.T) {
	p := protocol(t, "nodes: 20, topology: path", `"10"`, "kind: random, alpha: 0.3, steps: 120")
	c := plain(t, p, 1, styles["toffoli"])
	last, cancelled := map[int]int{}, map[int]bool{}
	for i, op := range c.Ops {
		if op.Gate == circuit.CX {
			if before, known := last[op.Qubits[0]]; known && before == last[op.Qubits[1]] && c.Ops[before].Gate == circuit.CX {
				cancelled[before], cancelled[i] = true, true
			}
		}
		for _, q := range op.Qubits {
			last[q] = i
		}
	}
	for _, at := range slices.Backward(slices.Sorted(maps.Keys(cancelled))) {
		drop(c, at, nil)
	}
	if proof := prove(t, p, c, verify.Options{}); proof.Verdict != verify.Equal || len(cancelled) < 20 {
		t.Errorf("with %d gates cancelled: %+v", len(cancelled), proof)
	}
}

// asWritten is what the judge can say of a circuit without hints: its whole channel if it is bare, and else its bits.
func (tr *trial) asWritten() float64 {
	if tr.measured {
		return gap(tr.ends(nil, nil, true))
	}
	seen, _ := tr.gaps()
	return seen
}

func TestMutatedCircuitsWithoutHintsGetNoWrongVerdict(t *testing.T) {
	tally := map[string]int{}
	for i, target := range some(targets(t)) {
		for _, target.Bare = range []bool{true, false} {
			p := protocol(t, "nodes: 3, topology: ring", []string{`"100"`, `"+r1"`}[i%2], []string{"alpha: 0.3, steps: 3", "steps: 2"}[i/2%2], "observable: "+[]string{"z", "x", "y"}[i%3])
			tr, o := unhinted(t, p, target.Options)
			original, random := tr.Circuit, rand.New(rand.NewPCG(uint64(i), 11))
			if tr.steps, tr.owed = 0, nil; i%3 == 1 {
				bridged(original, random)
			}
			for _, m := range mutations {
				if tr.Circuit, _ = mutate(original, m.change, random); tr.Circuit == nil {
					continue
				}
				proof, seen := prove(t, p, tr.Circuit, o), tr.asWritten()
				if !(proof.DiamondBound+same >= seen) {
					t.Errorf("%s, %s: %s within %g, but it has changed by %g", target.name, m.name, proof.Verdict, proof.DiamondBound, seen)
				}
				if w := proof.Witness; w != nil && (!tr.measured || w.Input == nil && w.OnBits) && proof.Measured == tr.measured && proof.Prepared == tr.measured {
					tr.confirm(t, w)
				}
				tally[fmt.Sprint(seen > same, " ", proof.Verdict)]++
			}
		}
	}
	if tally["true different"] < 10*max(2, tally["true undecided"]) || tally["false equal"] < 5 {
		t.Errorf("too few mutations were decided: %v", tally)
	}
}

func TestALargeCircuitWithoutHintsIsRefuted(t *testing.T) {
	tally := map[verify.Verdict]int{}
	p, random := protocol(t, "nodes: 32, topology: ring", `"1+0r"`, "alpha: 0.3, rounds: 3"), rand.New(rand.NewPCG(5, 5))
	for _, bare := range []bool{true, false} {
		tr, o := unhinted(t, p, compile.Options{Device: open(t, "ibm-heron"), Bare: bare})
		for range 2 * rounds(2) {
			// No CZ of a compiled circuit is needless, and neither is a pulse just before one.
			changed, at := mutate(tr.Circuit, func(c *circuit.Circuit, at int, random *rand.Rand) bool {
				op := c.Ops[at]
				return op.Gate == circuit.CZ && (at%2 == 0 && drop(c, at, random) || at%2 == 1 && insert(c, at, circuit.RY.On(op.Qubits[0]).With(0.01)))
			}, random)
			proof := prove(t, p, changed, o)
			if tally[proof.Verdict]++; proof.Verdict != verify.Different {
				t.Logf("bare=%t, line %d: %+v", bare, tr.Ops[at].Line, proof)
			}
		}
	}
	if tally[verify.Equal] > 0 || tally[verify.Different] < 3*tally[verify.Undecided] {
		t.Errorf("the verdicts are %v", tally)
	}
}

func BenchmarkUnhinted(b *testing.B) {
	for _, count := range []int{20, 200} {
		p := protocol(b, "nodes: 60, topology: path", `"10"`, fmt.Sprintf("alpha: 0.3, rounds: %d", count))
		b.Run(fmt.Sprintf("steps=%d", 59*count), func(b *testing.B) {
			tr, o := unhinted(b, p, compile.Options{Device: open(b, "ibm-heron")})
			benchmarkProof(b, p, tr.Circuit, o)
		})
	}
	b.Run("literal", func(b *testing.B) {
		p := protocol(b, "nodes: 1001, topology: path", `"0"`, "alpha: 0.3, rounds: 100")
		benchmarkProof(b, p, plain(b, p, 1, resetAfter), verify.Options{})
	})
}

func TestWrongOutputsAreToldWhereTheNodesEnd(t *testing.T) {
	p := protocol(t, "nodes: 12, topology: ring", `"10"`, "alpha: 0.3, rounds: 2")
	tr, o := unhinted(t, p, compile.Options{Device: open(t, "ibm-heron"), Bare: true})
	o.Outputs = slices.Concat([]int{150}, o.Outputs[1:])
	if proof := prove(t, p, tr.Circuit, o); proof.Verdict != verify.Different || !strings.Contains(proof.Reason, "on the qubits "+reading.List(tr.outputs)) {
		t.Errorf("the nodes end on %v: %+v", tr.outputs, proof)
	}
}

// Each swap hides a phase that the search takes for rounding, and the phases add up.
func TestTheErrorsOfSwapsAreCounted(t *testing.T) {
	const phase, swaps = 1e-9, 40
	p := protocol(t, "nodes: 14, topology: path", `"10"`, "alpha: 0.3, rounds: 1")
	c := plain(t, p, 1, resetAfter)
	for range swaps {
		c.Add(circuit.CX.On(0, 1), circuit.RZ.On(1).With(phase), circuit.CX.On(1, 0), circuit.CX.On(0, 1))
	}
	if proof := prove(t, p, c, verify.Options{}); proof.Verdict == verify.Equal {
		t.Errorf("%+v", proof)
	}
	if proof := prove(t, p, c, verify.Options{Tolerance: 1e-5}); proof.Verdict != verify.Equal || !(proof.DiamondBound >= swaps*phase) {
		t.Errorf("%+v", proof)
	}
}

func TestAHugeStepIsGivenUpWithoutASearch(t *testing.T) {
	p := protocol(t, "nodes: 20, topology: complete", `"10"`, "kind: synchronous, steps: 1")
	proof := prove(t, p, parse(t, emitted(t, p, compile.Options{})), verify.Options{})
	if proof.Verdict != verify.Undecided || !strings.Contains(proof.Reason, "190 moves on 20 nodes") {
		t.Errorf("%+v", proof)
	}
}
