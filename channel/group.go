package channel

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/schedule"
)

// Group describes the group that a schedule's permutations generate. Without local
// operations, the limit is the average of the initial state over it.
type Group struct {
	// Name is such as "S4", "A1000" or "S2 × C3": symmetric, alternating and
	// cyclic groups. It is empty for other groups.
	Name string `json:"name,omitempty"`
	// Order is the number of elements, such as "24" or "1000!/2". It is empty for
	// the large, unusual groups whose order takes too long to find.
	Order string `json:"order,omitempty"`
	// Full means that the group was shown to have every permutation, so the limit is in SSC.
	Full bool `json:"full"`
	// Orbits are the sets of nodes among which states can move.
	Orbits [][]int `json:"-"`
	// MayCircle means that some step never leaves the state alone, so that the
	// state may not converge. Otherwise, without local operations, every state does.
	MayCircle bool `json:"may_circle"`
	// Warnings says what of this may surprise, beyond the disconnected components
	// that schedule.Protocol.Warnings names.
	Warnings []string `json:"-"`
}

// GroupOf describes the group of the protocol's schedule, at any size.
func GroupOf(p *schedule.Protocol) *Group {
	generated := groupOf(p)
	id := generated.Identify()
	g := &Group{Name: id.Name, Order: id.Order, Orbits: generated.Orbits(), MayCircle: mayCircle(p)}
	g.Full = id.Unrestricted && len(g.Orbits) == 1
	if !id.Unrestricted && p.OnlyPermutes() {
		var known []string
		if id.Name != "" {
			known = append(known, id.Name)
		}
		if id.Order != "" {
			known = append(known, "of order "+id.Order)
		}
		which, verdict := "", "could not be shown to hold"
		if known != nil {
			which = " (" + strings.Join(known, ", ") + ")"
		}
		if id.Restricted || len(g.Orbits) > 1 {
			verdict = "is smaller than"
		}
		g.Warnings = append(g.Warnings, fmt.Sprintf("the group that the steps generate%s %s all permutations of the %d nodes: "+
			"the limit is the average over that group, and may not be symmetric", which, verdict, p.Network.Nodes))
	}
	if g.MayCircle {
		g.Warnings = append(g.Warnings, "a step never leaves the state alone (alpha is 1, or its probabilities sum to 1), "+
			"so the state may circle for ever without converging")
	}
	return g
}

// certain is the probability that counts as 1, since thirds that are written out fall short of it.
const certain = 1 - 1e-9

func mayCircle(p *schedule.Protocol) bool {
	if p.Schedule.Kind == schedule.Synchronous {
		return meanAlpha(repertoire(p)) >= certain
	}
	return slices.ContainsFunc(possibleSteps(p), func(s schedule.Step) bool { return s.Alpha() >= certain })
}

// meanAlpha returns the probability that a step, picked by its share, moves some node.
func meanAlpha(all []schedule.Interaction) float64 {
	total := 0.0
	for _, in := range all {
		total += in.Share * in.Step.Alpha()
	}
	return total
}
