package verify_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
	"github.com/qgossip/qgossip/verify"
)

// handWritten has two nodes, two ancillas, and the given statements. STEP is one exchange at α = 1/2.
func handWritten(t *testing.T, statements string) *circuit.Circuit {
	t.Helper()
	statements = strings.NewReplacer("STEP", "reset q[2]; h q[2]; cswap q[2], q[0], q[1];", "READ", "c[0] = measure q[0]; c[1] = measure q[1];", "#", "\n// qgossip ", "$", "\n").Replace(statements)
	return parse(t, "OPENQASM 3.0; include \"stdgates.inc\"; qubit[4] q; bit[2] c; bit[1] m;"+statements)
}

func TestWhatACircuitClaims(t *testing.T) {
	const equal, different, undecided = verify.Equal, verify.Different, verify.Undecided
	for _, c := range []struct {
		name, initial, text string
		want                verify.Verdict
	}{
		{"a bare channel", "10", "STEP", equal},
		{"a whole experiment", "10", "#prepare$ x q[0]; #step 0$ STEP #measure$ READ", equal},
		{"a whole experiment without hints", "10", "x q[0]; STEP READ", equal},
		{"no measurement", "10", "#prepare$ x q[0]; #step 0$ STEP", equal},
		{"a preparation that no hint marks", "10", "x q[0]; STEP", undecided},
		{"a measurement without a preparation", "10", "STEP READ", undecided},
		{"a lost preparation", "10", "#prepare$ #step 0$ STEP #measure$ READ", different},
		{"the wrong state, which mixes to the right one", "10", "#prepare$ x q[1]; #step 0$ STEP #measure$ READ", undecided},
		{"a stray gate called a preparation", "00", "#prepare$ z q[0]; #step 0$ STEP", undecided},
		{"a step that is right only for the initial state", "11", "#prepare$ x q[0]; x q[1]; #step 0$ id q[0]; #measure$ READ", different},
		{"a step called a move", "10", "#step 0$ STEP #move$ x q[0];", different},
		{"a step called a measurement", "10", "#prepare$ x q[0]; #step 0$ STEP #measure$ x q[1]; READ", different},
		{"a result that is overwritten", "10", "#prepare$ x q[0]; #step 0$ STEP #measure$ READ c[0] = measure q[3];", different},
		{"a result that is not taken", "10", "#prepare$ x q[0]; #step 0$ STEP #measure$ c[0] = measure q[0];", different},
		{"the wrong basis", "+0", "#prepare$ h q[0]; #step 0$ STEP #measure$ h q[0]; READ", different},
		{"a phase that the measurement hides", "10", "#prepare$ x q[0]; #step 0$ STEP #measure$ z q[0]; READ", equal},
		{"a node that is measured", "10", "STEP m[0] = measure q[0];", different},
		{"a debt that is never paid", "10", "#step 0 | owes 0:0,0,0.1$ STEP rz(-0.1) q[0];", different},
		{"a bit that links two blocks", "10", "#move$ x q[3]; m[0] = measure q[3]; #step 0$ STEP if (m[0]) x q[0];", different},
		{"a coin from another block", "10", "#move$ h q[3]; m[0] = measure q[3]; #step 0$ if (m[0]) swap q[0], q[1];", equal},
		{"an ancilla that is not clean", "10", "#move$ ry(0.001) q[2]; #step 0$ h q[2]; cswap q[2], q[0], q[1];", different},
		{"a dirty qubit that has learnt the datum", "10", "#move$ cx q[0], q[3]; #step 0$ STEP", different},
		{"a step done twice", "10", "#step 0$ STEP #step 0$ x q[0];", different},
		{"hints of a later format", "10", "#format 2$ STEP", equal},
	} {
		p := protocol(t, "nodes: 2, topology: path", fmt.Sprintf("%q", c.initial), "steps: 1")
		if proof := prove(t, p, handWritten(t, c.text), verify.Options{}); proof.Verdict != c.want {
			t.Errorf("%s: want %s, got %+v", c.name, c.want, proof)
		}
	}
}

func TestOptionsOverruleHints(t *testing.T) {
	p := protocol(t, "nodes: 2, topology: path", `"10"`, "steps: 1")
	for _, c := range []struct {
		hints           string
		inputs, outputs []int
		want            verify.Verdict
	}{
		{"#inputs 0 1$ #outputs 0 3$", nil, nil, verify.Equal},
		{"#inputs 0 1$ #outputs 0 3$", nil, []int{0, 1}, verify.Different},
		{"#inputs 0 1$ #outputs 0 3$", []int{0, 3}, nil, verify.Different},
		{"#inputs 0 9$ #outputs 0 1$", []int{0, 1}, []int{0, 3}, verify.Equal},
		{"#inputs 0 9$ #outputs 0 3$", nil, nil, verify.Undecided},
		{"#inputs 0 1$ #outputs 0 1$", nil, nil, verify.Undecided},
	} {
		text := handWritten(t, c.hints+"#step 0$ STEP #move | at 1:3$ swap q[1], q[3];")
		if proof := prove(t, p, text, verify.Options{Inputs: c.inputs, Outputs: c.outputs}); proof.Verdict != c.want {
			t.Errorf("%v: %+v", c, proof)
		}
	}
}

// Exchanges with α and β are 2|α-β| apart in the diamond norm, as the input |01> shows.
func TestTheBoundIsTrueAndNearlyTight(t *testing.T) {
	for _, alpha := range []float64{0, 1e-15, 0.3, 0.99} {
		for _, off := range []float64{1e-12, 1e-9, 1e-7, 1e-3} {
			p := protocol(t, "nodes: 2, topology: path", `"0"`, fmt.Sprintf("alpha: %v, steps: 1", alpha))
			c := circuit.New(3).Add(resetAfter(0, 1, 2, 0, 2*math.Asin(math.Sqrt(alpha+off)))...)
			loose := prove(t, p, c, verify.Options{Tolerance: 10 * off})
			if loose.Verdict != verify.Equal || loose.DiamondBound < 2*off-1e-15 || loose.DiamondBound > 8*off {
				t.Errorf("α = %g off by %g: %+v", alpha, off, loose)
			}
			if strict := prove(t, p, c, verify.Options{}); (strict.Verdict == verify.Equal) != (off < 1e-8) || (strict.Verdict == verify.Different) != (off > 1e-8) {
				t.Errorf("α = %g off by %g: %+v", alpha, off, strict)
			}
		}
	}
}

func TestSmallErrorsAddUp(t *testing.T) {
	p := protocol(t, "nodes: 20, topology: ring", `"0"`, "steps: 1000")
	c := plain(t, p, 1, func(j, k, a, bit int, angle float64) []circuit.Op {
		return append(resetAfter(j, k, a, bit, angle), circuit.RZ.On(j).With(1e-9))
	})
	if proof := prove(t, p, c, verify.Options{}); proof.Verdict != verify.Different {
		t.Errorf("%+v", proof)
	}
}

func TestAFaultThatMixingErasesIsNoDifference(t *testing.T) {
	p := protocol(t, "nodes: 3, topology: ring", `"0"`, "steps: 120")
	c := plain(t, p, 1, resetAfter)
	c.Ops[180] = c.Ops[180].With(1)
	if proof := prove(t, p, c, verify.Options{}); proof.Verdict != verify.Equal || proof.Method != verify.ByChannel {
		t.Errorf("%+v", proof)
	}
}

func TestUnusedLevelsAreNotCompared(t *testing.T) {
	step := circuit.New(5).Add(circuit.H.On(4), circuit.CSwap.On(4, 0, 2), circuit.CSwap.On(4, 1, 3), circuit.CZ.On(0, 1))
	for dimension, want := range map[int]verify.Verdict{3: verify.Equal, 4: verify.Different} {
		p := protocol(t, fmt.Sprintf("nodes: 2, topology: path, dimension: %d", dimension), `"0"`, "steps: 1")
		if proof := prove(t, p, step, verify.Options{}); proof.Verdict != want {
			t.Errorf("dimension %d: %+v", dimension, proof)
		}
	}
}

func TestAWrongPreparationIsCaughtAtAnySize(t *testing.T) {
	for _, initial := range []string{"ghz", "w", `"+1"`} {
		p := protocol(t, "nodes: 40, topology: path", initial, "alpha: 0.3, rounds: 1", "observable: x")
		c := parse(t, emitted(t, p, compile.Options{}))
		for _, op := range []circuit.Op{circuit.Z.On(20), circuit.RY.On(20).With(0.01)} {
			changed, _ := mutate(c, func(c *circuit.Circuit, _ int, _ *rand.Rand) bool {
				return insert(c, newTrial(p, c).steps-1, op)
			}, rand.New(rand.NewPCG(1, 1)))
			if proof := prove(t, p, changed, verify.Options{}); proof.Verdict != verify.Different || proof.Witness.Input != nil || proof.FirstBadStep != -1 {
				t.Errorf("%s with a stray %s: %+v", initial, op.Gate, proof)
			}
		}
	}
}

func TestAnInitialStateFromACircuit(t *testing.T) {
	p := protocol(t, "nodes: 2, topology: path", `"0"`, "steps: 1")
	p.Initial = schedule.Initial{Kind: schedule.Prepared, File: "cat.qasm"}
	c := handWritten(t, "#prepare$ h q[0]; cx q[0], q[1]; cx q[0], q[3]; #step 0$ STEP #measure$ READ")
	cat := func(coherence complex128) *state.Density {
		return state.FromEntries(2, 2, func(row, col int) complex128 {
			return map[[2]int]complex128{{0, 0}: 0.5, {3, 3}: 0.5, {0, 3}: coherence, {3, 0}: coherence}[[2]int{row, col}]
		})
	}
	if proof := prove(t, p, c, verify.Options{Initial: cat(0)}); proof.Verdict != verify.Equal {
		t.Errorf("%+v", proof)
	}
	for _, initial := range []*state.Density{cat(1e-6), nil} {
		if proof := prove(t, p, c, verify.Options{Initial: initial}); proof.Verdict != verify.Undecided || !strings.Contains(proof.Reason, "the steps were proved") {
			t.Errorf("%+v", proof)
		}
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	p, c := protocol(t, "nodes: 2, topology: path", `"0"`, "steps: 1"), handWritten(t, "STEP")
	noise := circuit.Op{Gate: circuit.Kraus, Qubits: []int{0}, Operators: unitary(circuit.X.On(0).Matrix()).Operators}
	for want, args := range map[string]struct {
		c *circuit.Circuit
		o verify.Options
	}{
		"list 1 qubits":   {c, verify.Options{Inputs: []int{0}}},
		"qubit 1 twice":   {c, verify.Options{Outputs: []int{1, 1}}},
		"qubit 4, which":  {c, verify.Options{Outputs: []int{1, 4}}},
		"qubit -1, which": {c, verify.Options{Inputs: []int{-1, 0}}},
		"tolerance":       {c, verify.Options{Tolerance: math.NaN()}},
		"3 nodes":         {c, verify.Options{Initial: state.New(3, 2)}},
		"has only 1":      {circuit.New(1), verify.Options{}},
		"noise":           {circuit.New(2).Add(noise), verify.Options{}},
		"not unitary":     {circuit.New(2).Add(unitary(circuit.Matrix{Dim: 2, Data: []complex128{1, 0, 0, 0}}, 0)), verify.Options{}},
		"of memory":       {circuit.New(1 << 50), verify.Options{}},
	} {
		if _, err := verify.Prove(t.Context(), p, args.c, args.o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error about %q, got %v", want, err)
		}
	}
}

func TestACancelledProofStops(t *testing.T) {
	p := protocol(t, "nodes: 4, topology: ring", `"0"`, "steps: 3000")
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0
	_, err := verify.Prove(ctx, p, plain(t, p, 1, resetAfter), verify.Options{Progress: func(int, int) { calls++; cancel() }})
	if !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("got %v after %d reports", err, calls)
	}
}

func TestThreadsChangeNoProof(t *testing.T) {
	p := protocol(t, "nodes: 5, topology: path", `"0"`, "alpha: 0.3, steps: 5")
	tr, o := stripped(t, p, compile.Options{Device: open(t, "line-7")})
	tr.Circuit = obscured(tr)
	o.Threads = 1
	one := prove(t, p, tr.Circuit, o)
	if o.Threads = 3; one.Method != verify.ByChannel || !reflect.DeepEqual(one, prove(t, p, tr.Circuit, o)) {
		t.Errorf("%+v changes with the threads", one)
	}
}

func FuzzHints(f *testing.F) {
	for _, seed := range []string{"step 0", "step 0 0 | at 0:1 1:0", "prepare | owes 9:1,2,3", "measure", "move | at 0:2 0:3 | owes 2:1,1,1", "inputs 2 3", "step 7 | at 5:5"} {
		f.Add(seed, "step 0")
		f.Add("prepare", seed)
	}
	f.Fuzz(func(t *testing.T, first, second string) {
		p := protocol(t, "nodes: 2, topology: path", `"+0"`, "alpha: 0.4, steps: 1")
		c := handWritten(t, "h q[0]; STEP READ")
		c.Comments = []circuit.Comment{{Text: "qgossip " + first}, {Before: 1, Text: "qgossip " + second}, {Before: 4, Text: "qgossip measure"}}
		if proof := prove(t, p, c, verify.Options{}); proof.Verdict == verify.Equal {
			t.Errorf("α = 0.5 passes for 0.4: %+v", proof)
		}
	})
}
