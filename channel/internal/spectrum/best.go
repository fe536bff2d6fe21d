package spectrum

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// searchWork bounds the operations of Best. Unlike a time, it gives the same answer on any machine.
	searchWork = 2_000_000_000
	mostTurns  = 50_000
	// goal is the relative distance between the two bounds at which Best stops.
	goal = 1e-5
	// mostColumns bounds the dimension in which the nodes are placed.
	mostColumns = 32
)

// Optimum is the outcome of a search for the best shares.
type Optimum struct {
	// Shares sum to 1, and give Gap.
	Shares []float64
	Gap    float64
	// Bound is proved to be at least the gap of any shares.
	Bound float64
}

// Best maximises the gap of Σ shareᵢ Lᵢ, where Lᵢ is the Laplacian of the links
// choices[i], and together they connect the nodes. The result is never worse than
// equal shares, nor than the current ones if none of those is 0.
//
// The dual problem places the nodes in space, at the rows of a centred matrix V.
// Any shares have a gap of at most maxᵢ tr(Vᵀ Lᵢ V) / tr(Vᵀ V). The search takes
// turns: V goes to L⁺V, towards the slowest modes, and each share grows with how
// far V stretches its links. Where it rests, the gap meets that bound.
func Best(ctx context.Context, nodes int, choices [][]Link, current []float64) (*Optimum, error) {
	s, err := newSearch(ctx, nodes, choices)
	if err != nil {
		return nil, err
	}
	best := &Optimum{Bound: s.simplexBound()}
	// look keeps the shares that were last factored, if they are the best so far.
	look := func(shares []float64) (work int, err error) {
		gap, _, work, err := s.gap(ctx)
		if gap *= s.scale; best.Shares == nil || gap > best.Gap {
			best.Shares, best.Gap = slices.Clone(shares), gap
		}
		return work, err
	}
	if floats.Min(current) > 0 && floats.Min(current) < floats.Max(current) {
		if err := s.factorShares(ctx, current); err != nil {
			return nil, err
		}
		if _, err := look(current); err != nil {
			return nil, err
		}
	}
	perTurn := s.factorWork + len(s.columns)*(s.solveWork+len(s.links)) + 8*len(s.links) + searchWork/mostTurns
	for turn, nextLook, work := 0, 0, 0; best.Gap < best.Bound*(1-goal) && work < searchWork; turn++ {
		if err := s.factorShares(ctx, s.shares); err != nil {
			return nil, err
		}
		if work += perTurn; turn == nextLook || work >= searchWork {
			spent, err := look(s.shares)
			if err != nil {
				return nil, err
			}
			work, nextLook = work+spent, turn+1+turn/4+spent/perTurn
		}
		best.Bound = min(best.Bound, s.turn())
	}
	best.Bound = max(best.Bound, best.Gap)
	return best, nil
}

type search struct {
	*solver
	links   []Link // with their nodes in the solver's numbering, and their weights over scale
	scale   float64
	owner   []int // the choice that each link belongs to
	shares  []float64
	settled []float64   // the shares without their overshoot
	columns [][]float64 // of V
}

func newSearch(ctx context.Context, nodes int, choices [][]Link) (*search, error) {
	s := &search{links: slices.Concat(choices...), shares: make([]float64, len(choices))}
	for i, links := range choices {
		s.shares[i] = 1 / float64(len(choices))
		for _, link := range links {
			s.owner, s.scale = append(s.owner, i), max(s.scale, link.Weight)
		}
	}
	s.settled = slices.Clone(s.shares)
	var err error
	if s.solver, err = newSolver(ctx, nodes, s.links); err != nil {
		return nil, err
	}
	for i, link := range s.links {
		s.links[i] = Link{s.place[link.A], s.place[link.B], link.Weight / s.scale}
	}
	// A graph needs no more dimensions than its treewidth and one more.
	width := 0
	for _, later := range s.later {
		width = max(width, len(later))
	}
	rng := rand.New(rand.NewPCG(5, 6))
	for range min(mostColumns, width+3) {
		s.columns = append(s.columns, s.randomVector(rng))
	}
	return s, nil
}

func (s *search) factorShares(ctx context.Context, shares []float64) error {
	return s.factor(ctx, func(i int) float64 { return s.links[i].Weight * shares[s.owner[i]] })
}

// simplexBound is the bound from nodes that are all equally far apart, which is best for a complete graph.
func (s *search) simplexBound() float64 {
	stretch := make([]float64, len(s.shares))
	for i, link := range s.links {
		stretch[s.owner[i]] += 2 * link.Weight
	}
	return s.scale * floats.Max(stretch) / float64(len(s.place)-1)
}

// turn moves V and then the shares, and returns the bound that V proves.
func (s *search) turn() float64 {
	const leastShare = 1e-12 // lets an edge that was dropped come back
	stretch, spread := make([]float64, len(s.shares)), 0.0
	for _, column := range s.columns {
		s.solve(column)
		spread += floats.Dot(column, column)
	}
	for _, column := range s.columns {
		floats.Scale(1/math.Sqrt(spread), column)
		for i, link := range s.links {
			length := column[link.A] - column[link.B]
			stretch[s.owner[i]] += link.Weight * length * length
		}
	}
	mean := floats.Dot(stretch, s.shares)
	if !(mean > 0) || math.IsInf(mean, 0) {
		return math.Inf(1)
	}
	for i := range s.shares {
		growth := math.Sqrt(stretch[i] / mean)
		s.settled[i] = max(leastShare, s.settled[i]*growth)
		// Overshooting, as a guess at the next turn, stops V and the shares from circling each other.
		s.shares[i] = s.settled[i] * (0.7 + 0.3*min(growth, 2))
	}
	floats.Scale(1/floats.Sum(s.settled), s.settled)
	floats.Scale(1/floats.Sum(s.shares), s.shares)
	return s.scale * floats.Max(stretch)
}
