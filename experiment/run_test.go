package experiment

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

func ExampleRun() {
	p, err := Load("../configs/paper.yaml")
	if err != nil {
		log.Fatal(err)
	}
	r, err := Run(context.Background(), p, Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(*r.Agrees, r.Consensus.SSC.Holds, r.Consensus.SMC.Holds)
	fmt.Printf("%.4f\n", r.State.Diagonal()[0b0011])
	// Output:
	// true true false
	// 0.1667
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func pathOf(nodes int, initial, rest string) *schedule.Protocol {
	return must(schedule.Parse("p.yaml", fmt.Sprintf("network: {nodes: %d, topology: path}\ninitial: %s\n%s", nodes, initial, rest)))
}

func TestThePapersExampleAgreesOnBothEngines(t *testing.T) {
	for _, engine := range []string{"density", "statevector"} {
		r := must(Run(t.Context(), must(Load("../configs/paper.yaml")), Options{Backend: engine}))
		if r.Backend != engine || !*r.Agrees || *r.DistanceToIdeal > 1e-12 || r.Proof.Verdict != verify.Equal {
			t.Errorf("%s: ran on %s, %g from the ideal, %s", engine, r.Backend, *r.DistanceToIdeal, r.Proof.Verdict)
		}
	}
}

func TestEveryConfigAgreesAndIsProved(t *testing.T) {
	for _, path := range must(filepath.Glob("../configs/*.yaml")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			p := must(Load(path))
			if testing.Short() && p.Network.Nodes > 8 {
				t.Skip("large")
			}
			if r := must(Run(t.Context(), p, Options{})); r.Agrees == nil || !*r.Agrees || r.Proof.Verdict != verify.Equal {
				t.Errorf("agrees %v, proof %+v", r.Agrees, r.Proof)
			}
		})
	}
}

func TestABrokenCircuitDisagrees(t *testing.T) {
	p := pathOf(4, "1+0r", "schedule: {alpha: 0.3, steps: 6}")
	for _, gate := range []circuit.Gate{circuit.CSwap, circuit.RY, circuit.Reset} {
		compiled := must(emit(t.Context(), p, Options{}))
		ops := compiled.Circuit.Ops
		at := slices.IndexFunc(ops, func(op circuit.Op) bool { return op.Gate == gate })
		ops[at] = circuit.ID.On(ops[at].Qubits[0])
		r := must(judge(t.Context(), p, compiled, Options{}, Options{}.channel(nil)))
		if *r.Agrees || *r.DistanceToIdeal < 0.01 || r.Proof.Verdict == verify.Equal {
			t.Errorf("without a %s: agrees %v, %g from the ideal, %s", gate, *r.Agrees, *r.DistanceToIdeal, r.Proof.Verdict)
		}
	}
}

// Every step leaves GHZ alone, so only the proof can see a wrong α.
func TestTheProofOverrulesASimulationThatAgrees(t *testing.T) {
	compiled := must(emit(t.Context(), pathOf(3, "ghz", "schedule: {alpha: 0.4, steps: 2}"), Options{}))
	r := must(judge(t.Context(), pathOf(3, "ghz", "schedule: {alpha: 0.3, steps: 2}"), compiled, Options{}, Options{}.channel(nil)))
	if *r.DistanceToIdeal > 1e-12 || *r.Agrees {
		t.Errorf("%g from the ideal, agrees %v, proof %+v", *r.DistanceToIdeal, *r.Agrees, r.Proof)
	}
}

func TestOnlyAutoFallsBackToTheProof(t *testing.T) {
	p := pathOf(40, "'10'", "schedule: {alpha: 0.25, rounds: 1}")
	r := must(Run(t.Context(), p, Options{}))
	if r.Backend != "none" || !*r.Agrees || r.DistanceToIdeal != nil || r.DistanceToLimit != nil || !(math.Abs(r.Expectations[0]+0.5) <= 1e-15) {
		t.Errorf("got %+v", r)
	}
	if _, err := Run(t.Context(), p, Options{Backend: "density"}); err == nil || !strings.Contains(err.Error(), "needs") {
		t.Errorf("got %v", err)
	}
}

func TestAPreparationsExtraQubitsAreTracedOut(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"p.yaml":    "network: {nodes: 2, topology: path}\ninitial: {qasm: prep.qasm}\nschedule: {alpha: 0.25, steps: 1}",
		"prep.qasm": "OPENQASM 3; include \"stdgates.inc\"; qubit[3] q; bit b; h q[2]; b = measure q[2]; if (b) x q[0];",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for _, bare := range []bool{false, true} {
		r := must(Run(t.Context(), must(Load(filepath.Join(dir, "p.yaml"))), Options{Compile: compile.Options{Bare: bare}}))
		// Node 0 starts fully mixed and node 1 in 0.
		if !*r.Agrees || !(math.Abs(r.Expectations[0]-0.25)+math.Abs(r.Expectations[1]-0.75) <= 1e-12) {
			t.Errorf("bare %v: agrees %v, expectations %v", bare, *r.Agrees, r.Expectations)
		}
	}
}

// On two nodes each step shrinks the distance, √½ at first, by 1-2α.
func TestUntilBecomesSteps(t *testing.T) {
	out := must(Ideal(t.Context(), pathOf(2, "'10'", "schedule: {alpha: 0.25, until: 1e-3}"), Options{}))
	if want := math.Sqrt(0.5) / 1024; out.Steps != 10 || !(math.Abs(*out.DistanceToLimit-want) <= 1e-15) {
		t.Errorf("%d steps, to %g", out.Steps, *out.DistanceToLimit)
	}
}
