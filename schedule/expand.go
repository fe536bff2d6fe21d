package schedule

import (
	"iter"
	"math/rand/v2"
	"slices"
	"sort"
)

// Interactions lists the steps that the schedule picks from: the edges and then
// the neighborhoods, or for Explicit its sequence.
func (p *Protocol) Interactions() []Interaction {
	edges, neighborhoods := p.Network.Edges, p.Network.Neighborhoods
	if p.Schedule.Kind == Explicit {
		edges, neighborhoods = p.Schedule.Sequence, nil
	}
	all := make([]Interaction, 0, len(edges)+len(neighborhoods))
	for _, e := range edges {
		alpha := p.Schedule.Alpha
		if p.Schedule.Kind == Continuous {
			alpha = p.Schedule.alphaAt(e.Weight)
		} else if e.Alpha != nil {
			alpha = *e.Alpha
		}
		all = append(all, Interaction{Exchange(e.Nodes[0], e.Nodes[1], alpha), e.Weight})
	}
	for _, n := range neighborhoods {
		all = append(all, Interaction{n.Step, n.Weight})
	}
	total := 0.0
	for _, in := range all {
		total += in.Share
	}
	if total > 0 {
		for i := range all {
			all[i].Share /= total
		}
	}
	return all
}

// UsesAlpha reports whether some interaction takes the schedule's α, having none of its own.
func (p *Protocol) UsesAlpha() bool {
	edges := p.Network.Edges
	if p.Schedule.Kind == Explicit {
		edges = p.Schedule.Sequence
	}
	return p.Schedule.Kind != Continuous && slices.ContainsFunc(edges, func(e Edge) bool { return e.Alpha == nil })
}

// Rounds yields the schedule's rounds without end, whatever its length says. Each
// ends with the local operations. It yields nothing if there is no step to pick.
// Do not change a round.
func (p *Protocol) Rounds() iter.Seq[[]Step] {
	return func(yield func([]Step) bool) {
		next := p.withLocalSteps(p.nextRound())
		for round := next(); len(round) > 0 && yield(round); {
			round = next()
		}
	}
}

// withLocalSteps ends each of the rounds with the local operations.
func (p *Protocol) withLocalSteps(next func() []Step) func() []Step {
	local := p.LocalSteps()
	if len(local) == 0 {
		return next
	}
	return func() []Step { return slices.Concat(next(), local) }
}

// nextRound returns a function that makes each round in turn.
func (p *Protocol) nextRound() func() []Step {
	all := p.Interactions()
	// Stored protocols must keep their steps, so draws use only the PCG stream,
	// which is fixed by its definition.
	source := rand.NewPCG(p.Schedule.Seed, 0x71676f73736970)
	uniform := func() float64 { return float64(source.Uint64()>>11) / (1 << 53) }
	var cycle [][]Step
	switch kind := p.Schedule.Kind; {
	case len(all) == 0:
		cycle = [][]Step{nil}
	case kind == Random:
		return randomRounds(all, uniform)
	case kind == Matching && p.Schedule.RandomOrder:
		return randomMatchings(all, uniform)
	case kind == Matching:
		cycle = matchings(all)
	case kind == Synchronous:
		cycle = [][]Step{{mixture(all)}}
	default:
		cycle = make([][]Step, 1)
		for _, in := range all {
			cycle[0] = append(cycle[0], in.Step)
		}
	}
	turn := -1
	return func() []Step {
		turn = (turn + 1) % len(cycle)
		return cycle[turn]
	}
}

func randomRounds(all []Interaction, uniform func() float64) func() []Step {
	cumulative, total := make([]float64, len(all)), 0.0
	for i, in := range all {
		total += in.Share
		cumulative[i] = total
	}
	return func() []Step {
		if total == 0 {
			return nil
		}
		round := make([]Step, len(all))
		for i := range round {
			draw := uniform() * total
			round[i] = all[sort.Search(len(all)-1, func(k int) bool { return cumulative[k] > draw })].Step
		}
		return round
	}
}

// mixture returns the one step that does each interaction with its share.
func mixture(all []Interaction) Step {
	var mixed Step
	for _, in := range all {
		if in.Share == 0 {
			continue
		}
		mixed.Nodes = append(mixed.Nodes, in.Step.Nodes...)
		for _, m := range in.Step.Moves {
			mixed.Moves = append(mixed.Moves, Move{From: m.From, To: m.To, P: m.P * in.Share})
		}
	}
	slices.Sort(mixed.Nodes)
	mixed.Nodes = slices.Compact(mixed.Nodes)
	return mixed
}
