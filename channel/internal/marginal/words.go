package marginal

import (
	"context"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/channel/internal/bloch"
	"github.com/qgossip/qgossip/channel/internal/group"
	"github.com/qgossip/qgossip/channel/internal/operator"
	"github.com/qgossip/qgossip/internal/partition"
	"github.com/qgossip/qgossip/schedule"
)

const (
	maxWords = 1 << 20 // holds every two-node word of one kind on 1,000 nodes
	// maxWordWork bounds the factors that are moved while the words are listed.
	maxWordWork = 1 << 24
	maxFlows    = 1 << 24
)

// Words has one number for each word that some given words can be moved to.
type Words struct {
	List []operator.Word
	// Dual makes a step act on the words' coefficients, in place of their expectations.
	Dual bool

	flows   map[string][][2]int32 // by move, the words that it takes from and to
	cache   map[[2]*int][][2]int32
	shares  map[localStep][]share
	longest int
	change  []float64 // zero between steps
}

// localStep is a local operation on one node.
type localStep struct {
	node int
	schedule.Operation
}

// share says that the expectation of one word gains that of another, times a weight.
type share struct {
	gainer, giver int32
	weight        float64
}

// NewWords lists the given words first, and then all that the steps can move them
// to. It returns nil if they are too many.
func NewWords(ctx context.Context, words []operator.Word, steps []schedule.Step) (*Words, error) {
	moves, keys, movesOf := distinctMoves(steps)
	s := &Words{List: slices.Clone(words), flows: map[string][][2]int32{}, cache: map[[2]*int][][2]int32{}, shares: map[localStep][]share{}}
	index := make(map[operator.Word]int32, len(words))
	for i, word := range words {
		index[word], s.longest = int32(i), max(s.longest, word.Len())
	}
	place := func(word operator.Word) int32 {
		if _, known := index[word]; !known {
			index[word], s.List = int32(len(s.List)), append(s.List, word)
		}
		return index[word]
	}
	localsOf := distinctLocals(steps)
	flows, lastTried := make([][][2]int32, len(moves)), slices.Repeat([]int{-1}, len(moves))
	work, count := 0, 0
	for from := 0; from < len(s.List); from++ { //nolint:intrange // the list grows
		word := s.List[from]
		for _, f := range word.Factors() {
			if len(s.List) > maxWords || work > maxWordWork || count > maxFlows || ctx.Err() != nil {
				return nil, ctx.Err()
			}
			for _, m := range movesOf[f.Node] {
				if lastTried[m] == from {
					continue
				}
				lastTried[m], work, count = from, work+word.Len(), count+1
				flows[m] = append(flows[m], [2]int32{int32(from), place(word.Moved(moves[m]))})
			}
			for _, local := range localsOf[f.Node] {
				for image, weight := range word.Changed(f, bloch.Of(local.Operation)) {
					work, count = work+word.Len(), count+1
					s.shares[local] = append(s.shares[local], share{int32(from), place(image), weight})
				}
			}
		}
	}
	for m, key := range keys {
		s.flows[key] = flows[m]
	}
	s.change = make([]float64, len(s.List))
	return s, nil
}

// distinctLocals lists the local operations of each node.
func distinctLocals(steps []schedule.Step) map[int][]localStep {
	locals := map[int][]localStep{}
	for _, step := range steps {
		if step.Kind != schedule.OneNode {
			continue
		}
		if local := (localStep{step.Nodes[0], *step.Operation}); !slices.Contains(locals[local.node], local) {
			locals[local.node] = append(locals[local.node], local)
		}
	}
	return locals
}

// distinctMoves lists the permutations that the steps can make, their keys, and those that move each node.
func distinctMoves(steps []schedule.Step) (moves []schedule.Move, keys []string, movesOf map[int][]int) {
	seen := map[string]bool{}
	movesOf = map[int][]int{}
	for _, step := range steps {
		for _, move := range step.Moves {
			if key := moveKey(move); move.P > 0 && !seen[key] {
				seen[key], move = true, group.Trim(move)
				for _, node := range move.From {
					movesOf[node] = append(movesOf[node], len(moves))
				}
				moves, keys = append(moves, move), append(keys, key)
			}
		}
	}
	return moves, keys, movesOf
}

// moveKey is the same for moves that are the same permutation.
func moveKey(move schedule.Move) string {
	move = group.Trim(move)
	arrows := make([][2]int, len(move.From))
	for i, from := range move.From {
		arrows[i] = [2]int{from, move.To[i]}
	}
	slices.SortFunc(arrows, func(a, b [2]int) int { return a[0] - b[0] })
	return fmt.Sprint(arrows)
}

func (s *Words) flowsOf(move schedule.Move) [][2]int32 {
	if len(move.From) == 0 {
		return nil
	}
	slot := [2]*int{&move.From[0], &move.To[0]}
	flows, ok := s.cache[slot]
	if !ok {
		flows = s.flows[moveKey(move)]
		s.cache[slot] = flows
	}
	return flows
}

// Orbits returns the places in List of each set of words that can be moved to one another.
func (s *Words) Orbits() [][]int {
	orbits := partition.New(len(s.List))
	for _, flows := range s.flows {
		for _, flow := range flows {
			orbits.Join(int(flow[0]), int(flow[1]))
		}
	}
	return orbits.Sets()
}

// Rate implements System.
func (s *Words) Rate(step schedule.Step) float64 { return float64(s.longest) * busiest(step) }

// Step implements System.
func (s *Words) Step(x []float64, step schedule.Step) {
	if step.Kind == schedule.OneNode {
		s.operate(x, s.shares[localStep{step.Nodes[0], *step.Operation}])
		return
	}
	for _, move := range step.Moves {
		for _, flow := range s.flowsOf(move) {
			from, to := flow[0], flow[1]
			if s.Dual {
				from, to = to, from
			}
			s.change[to] += move.P * (x[from] - x[to])
		}
	}
	for _, move := range step.Moves {
		for _, flow := range s.flowsOf(move) {
			x[flow[0]], s.change[flow[0]] = x[flow[0]]+s.change[flow[0]], 0
		}
	}
}

func (s *Words) operate(x []float64, shares []share) {
	for _, sh := range shares {
		if s.Dual {
			sh.gainer, sh.giver = sh.giver, sh.gainer
		}
		s.change[sh.gainer] += sh.weight * x[sh.giver]
	}
	for _, sh := range shares {
		for _, i := range [2]int32{sh.gainer, sh.giver} {
			x[i], s.change[i] = x[i]+s.change[i], 0
		}
	}
}
