package verify_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
	"github.com/qgossip/qgossip/verify/internal/propose"
)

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

func rounds(full int) int {
	if testing.Short() {
		return 1
	}
	return full
}

func TestMutatedCircuitsGetNoWrongVerdict(t *testing.T) {
	tally := map[string]int{}
	for i, target := range some(targets(t)) {
		for _, bare := range []bool{true, false} {
			p := protocol(t, "nodes: 3, topology: ring", []string{`"100"`, `"+r1"`}[i%2], "alpha: 0.3, steps: 3", "observable: "+[]string{"z", "x", "y"}[i%3])
			target.Bare = bare
			c, random := parse(t, emitted(t, p, target.Options)), rand.New(rand.NewPCG(uint64(i), 7))
			for round := range rounds(1) * len(mutations) {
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
	if caught, missed := tally["changed, different"], tally["changed, undecided"]; caught < 20*missed || caught < 20 || tally["unchanged, equal"] < 5 {
		t.Errorf("too few mutations were decided: %v", tally)
	}
}

func TestMutatedStepsAndStatesOfOtherKinds(t *testing.T) {
	tally := map[string]int{}
	for i, c := range [][3]string{
		{"nodes: 3, topology: path", "ghz", "alpha: 0.3, steps: 2"},
		{"nodes: 3, topology: path", "w", "alpha: 0.3, steps: 2"},
		{"nodes: 3, topology: ring", `"1+0"`, "kind: synchronous, steps: 1"},
		{"nodes: 3, neighborhoods: [{nodes: [0, 1, 2], permutations: [{to: [1, 2, 0], p: 0.3}, {to: [1, 0, 2], p: 0.2}]}]", `"1+0"`, "steps: 1"},
		{"nodes: 2, topology: path, dimension: 4", `"3+"`, "alpha: 0.3, steps: 1"},
	} {
		p, random := protocol(t, c[0], c[1], c[2]), rand.New(rand.NewPCG(uint64(i), 8))
		original := parse(t, emitted(t, p, compile.Options{}))
		for round := range rounds(1) * len(mutations) {
			if changed, _ := mutate(original, mutations[round%len(mutations)].change, random); changed != nil {
				tally[judge(t, p, changed)]++
			}
		}
	}
	if tally["changed, different"] < 5*max(1, tally["changed, undecided"]) {
		t.Errorf("too few mutations were decided: %v", tally)
	}
}

// judge holds the proof's verdict against the exact simulation, and names the two.
func judge(t *testing.T, p *schedule.Protocol, c *circuit.Circuit) string {
	t.Helper()
	tr := newTrial(p, c)
	o := verify.Options{Bits: []int{}, Prepared: &tr.measured}
	if tr.measured {
		o.Bits = sequence(0, len(tr.inputs))
	}
	proof := prove(t, p, c, o)
	seen, hidden := tr.gaps()
	if tr.measured && proof.Method == verify.ByLifetimes {
		// The preparation was found to end elsewhere than hinted, so only the whole run can be judged.
		seen = gap(tr.ends(nil, nil, true))
	}
	if proof.DiamondBound+same < seen {
		t.Errorf("the verdict is %s within %g, but the channel has changed by %g", proof.Verdict, proof.DiamondBound, seen)
	}
	if proof.Verdict == verify.Different {
		if tr.confirm(t, proof.Witness); hidden < same {
			t.Errorf("an unchanged channel is called different: %+v", proof)
		}
	}
	switch {
	case seen > same:
		return "changed, " + string(proof.Verdict)
	case hidden > same:
		return "hidden, " + string(proof.Verdict)
	}
	return "unchanged, " + string(proof.Verdict)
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

// isHarmless simulates the block of a turned gate, with and without the turn, and reports
// whether the two leave the nodes alike. Each node starts entangled with a reference, unless
// it still has its initial state, and is measured if that is all that follows.
func isHarmless(original, changed *circuit.Circuit, at int, bare bool) bool {
	if len(original.Ops) != len(changed.Ops) {
		return false
	}
	b := surroundingsOf(original, at, bare)
	ends := func(c *circuit.Circuit) []complex128 {
		w := newWorld().run(b.before...).run(c.Ops[b.from:b.to]...).run(b.after...)
		return w.density(b.kept, nil)
	}
	return gap(ends(original), ends(changed)) <= same
}

// surroundings is what the hints of a compiled circuit say of one block, as gates to simulate it with.
type surroundings struct {
	from, to      int
	before, after []circuit.Op
	kept          []int
}

func surroundingsOf(c *circuit.Circuit, at int, bare bool) surroundings {
	h, b := propose.Read(c), surroundings{}
	own := slices.IndexFunc(h.Sections, func(s propose.Section) bool { return s.From <= at && at < s.To })
	b.from, b.to = h.Sections[own].From, h.Sections[own].To
	qubitsOf := func(sections []propose.Section) (qubits []int) {
		for _, s := range sections {
			for i := s.From; i < s.To && s.Kind != hint.Prepare && s.Kind != hint.Measure; i++ {
				qubits = append(qubits, c.Ops[i].Qubits...)
			}
		}
		return qubits
	}
	placesAfter := func(sections []propose.Section) []int {
		places := slices.Clone(h.Inputs)
		for _, s := range sections {
			for _, p := range s.At {
				places[p.Datum] = p.Qubit
			}
		}
		return places
	}
	earlier, involved, later := qubitsOf(h.Sections[:own]), qubitsOf(h.Sections[own:own+1]), qubitsOf(h.Sections[own+1:])
	// alone lists the gates of a section on one qubit.
	alone := func(s propose.Section, q int) []circuit.Op {
		return slices.DeleteFunc(slices.Clone(c.Ops[s.From:s.To]), func(op circuit.Op) bool { return !slices.Equal(op.Qubits, []int{q}) })
	}
	ends := placesAfter(h.Sections[:own+1])
	for datum, q := range placesAfter(h.Sections[:own]) {
		if !slices.Contains(involved, q) {
			continue
		}
		reference := references(datum + 1)[datum]
		if bare || slices.Contains(earlier, q) {
			b.before = append(b.before, circuit.H.On(reference), circuit.CX.On(reference, q))
		} else {
			b.before = append(b.before, alone(h.Sections[0], q)...)
		}
		if b.kept = append(b.kept, reference, ends[datum]); !bare && !slices.Contains(later, ends[datum]) {
			b.after = append(b.after, alone(h.Sections[len(h.Sections)-1], ends[datum])...)
		}
	}
	return b
}

func TestAWrongGateIsTracedToItsStep(t *testing.T) {
	for _, nodes := range some([]int{4, 12, 40}) {
		for i, o := range []compile.Options{{}, {Bare: true}, {Device: open(t, "ibm-heron")}, {Device: open(t, "ibm-eagle"), Bare: true}} {
			p := protocol(t, fmt.Sprintf("nodes: %d, topology: ring", nodes), `"10"`, "alpha: 0.3, rounds: 3")
			c, random := parse(t, emitted(t, p, o)), rand.New(rand.NewPCG(uint64(nodes), uint64(i)))
			for round := range rounds(2) * 3 {
				// Every gate on several qubits, and every reset, matters; so does the ancilla's angle.
				changed, at := mutate(c, func(c *circuit.Circuit, at int, random *rand.Rand) bool {
					op := c.Ops[at]
					return blockOf(c, at).Kind == hint.Step && (round%3 == 0 && len(op.Qubits) > 1 && drop(c, at, random) ||
						round%3 == 1 && op.Gate == circuit.Reset && drop(c, at, random) || round%3 == 2 && turn(c, at, random))
				}, random)
				proof, op := prove(t, p, changed, verify.Options{}), c.Ops[at]
				if proof.Verdict != verify.Different && isHarmless(c, changed, at, o.Bare) {
					continue
				}
				enclosed := proof.FirstLine <= int(op.Line)+1 && proof.LastLine >= int(op.Line)-1
				if proof.Verdict != verify.Different || proof.FirstBadStep != blockOf(c, at).Numbers[0] || !enclosed {
					t.Errorf("%d nodes, case %d, %s on line %d in %v: %+v", nodes, i, op.Gate, op.Line, blockOf(c, at).Numbers, proof)
				}
			}
		}
	}
}
