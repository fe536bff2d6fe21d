package verify_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/whole"
	"github.com/qgossip/qgossip/verify/internal/witness"
)

// style writes one exchange of j and k, with the ancilla a and its bit, as a user might.
type style func(j, k, a, bit int, angle float64) []circuit.Op

func resetAfter(j, k, a, _ int, angle float64) []circuit.Op {
	return []circuit.Op{circuit.RY.On(a).With(angle), circuit.CSwap.On(a, j, k), circuit.Reset.On(a)}
}

var styles = map[string]style{
	"reset after": resetAfter,
	"reset before": func(j, k, a, _ int, angle float64) []circuit.Op {
		return []circuit.Op{circuit.Reset.On(a), circuit.RY.On(a).With(angle), circuit.CSwap.On(a, k, j)}
	},
	"toffoli": func(j, k, a, _ int, angle float64) []circuit.Op {
		return []circuit.Op{circuit.RY.On(a).With(angle), circuit.CX.On(k, j), circuit.CCX.On(a, j, k), circuit.CX.On(k, j), circuit.Reset.On(a)}
	},
	"measured": func(j, k, a, bit int, angle float64) []circuit.Op {
		swap := circuit.Swap.On(j, k)
		swap.If = &circuit.Condition{Bits: []int{bit}, Value: 1}
		return []circuit.Op{circuit.RY.On(a).With(angle), circuit.Measure.On(a).Into(bit), circuit.Reset.On(a), swap}
	},
}

// plain writes a protocol of exchanges without hints, taking the ancillas in turn.
func plain(t testing.TB, p *schedule.Protocol, ancillas int, write style) *circuit.Circuit {
	t.Helper()
	steps, err := p.Steps()
	if err != nil {
		t.Fatal(err)
	}
	c := circuit.New(p.Network.Nodes + ancillas)
	c.Registers = []circuit.Register{{Name: "coin", Size: ancillas}}
	for i, s := range steps {
		c.Add(write(s.Nodes[0], s.Nodes[1], p.Network.Nodes+i%ancillas, i%ancillas, 2*math.Asin(math.Sqrt(s.Alpha())))...)
	}
	return c
}

// shuffle interleaves the operations at random, keeping the order on each qubit and bit.
func shuffle(c *circuit.Circuit, random *rand.Rand) {
	wires := func(op circuit.Op) []int {
		all := slices.Clone(op.Qubits)
		for _, bit := range op.If.Reads() {
			all = append(all, -1-bit)
		}
		if op.Gate == circuit.Measure {
			all = append(all, -1-op.Bit)
		}
		return all
	}
	for range 100 * len(c.Ops) {
		i := random.IntN(len(c.Ops) - 1)
		if !slices.ContainsFunc(wires(c.Ops[i]), func(w int) bool { return slices.Contains(wires(c.Ops[i+1]), w) }) {
			c.Ops[i], c.Ops[i+1] = c.Ops[i+1], c.Ops[i]
		}
	}
}

func TestLifetimesFindTheBlocks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, plan := range []string{
		"kind: random, alpha: 0.3, steps: 200",
		"kind: explicit, steps: 30, sequence: [[0, 1], {nodes: [1, 2], alpha: 1}, {nodes: [2, 3], alpha: 0}, [2, 3], [2, 3], {nodes: [0, 1], alpha: 1}]",
	} {
		p := protocol(t, "nodes: 50, topology: ring", `"10"`, plan)
		for name, write := range styles {
			for _, ancillas := range some([]int{7, 1, 200}) {
				c := plain(t, p, ancillas, write)
				shuffle(c, random)
				if proof := prove(t, p, c, verify.Options{}); proof.Verdict != verify.Equal || proof.Method != verify.ByLifetimes {
					t.Errorf("%s with %d ancillas, %.12s: %+v", name, ancillas, plan, proof)
				}
			}
		}
	}
}

func TestLifetimesFollowSwapsAndMergedSteps(t *testing.T) {
	p := protocol(t, "nodes: 20, topology: ring", `"10"`, "kind: explicit, alpha: 0.25, sequence: [[0, 1], [0, 1], [0, 19]]")
	angle := func(alpha float64) float64 { return 2 * math.Asin(math.Sqrt(alpha)) }
	c := circuit.New(22).Add(resetAfter(0, 1, 20, 0, angle(0.375))...).Add(circuit.Swap.On(0, 20), circuit.Swap.On(19, 5))
	c.Add(resetAfter(20, 5, 0, 0, angle(0.25))...)
	outputs := sequence(0, 20)
	outputs[0], outputs[5], outputs[19] = 20, 19, 5
	if proof := prove(t, p, c, verify.Options{Outputs: outputs}); proof.Verdict != verify.Equal || proof.Method != verify.ByLifetimes {
		t.Errorf("%+v", proof)
	}
	if proof := prove(t, p, c, verify.Options{}); proof.Verdict != verify.Different {
		t.Errorf("with the nodes taken to stay: %+v", proof)
	}
}

func TestFaultsAreFoundWithoutHints(t *testing.T) {
	p := protocol(t, "nodes: 200, topology: ring", `"10"`, "alpha: 0.3, rounds: 3")
	for name, fault := range map[string]struct {
		change func(ops []circuit.Op) []circuit.Op
		step   int
	}{
		"a turned coin":  {func(ops []circuit.Op) []circuit.Op { ops[900] = ops[900].With(ops[900].Params[0] + 0.001); return ops }, 300},
		"a lost reset":   {func(ops []circuit.Op) []circuit.Op { return slices.Delete(ops, 902, 903) }, 300},
		"a lost step":    {func(ops []circuit.Op) []circuit.Op { return slices.Delete(ops, 900, 903) }, 300},
		"a stray phase":  {func(ops []circuit.Op) []circuit.Op { return slices.Insert(ops, 901, circuit.Z.On(100)) }, 300},
		"a short ending": {func(ops []circuit.Op) []circuit.Op { return ops[:len(ops)-3] }, 599},
		"steps in the wrong order": {func(ops []circuit.Op) []circuit.Op {
			ops[901], ops[904] = ops[904], ops[901]
			return ops
		}, 300},
	} {
		c := plain(t, p, 1, resetAfter)
		c.Ops = fault.change(c.Ops)
		if proof := prove(t, p, c, verify.Options{}); proof.Verdict != verify.Different || proof.FirstBadStep != fault.step {
			t.Errorf("%s: %+v", name, proof)
		}
	}
}

// stripped compiles a bare circuit, and moves the layout from its hints into options.
func stripped(t testing.TB, p *schedule.Protocol, o compile.Options) (*trial, verify.Options) {
	t.Helper()
	o.Bare = true
	tr := newTrial(p, parse(t, emitted(t, p, o)))
	tr.Comments = nil
	return tr, verify.Options{Inputs: tr.inputs, Outputs: tr.outputs}
}

// obscured puts a circuit of exchanges between a gate on all the qubits and its inverse.
// The gate only depends on their parity, so it commutes with the steps, but no block can be cut out.
func obscured(tr *trial) *circuit.Circuit {
	phase := func(qubits []int, angle float64) []circuit.Op {
		var gather []circuit.Op
		for _, q := range qubits[1:] {
			gather = append(gather, circuit.CX.On(q, qubits[0]))
		}
		return slices.Concat(gather, []circuit.Op{circuit.RZ.On(qubits[0]).With(angle)}, gather)
	}
	c := *tr.Circuit
	c.Ops = slices.Concat(phase(tr.inputs, 1), c.Ops, phase(tr.outputs, -1))
	return &c
}

func TestWholeChannelsDecideRoutedCircuitsWithoutHints(t *testing.T) {
	for i, name := range some([]string{"iqm", "ibm-heron", "rigetti"}) {
		p := protocol(t, "nodes: 3, topology: ring", `"1"`, "alpha: 0.3, steps: 3")
		tr, o := stripped(t, p, compile.Options{Device: open(t, name)})
		if bound := tr.wholeDistance(t); !(bound <= verify.DefaultTolerance) {
			t.Errorf("%s: the channels are %g apart", name, bound)
		}
		original, random := tr.Circuit, rand.New(rand.NewPCG(uint64(i), 3))
		for _, m := range mutations {
			if tr.Circuit, _ = mutate(original, m.change, random); tr.Circuit == nil {
				continue
			}
			proof, want := prove(t, p, tr.Circuit, o), verify.Equal
			seen, _ := tr.gaps()
			if seen > same {
				want = verify.Different
			}
			if bound := tr.wholeDistance(t); !(bound+same >= seen) {
				t.Errorf("%s, %s: the whole channel is within %g, but has changed by %g", name, m.name, bound, seen)
			}
			if proof.Verdict != want {
				t.Errorf("%s, %s: want %s, got %+v", name, m.name, want, proof)
			} else if want == verify.Different {
				tr.confirm(t, proof.Witness)
				tr.confirmGateByGate(t)
			}
		}
	}
}

func (tr *trial) claim() *ledger.Claim {
	steps, _ := tr.Steps()
	return &ledger.Claim{Protocol: tr.Protocol, Steps: steps, Circuit: tr.Circuit, Inputs: tr.inputs, Outputs: tr.outputs, Tolerance: verify.DefaultTolerance}
}

// wholeDistance runs the comparison that, in a proof, only circuits without blocks reach.
func (tr *trial) wholeDistance(t *testing.T) float64 {
	t.Helper()
	bound, err := whole.Distance(t.Context(), tr.claim(), nil, whole.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return bound
}

// confirmGateByGate checks the search that, in a proof, only larger circuits reach.
func (tr *trial) confirmGateByGate(t *testing.T) {
	t.Helper()
	if found := witness.FindInGates(t.Context(), tr.claim(), true); found == nil {
		t.Error("no witness is found gate by gate")
	} else {
		tr.confirm(t, (*verify.Witness)(found))
	}
}

func TestWholeChannelsTakeEveryKindOfStep(t *testing.T) {
	skipIfShort(t)
	for i, c := range [][2]string{
		{cycle, "steps: 3"},
		{"nodes: 3, topology: ring", "kind: synchronous, steps: 2"},
		{"nodes: 2, topology: path, dimension: 3", "alpha: 0.2, steps: 2"},
		{"nodes: 4, topology: star", "alpha: 0.2, steps: 8"},
	} {
		p := protocol(t, c[0], `"1"`, c[1])
		tr, o := stripped(t, p, compile.Options{Device: open(t, "grid-2x3")})
		if bound := tr.wholeDistance(t); !(bound <= verify.DefaultTolerance) {
			t.Errorf("%v: the channels are %g apart", c, bound)
		}
		if i > 0 {
			continue
		}
		o.Outputs[0], o.Outputs[1] = o.Outputs[1], o.Outputs[0]
		if proof := prove(t, p, tr.Circuit, o); proof.Verdict != verify.Different {
			t.Errorf("%v with two outputs exchanged: %+v", c, proof)
		}
	}
}

func TestAHopelessCircuitIsGivenUp(t *testing.T) {
	skipIfShort(t)
	p := protocol(t, "nodes: 40, topology: ring", `"10"`, "rounds: 2")
	tr, o := stripped(t, p, compile.Options{Device: open(t, "ibm-heron")})
	proof := prove(t, p, obscured(tr), o)
	if proof.Verdict != verify.Undecided || proof.DiamondBound != 2 || proof.FirstBadStep != -1 || !strings.Contains(proof.Reason, "too large") {
		t.Errorf("%+v", proof)
	}
}

func TestAFaultIsFoundGateByGate(t *testing.T) {
	p := protocol(t, "nodes: 20, topology: path", `"10"`, "alpha: 0.3, rounds: 2")
	tr, o := stripped(t, p, compile.Options{Device: open(t, "ibm-heron")})
	changed, _ := mutate(obscured(tr), func(c *circuit.Circuit, at int, random *rand.Rand) bool {
		return c.Ops[at].Gate == circuit.CZ && drop(c, at, random)
	}, rand.New(rand.NewPCG(1, 1)))
	if proof := prove(t, p, changed, o); proof.Verdict != verify.Different || proof.Method != verify.ByLightCone || proof.FirstBadStep != -1 {
		t.Errorf("%+v", proof)
	}
}

func BenchmarkLifetimes(b *testing.B) {
	for _, steps := range []int{10_000, 100_000} {
		b.Run(fmt.Sprintf("steps=%d", steps), func(b *testing.B) {
			p := protocol(b, "nodes: 1000, topology: path", `"10"`, fmt.Sprintf("kind: random, alpha: 0.3, steps: %d", steps))
			benchmarkProof(b, p, plain(b, p, 10, resetAfter), verify.Options{})
		})
	}
}
