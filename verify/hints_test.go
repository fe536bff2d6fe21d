package verify_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify"
)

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
	for i, target := range some(targets(t)) {
		for k, initial := range []string{`"100"`, `"100"`, `"000"`, "ghz"} {
			p := protocol(t, "nodes: 3, topology: ring", initial, "alpha: 0.3, steps: 3")
			target.Bare = k == 0
			c, random := parse(t, emitted(t, p, target.Options)), rand.New(rand.NewPCG(uint64(i), uint64(k)))
			for range rounds(2) {
				lying, story := falsify(c, random)
				if proof := prove(t, p, lying, verify.Options{}); proof.Verdict == verify.Different {
					t.Errorf("%s from %s, bare=%t: a right circuit is different once %s: %+v, %v", target.name, initial, target.Bare, story, proof, proof.Witness)
				}
			}
		}
	}
}

func TestFalseHintsDoNotHideAMutation(t *testing.T) {
	for i, target := range some(targets(t)) {
		p := protocol(t, "nodes: 3, topology: ring", `"+r1"`, "alpha: 0.3, steps: 3")
		target.Bare = i%2 == 0
		c, random := parse(t, emitted(t, p, target.Options)), rand.New(rand.NewPCG(uint64(i), 9))
		for range rounds(3) {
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
