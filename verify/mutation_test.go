package verify_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// same is the gap below which the judge sees no change.
const same = 1e-11

// mutation changes a circuit at the given operation, or reports that it cannot.
type mutation func(c *circuit.Circuit, at int, random *rand.Rand) bool

var mutations = []struct {
	name   string
	change mutation
}{
	{"drop", drop},
	{"double", func(c *circuit.Circuit, at int, _ *rand.Rand) bool { return insert(c, at, c.Ops[at]) }},
	{"move", func(c *circuit.Circuit, at int, random *rand.Rand) bool {
		op := c.Ops[at]
		return drop(c, at, random) && insert(c, min(max(at+random.IntN(13)-6, 0), len(c.Ops)-1), op)
	}},
	{"turn", turn},
	{"remove a reset", func(c *circuit.Circuit, at int, random *rand.Rand) bool {
		return (c.Ops[at].Gate == circuit.Reset || c.Ops[at].If != nil) && drop(c, at, random)
	}},
	{"add a condition", func(c *circuit.Circuit, at int, random *rand.Rand) bool {
		if c.Bits() > 0 {
			c.Ops[at].If = &circuit.Condition{Bits: []int{random.IntN(c.Bits())}, Value: random.Uint64N(2), And: c.Ops[at].If}
		}
		return c.Bits() > 0
	}},
	{"measure into another bit", func(c *circuit.Circuit, at int, random *rand.Rand) bool {
		if c.Ops[at].Gate != circuit.Measure || c.Bits() < 2 {
			return false
		}
		c.Ops[at].Bit = (c.Ops[at].Bit + 1 + random.IntN(c.Bits()-1)) % c.Bits()
		return true
	}},
	{"stray gate", stray},
	{"stray gate at the start", func(c *circuit.Circuit, _ int, random *rand.Rand) bool { return stray(c, 0, random) }},
}

func drop(c *circuit.Circuit, at int, _ *rand.Rand) bool {
	c.Ops = slices.Delete(c.Ops, at, at+1)
	for i := range c.Comments {
		if c.Comments[i].Before > at {
			c.Comments[i].Before--
		}
	}
	return true
}

// insert puts an operation before the given one, in the same block, or first of all.
func insert(c *circuit.Circuit, at int, op circuit.Op) bool {
	c.Ops = slices.Insert(c.Ops, at, op)
	for i, comment := range c.Comments {
		if comment.Before > at || at == 0 && strings.Contains(comment.Text, "qgossip step") && c.Registers != nil && c.Registers[0].Name == "c" {
			c.Comments[i].Before++
		}
	}
	slices.SortStableFunc(c.Comments, func(a, b circuit.Comment) int { return a.Before - b.Before })
	return true
}

func turn(c *circuit.Circuit, at int, random *rand.Rand) bool {
	op := &c.Ops[at]
	if op.Params = slices.Clone(op.Params); len(op.Params) > 0 {
		op.Params[random.IntN(len(op.Params))] += 0.001
	}
	return len(op.Params) > 0
}

func stray(c *circuit.Circuit, at int, random *rand.Rand) bool {
	used := c.UsedQubits()
	q := used[random.IntN(len(used))]
	return insert(c, at, []circuit.Op{circuit.X.On(q), circuit.Z.On(q), circuit.H.On(q), circuit.RY.On(q).With(0.001), circuit.Reset.On(q)}[random.IntN(5)])
}

// mutate returns a changed copy and the place of the change, or nil if the mutation fits nowhere.
func mutate(c *circuit.Circuit, change mutation, random *rand.Rand) (*circuit.Circuit, int) {
	for _, at := range random.Perm(len(c.Ops)) {
		changed := *c
		changed.Ops, changed.Comments = slices.Clone(c.Ops), slices.Clone(c.Comments)
		if change(&changed, at, random) {
			return &changed, at
		}
	}
	return nil, 0
}

// trial runs a compiled circuit, whose hints are taken to be where the compiler left them, for the judge.
type trial struct {
	*schedule.Protocol
	*circuit.Circuit
	inputs, outputs []int
	measured        bool
	// steps is the first operation after the preparation, and owed what that owes.
	steps int
	owed  []circuit.Op
}

func newTrial(p *schedule.Protocol, c *circuit.Circuit) *trial {
	tr, preparing := &trial{Protocol: p, Circuit: c}, false
	for _, comment := range c.Comments {
		h, isHint, _ := hint.Parse(comment.Text)
		if isHint && preparing {
			tr.steps, preparing = comment.Before, false
		}
		switch h.Kind {
		case hint.Inputs:
			tr.inputs = h.Numbers
		case hint.Outputs:
			tr.outputs = h.Numbers
		case hint.Prepare:
			preparing, tr.measured = true, true
			for _, debt := range h.Owes {
				tr.owed = append(tr.owed, circuit.U3.On(debt.Qubit).With(debt.Angles[:]...))
			}
		}
	}
	return tr
}

func unitary(m circuit.Matrix, qubits ...int) circuit.Op {
	return circuit.Op{Gate: circuit.Unitary, Qubits: qubits, Operators: &circuit.Operators{Matrices: []circuit.Matrix{m}}}
}

// ends returns the joint state of the references and the outputs, or their bits, in
// the circuit and in the protocol. With no input, each starts in its own way.
func (tr *trial) ends(input func(qubits []int) []circuit.Op, kept []int, onBits bool) (got, want []complex128) {
	data := sequence(0, len(tr.inputs))
	actual, ideal, rest := newWorld().run(tr.Ops[:tr.steps]...), newWorld(), tr.Ops[tr.steps:]
	if input == nil {
		ideal.run(product(tr.Initial.Locals, data)...)
	} else {
		actual.run(tr.owed...)
		for _, q := range tr.inputs {
			actual.run(circuit.Reset.On(q))
		}
		actual.run(input(tr.inputs)...)
		for _, op := range tr.owed {
			actual.run(unitary(linalg.Dagger(op.Matrix()), op.Qubits...))
		}
		ideal.run(input(data)...)
	}
	ideal.gossip(tr.Protocol)
	if onBits {
		for node := range slices.Chunk(data, tr.Network.Width()) {
			ideal.run(unitary(tr.Observable.Rotation(), node...))
			for _, datum := range node {
				ideal.run(circuit.Measure.On(datum).Into(datum))
			}
		}
		return actual.run(rest...).density(kept, data), ideal.density(kept, data)
	}
	final := tr.FinalMeasurements()
	for i, op := range rest {
		if !tr.measured || !slices.Contains(final, tr.steps+i) {
			actual.run(op)
		}
	}
	for node := range slices.Chunk(tr.outputs, tr.Network.Width()) {
		if tr.measured {
			actual.run(unitary(linalg.Dagger(tr.Observable.Rotation()), node...))
		}
	}
	return actual.density(slices.Concat(kept, tr.outputs), nil), ideal.density(slices.Concat(kept, data), nil)
}

// gaps returns how far the circuit is from the protocol in what can be seen of it,
// and also in the states that its preparation and measurements hide.
func (tr *trial) gaps() (seen, hidden float64) {
	kept := references(len(tr.inputs))
	hidden = gap(tr.ends(entangle, kept, false))
	if !tr.measured {
		return hidden, hidden
	}
	seen = max(gap(tr.ends(nil, nil, true)), gap(tr.ends(entangle, kept, true)))
	return seen, max(seen, hidden, gap(tr.ends(nil, nil, false)))
}

// confirm repeats a witness's experiment.
func (tr *trial) confirm(t *testing.T, w *verify.Witness) {
	t.Helper()
	input := func(qubits []int) []circuit.Op { return product(w.Input, qubits) }
	if w.Input == nil {
		input = nil
	}
	got, want := tr.ends(input, nil, w.OnBits)
	a, b := expect(got, w.Observable), expect(want, w.Observable)
	// Where only the phase before a measurement has changed, the judge's frame is turned by it.
	if math.Abs(a-w.Circuit)+math.Abs(b-w.Ideal) > w.Error+same || math.Abs(a-b) <= verify.DefaultTolerance {
		t.Errorf("the witness says %v, but the values are %.10g and %.10g", w, a, b)
	}
}

func rounds(full int) int {
	if testing.Short() {
		return 1
	}
	return full
}

func TestMutatedCircuitsGetNoWrongVerdict(t *testing.T) {
	tally := map[string]int{}
	for i, target := range targets(t) {
		for _, bare := range []bool{true, false} {
			p := protocol(t, "nodes: 3, topology: ring", []string{`"100"`, `"+r1"`}[i%2], "alpha: 0.3, steps: 3", "observable: "+[]string{"z", "x", "y"}[i%3])
			target.Bare = bare
			c, random := parse(t, emitted(t, p, target.Options)), rand.New(rand.NewPCG(uint64(i), 7))
			for round := range rounds(RN) * len(mutations) {
				m := mutations[round%len(mutations)]
				changed, at := mutate(c, m.change, random)
				if changed == nil {
					continue
				}
				t.Run(fmt.Sprintf("%s/bare=%t/%s at %d", target.name, bare, m.name, at), func(t *testing.T) {
					tally[judge(t, p, changed)]++
				})
			}
		}
	}
	t.Log(tally)
	if caught, missed := tally["changed, different"], tally["changed, undecided"]; caught < 20*missed || caught < 100 || tally["unchanged, equal"] < 10 {
		t.Errorf("too few mutations were decided: %v", tally)
	}
}

// judge holds the proof's verdict against the exact simulation, and names the two.
func judge(t *testing.T, p *schedule.Protocol, c *circuit.Circuit) string {
	t.Helper()
	tr, proof := newTrial(p, c), prove(t, p, c, verify.Options{})
	seen, hidden := tr.gaps()
	if proof.DiamondBound+same < seen {
		t.Errorf("the verdict is %s within %g, but the channel has changed by %g", proof.Verdict, proof.DiamondBound, seen)
	}
	if proof.Verdict == verify.Different {
		if tr.confirm(t, proof.Witness); hidden < same {
			t.Errorf("an unchanged channel is called different: %+v", proof)
		}
	}
	if proof.Verdict == verify.Undecided && seen > same {
		t.Log("MISSED", seen, proof.Reason)
	}
	switch {
	case seen > same:
		return "changed, " + string(proof.Verdict)
	case hidden > same:
		return "hidden, " + string(proof.Verdict)
	}
	return "unchanged, " + string(proof.Verdict)
}

var numeral = regexp.MustCompile(`[0-9]+`)

// falsify returns a copy of the circuit with one hint made wrong.
func falsify(c *circuit.Circuit, random *rand.Rand) (*circuit.Circuit, string) {
	changed, i := *c, random.IntN(len(c.Comments))
	changed.Comments = slices.Clone(c.Comments)
	comment := &changed.Comments[i]
	before := *comment
	switch places := numeral.FindAllStringIndex(comment.Text, -1); random.IntN(6) {
	case 0:
		comment.Text = "gone"
	case 1:
		comment.Before = min(max(comment.Before+random.IntN(21)-10, 0), len(c.Ops))
	case 2:
		other := &changed.Comments[random.IntN(len(c.Comments))]
		comment.Text, other.Text = other.Text, comment.Text
	case 3:
		comment.Text = "qgossip " + []string{"prepare", "move", "measure", "step 0", "step 0 1 2"}[random.IntN(5)]
	default:
		if len(places) > 0 {
			at := places[random.IntN(len(places))]
			comment.Text = comment.Text[:at[0]] + strconv.Itoa(random.IntN(5)) + comment.Text[at[1]:]
		}
	}
	story := fmt.Sprintf("%v became %v", before, *comment)
	slices.SortStableFunc(changed.Comments, func(a, b circuit.Comment) int { return a.Before - b.Before })
	return &changed, story
}

func TestFalseHintsNeitherPassNorCondemn(t *testing.T) {
	for i, target := range targets(t) {
		for k, initial := range []string{`"100"`, `"100"`, `"000"`, "ghz"} {
			p := protocol(t, "nodes: 3, topology: ring", initial, "alpha: 0.3, steps: 3")
			target.Bare = k == 0
			c, random := parse(t, emitted(t, p, target.Options)), rand.New(rand.NewPCG(uint64(i), uint64(k)))
			for range rounds(RN * 3) {
				lying, story := falsify(c, random)
				if proof := prove(t, p, lying, verify.Options{}); proof.Verdict == verify.Different {
					t.Errorf("%s from %s, bare=%t: a right circuit is different once %s: %+v, %v", target.name, initial, target.Bare, story, proof, proof.Witness)
				}
			}
		}
	}
}

func TestFalseHintsDoNotHideAMutation(t *testing.T) {
	for i, target := range targets(t) {
		p := protocol(t, "nodes: 3, topology: ring", `"+r1"`, "alpha: 0.3, steps: 3")
		target.Bare = i%2 == 0
		c, random := parse(t, emitted(t, p, target.Options)), rand.New(rand.NewPCG(uint64(i), 9))
		for range rounds(RN * 3) {
			changed, _ := mutate(c, mutations[random.IntN(4)].change, random)
			lying, story := falsify(changed, random)
			tr := newTrial(p, changed)
			proof := prove(t, p, lying, verify.Options{Inputs: tr.inputs, Outputs: tr.outputs})
			if proof.Verdict != verify.Equal {
				continue
			}
			input, kept := entangle, references(3)
			if tr.measured {
				input, kept = nil, nil // the hints no longer say where the steps begin
			}
			if seen := gap(tr.ends(input, kept, tr.measured)); seen > same {
				t.Errorf("%s: a circuit that is off by %g is equal once %s", target.name, seen, story)
			}
		}
	}
}

// blockOf returns the hint that opens the block of an operation.
func blockOf(c *circuit.Circuit, at int) hint.Hint {
	var last hint.Hint
	for _, comment := range c.Comments {
		if h, isHint, _ := hint.Parse(comment.Text); isHint && comment.Before <= at {
			last = h
		}
	}
	return last
}

func TestAWrongGateIsTracedToItsStep(t *testing.T) {
	harmless := 0
	defer func() {
		if harmless > rounds(RN*2)*2 {
			t.Errorf("%d turned gates made no difference", harmless)
		}
	}()
	for _, nodes := range []int{4, 12, 40} {
		for i, o := range []compile.Options{{}, {Bare: true}, {Device: open(t, "ibm-heron")}, {Device: open(t, "ibm-eagle"), Bare: true}} {
			p := protocol(t, fmt.Sprintf("nodes: %d, topology: ring", nodes), `"10"`, "alpha: 0.3, rounds: 3")
			c, random := parse(t, emitted(t, p, o)), rand.New(rand.NewPCG(uint64(nodes), uint64(i)))
			for round := range rounds(RN*2) * 3 {
				// Every gate on several qubits, and every reset, matters; so does the ancilla's angle.
				changed, at := mutate(c, func(c *circuit.Circuit, at int, random *rand.Rand) bool {
					op := c.Ops[at]
					return blockOf(c, at).Kind == hint.Step && (round%3 == 0 && len(op.Qubits) > 1 && drop(c, at, random) ||
						round%3 == 1 && op.Gate == circuit.Reset && drop(c, at, random) || round%3 == 2 && turn(c, at, random))
				}, random)
				proof, op := prove(t, p, changed, verify.Options{}), c.Ops[at]
				if proof.Verdict == verify.Equal && op.Gate == circuit.RZ {
					harmless++ // such as a phase on an ancilla at 0
				} else if proof.Verdict != verify.Different || proof.FirstBadStep != blockOf(c, at).Numbers[0] || proof.FirstLine > int(op.Line)+1 || proof.LastLine < int(op.Line)-1 {
					t.Errorf("%d nodes, case %d, %s on line %d in %v: %+v", nodes, i, op.Gate, op.Line, blockOf(c, at).Numbers, proof)
				}
			}
		}
	}
}
