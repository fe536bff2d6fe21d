package group

import (
	"math/big"
	"math/rand/v2"

	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
)

// permutation has the image of each node.
type permutation []int32

// times returns the permutation that does q and then p.
func (p permutation) times(q permutation) permutation {
	out := make(permutation, len(p))
	for i, image := range q {
		out[i] = p[image]
	}
	return out
}

func (p permutation) inverse() permutation {
	out := make(permutation, len(p))
	for i, image := range p {
		out[image] = int32(i)
	}
	return out
}

// precede changes p to do the move first.
func (p permutation) precede(move schedule.Move) {
	images := make([]int32, len(move.To))
	for i, to := range move.To {
		images[i] = p[to]
	}
	for i, from := range move.From {
		p[from] = images[i]
	}
}

// longCycle returns the length of the cycle that has over half of the nodes, or 0.
func (p permutation) longCycle() int {
	seen := make([]bool, len(p))
	for start := range p {
		length := 0
		for i := int32(start); !seen[i]; i = p[i] {
			seen[i] = true
			length++
		}
		if 2*length > len(p) {
			return length
		}
	}
	return 0
}

// hasJordanCycle looks for an element with a cycle of prime length p, where
// n/2 < p < n-2. By Jordan's theorem, a transitive group that has one holds every
// even permutation. In such a group about one element in log₂ n is of this kind,
// so it multiplies elements at random, with a fixed seed.
func (g *Group) hasJordanCycle() bool {
	const fewestNodes, elements, tries = 8, 40, 3000
	if g.nodes < fewestNodes {
		return false
	}
	rng := rand.New(rand.NewPCG(1, 2))
	pool := make([]permutation, elements)
	for i := range pool {
		pool[i] = number.UpTo(int32(g.nodes))
		for _, move := range g.generators {
			if rng.IntN(2) == 1 {
				pool[i].precede(move)
			}
		}
	}
	for range tries {
		i := rng.IntN(elements)
		pool[i] = pool[i].times(pool[(i+1+rng.IntN(elements-1))%elements])
		if p := pool[i].longCycle(); p < g.nodes-2 && big.NewInt(int64(p)).ProbablyPrime(0) {
			return true
		}
	}
	return false
}

// chainBudget bounds the entries of permutations that Identify computes.
const chainBudget = 200_000_000

// chain is the stabiliser chain of the Schreier-Sims algorithm, in Knuth's form.
// Level k has the elements that fix every node below k.
type chain struct {
	generators [][]permutation
	// cosets has, for each level k, one element for each node that k can go to, other than k.
	cosets [][]permutation
	// back has the inverses of those, by level and node.
	back   map[[2]int32]permutation
	budget *int
}

// order returns the number of elements, or nil if that would take more than the budget.
func (g *Group) order(budget *int) *big.Int {
	c := chain{make([][]permutation, g.nodes), make([][]permutation, g.nodes), map[[2]int32]permutation{}, budget}
	for _, move := range g.Generators() {
		if *budget -= g.nodes; *budget < 0 {
			return nil
		}
		p := permutation(number.UpTo(int32(g.nodes)))
		p.precede(move)
		c.add(0, p)
	}
	if *budget < 0 {
		return nil
	}
	size := big.NewInt(1)
	for _, cosets := range c.cosets {
		size.Mul(size, big.NewInt(int64(len(cosets)+1)))
	}
	return size
}

func (c *chain) times(p, q permutation) permutation {
	*c.budget -= len(p)
	return p.times(q)
}

// has reports whether p is a product of cosets from the level on.
func (c *chain) has(level int32, p permutation) bool {
	for k := level; int(k) < len(p); k++ {
		if p[k] != k {
			back := c.back[[2]int32{k, p[k]}]
			if back == nil {
				return false
			}
			p = c.times(back, p)
		}
	}
	return true
}

// add makes p an element of the level.
func (c *chain) add(level int32, p permutation) {
	if *c.budget < 0 || c.has(level, p) {
		return
	}
	c.generators[level] = append(c.generators[level], p)
	known := c.cosets[level]
	c.extend(level, p)
	for _, coset := range known {
		c.extend(level, c.times(p, coset))
	}
}

// extend records p as a new coset, or else hands the next level what is new in it.
func (c *chain) extend(level int32, p permutation) {
	const costOfKeeping = 20 // holds the memory to some tens of megabytes
	key := [2]int32{level, p[level]}
	switch {
	case *c.budget < 0:
	case p[level] == level:
		*c.budget -= len(p)
		c.add(level+1, p)
	case c.back[key] != nil:
		c.add(level+1, c.times(c.back[key], p))
	default:
		*c.budget -= costOfKeeping * len(p)
		c.cosets[level], c.back[key] = append(c.cosets[level], p), p.inverse()
		for _, generator := range c.generators[level] {
			c.extend(level, c.times(generator, p))
		}
	}
}
