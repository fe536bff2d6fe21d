package verify_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// relabel returns the circuit with its bits in other registers, and with some hints false or gone.
func relabel(c *circuit.Circuit, random *rand.Rand) *circuit.Circuit {
	changed := *c
	changed.Registers = nil
	names := []string{"c", "m", "meas", "b"}
	for i, left := 0, c.Bits(); left > 0; i++ {
		size := 1 + random.IntN(left)
		changed.Registers, left = append(changed.Registers, circuit.Register{Name: names[random.IntN(len(names))] + strings.Repeat("_", i/2), Size: size}), left-size
	}
	out := &changed
	for range random.IntN(4) {
		out, _ = falsify(out, random)
	}
	if random.IntN(4) == 0 {
		out.Comments = nil
	}
	return out
}

func TestWithTheReadingGivenNoLabelMovesAVerdict(t *testing.T) {
	seen := map[verify.Verdict]int{}
	for i, target := range some(targets(t)) {
		p := protocol(t, "nodes: 3, topology: path", []string{`"100"`, `"000"`, `"+r1"`, "ghz"}[i%4], "alpha: 0.3, steps: 2")
		target.Bare = i%5 == 1
		c, random := parse(t, emitted(t, p, target.Options)), rand.New(rand.NewPCG(uint64(i), 12))
		tr := newTrial(p, c)
		o := verify.Options{Inputs: tr.inputs, Outputs: tr.outputs, Bits: []int{}, Prepared: new(!target.Bare)}
		if !target.Bare {
			o.Bits = sequence(0, 3)
		}
		for range rounds(3) {
			changed, _ := mutate(c, mutations[random.IntN(len(mutations))].change, random)
			if changed == nil {
				changed = c
			}
			verdicts := map[verify.Verdict]bool{prove(t, p, changed, o).Verdict: true}
			for range 3 {
				verdict := prove(t, p, relabel(changed, random), o).Verdict
				verdicts[verdict], seen[verdict] = true, seen[verdict]+1
			}
			if verdicts[verify.Equal] && verdicts[verify.Different] {
				t.Errorf("%s: labels make one circuit both equal and different", target.name)
			}
		}
	}
	if seen[verify.Equal] == 0 || seen[verify.Different] < 5 {
		t.Errorf("too few verdicts to compare: %v", seen)
	}
}

// experimentOn writes the protocol with its nodes on some qubits, and its ancilla on another.
func experimentOn(t *testing.T, p *schedule.Protocol, place []int) *circuit.Circuit {
	t.Helper()
	c := circuit.New(len(place))
	for node, local := range p.Initial.Locals {
		c.Add(product([][3]float64{local.Bloch}, place[node:])...)
	}
	for _, op := range plain(t, p, 1, resetAfter).Ops {
		c.Add(op.Renumbered(func(q int) int { return place[q] }, nil))
	}
	return c
}

func TestTheBitsOfAnEqualCircuitHaveTheProtocolsDistribution(t *testing.T) {
	const nodes, qubits, bits = 3, 5, 6
	p := protocol(t, "nodes: 3, topology: path", `"1+0"`, "alpha: 0.3, steps: 2")
	ideal := newWorld()
	ideal.begin(p)
	ideal = ideal.gossip(p)
	for node := range nodes {
		ideal.run(circuit.Measure.On(node).Into(node))
	}
	want, random, seen := ideal.density(nil, sequence(0, nodes)), rand.New(rand.NewPCG(13, 14)), map[verify.Verdict]int{}
	for round := range 50 * rounds(3) {
		place, into := random.Perm(qubits), random.Perm(bits)[:nodes]
		slices.Sort(place[:nodes])
		if round%4 > 0 {
			into = sequence(random.IntN(bits-nodes+1), nodes)
		}
		c := experimentOn(t, p, place)
		end := len(c.Ops)
		for node, bit := range into {
			c.Add(circuit.Measure.On(place[node]).Into(bit))
		}
		edits := random.IntN(4)
		for range edits {
			q, bit := random.IntN(qubits), random.IntN(bits)
			flip := circuit.X.On(q)
			flip.If = &circuit.Condition{Bits: []int{bit}, Value: 1}
			op := []circuit.Op{circuit.Measure.On(q).Into(bit), circuit.Reset.On(q), circuit.H.On(q), circuit.CX.On(q, (q+1)%qubits), flip}[random.IntN(5)]
			at := end + random.IntN(len(c.Ops)-end)
			c.Ops = slices.Replace(c.Ops, at+random.IntN(2), at+1, op)
		}
		c.Registers, c.Comments = []circuit.Register{{Size: bits}}, []circuit.Comment{{Text: "qgossip prepare"}, {Before: nodes, Text: "qgossip step 0 1"}, {Before: end, Text: "qgossip measure"}}
		c = relabel(c, random)
		proof := prove(t, p, c, verify.Options{})
		seen[proof.Verdict]++
		ran := newWorld().run(c.Ops...)
		switch {
		case proof.Verdict == verify.Equal && !proof.Measured && len(c.FinalMeasurements()) > 0:
			t.Errorf("round %d: equal, though its measurements are not covered: %+v", round, proof.Reading)
		case proof.Verdict == verify.Equal && proof.Measured && !(gap(ran.density(nil, proof.Reading.Bits), want) <= same):
			t.Errorf("round %d: equal, but the bits %v are wrong", round, proof.Reading.Bits)
		case proof.Verdict == verify.Different && edits == 0:
			t.Errorf("round %d: a right circuit on %v into %v is different: %s", round, place, into, proof.Reason)
		}
	}
	if t.Log(seen); seen[verify.Equal] < 10*rounds(3) || seen[verify.Different] < 5*rounds(3) {
		t.Errorf("too few verdicts: %v", seen)
	}
}

// Each circuit is right, and the answer must lead to the options under which it is equal.
func TestAnOpenReadingNamesItsFlag(t *testing.T) {
	const step = "ry(pi/3) q[2]; cswap q[2], q[0], q[1]; "
	p := protocol(t, "nodes: 2, topology: path", `"10"`, "alpha: 0.25, steps: 1")
	for _, c := range []struct {
		text, flags string
		o           verify.Options
	}{
		{"x q[0]; " + step + "c[1] = measure q[0]; c[0] = measure q[1];", "--bits 1,0", verify.Options{Bits: []int{1, 0}}},
		{"x q[0]; " + step + "c[0] = measure q[0]; m[0] = measure q[1];", "--bits 0,2", verify.Options{Bits: []int{0, 2}}},
		{step + "c = measure q[0:1];", "--prepared=false", verify.Options{Prepared: new(false)}},
		{step + "m[0] = measure q[2];", "--bits none", verify.Options{Bits: []int{}}},
		{"x q[0]; ry(pi/3) q[1]; cswap q[1], q[0], q[2];", "--inputs 0,2 --prepared", verify.Options{Inputs: []int{0, 2}, Prepared: new(true)}},
		{step + "m[0] = measure q[2]; reset q[2];", "", verify.Options{}},
		{"x q[0]; " + step + "swap q[0], q[2]; c[0] = measure q[2]; c[1] = measure q[1]; if (c[0]) x q[2];", "", verify.Options{}},
	} {
		read := parse(t, threeQubits+"bit[2] c; bit[1] m; "+c.text)
		if open := prove(t, p, read, verify.Options{}); c.flags != "" && (open.Verdict != verify.Undecided || !strings.HasSuffix(open.Reason, "with "+c.flags)) {
			t.Errorf("%s: %s, since %s", c.text, open.Verdict, open.Reason)
		}
		if settled := prove(t, p, read, c.o); settled.Verdict != verify.Equal {
			t.Errorf("%s with %s: %s, since %s", c.text, c.flags, settled.Verdict, settled.Reason)
		}
	}
}

func TestCrossedOutputsAreNeverInferred(t *testing.T) {
	p := protocol(t, "nodes: 2, topology: path", `"10"`, "alpha: 0.25, steps: 1")
	for _, text := range []string{"ry(2*pi/3) q[2]; cswap q[2], q[0], q[1];", "ry(pi/3) q[2]; cswap q[2], q[0], q[1]; swap q[0], q[1];"} {
		proof := prove(t, p, parse(t, threeQubits+text), verify.Options{})
		if proof.Verdict != verify.Different || strings.Contains(text, "; swap") && !strings.HasSuffix(proof.Reason, "--outputs 1,0") {
			t.Errorf("%s: %s, since %s", text, proof.Verdict, proof.Reason)
		}
	}
}

func TestTheReasonBlamesTheStepsOfACircuitThatPrepares(t *testing.T) {
	p := protocol(t, "nodes: 2, topology: path", `"10"`, "alpha: 0.25, steps: 1")
	proof := prove(t, p, parse(t, threeQubits+"x q[0];\n"+halfSwap), verify.Options{})
	if proof.Verdict != verify.Different || !proof.Prepared || proof.FirstBadStep != 0 {
		t.Errorf("%+v", proof)
	}
}

func TestRoundedAnglesAreToldTheToleranceThatWouldDo(t *testing.T) {
	p := protocol(t, "nodes: 14, topology: ring", `"10"`, "alpha: 0.3, rounds: 3")
	c := plain(t, p, 1, func(j, k, a, bit int, angle float64) []circuit.Op {
		rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.9f", angle), 64)
		return resetAfter(j, k, a, bit, rounded)
	})
	proof := prove(t, p, c, verify.Options{})
	named := regexp.MustCompile(`--tolerance (\S+)$`).FindStringSubmatch(proof.Reason)
	if proof.Verdict != verify.Undecided || named == nil {
		t.Fatalf("%+v", proof)
	}
	tolerance, err := strconv.ParseFloat(named[1], 64)
	if err != nil || prove(t, p, c, verify.Options{Tolerance: tolerance}).Verdict != verify.Equal || !(tolerance <= 3*proof.DiamondBound) {
		t.Errorf("the tolerance %s does not do for a bound of %g", named[1], proof.DiamondBound)
	}
}
