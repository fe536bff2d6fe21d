package group

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/partition"
	"github.com/qgossip/qgossip/schedule"
)

// Identity says which group a Group is.
type Identity struct {
	// Name is a product of symmetric (S), alternating (A) and cyclic (C) groups, or empty.
	Name string
	// Order is a number or a product of factorials. It is empty if it was too much work to find.
	Order string
	// Unrestricted means that the group has every permutation within each orbit.
	Unrestricted bool
	// Restricted means that it was shown not to. One of the two holds if Order is known.
	Restricted bool
}

// factor is the part of the group that moves one set of nodes, independently of the rest.
type factor struct {
	name, order              string
	size                     *big.Int // nil if unknown or long
	unrestricted, restricted bool
}

// Identify works out the group's name and order. Everything it says is proved.
func (g *Group) Identify() Identity {
	var names, orders []string
	id, size, budget := Identity{Unrestricted: true}, big.NewInt(1), chainBudget
	for _, part := range g.independentParts() {
		f := part.identify(&budget)
		names, orders = append(names, f.name), append(orders, f.order)
		id.Unrestricted, id.Restricted = id.Unrestricted && f.unrestricted, id.Restricted || f.restricted
		if size != nil && f.size != nil && size.Mul(size, f.size).IsInt64() {
			continue
		}
		size = nil
	}
	id.Name, id.Order = product(names), product(orders)
	if size != nil {
		id.Order = size.String()
	}
	if len(names) == 0 {
		id.Name = "trivial"
	}
	return id
}

// product joins factors, with powers for those that repeat. It is empty if one of them is.
func product(factors []string) string {
	counts := map[string]int{}
	var distinct []string
	for _, f := range factors {
		if counts[f]++; counts[f] == 1 {
			distinct = append(distinct, f)
		}
	}
	if counts[""] > 0 {
		return ""
	}
	for i, f := range distinct {
		if counts[f] > 1 {
			distinct[i] = fmt.Sprintf("(%s)^%d", f, counts[f])
		}
	}
	return strings.Join(distinct, " × ")
}

// independentParts splits the group into a direct product, each part with its nodes numbered afresh.
func (g *Group) independentParts() []*Group {
	linked := partition.New(g.nodes)
	for _, move := range g.generators {
		for _, node := range move.From {
			linked.Join(move.From[0], node)
		}
	}
	var parts []*Group
	partOf, place := make([]*Group, g.nodes), make([]int, g.nodes)
	for _, set := range linked.Sets() {
		if len(set) > 1 {
			parts = append(parts, &Group{nodes: len(set)})
			for i, node := range set {
				partOf[node], place[node] = parts[len(parts)-1], i
			}
		}
	}
	for _, move := range g.generators {
		renumbered := schedule.Move{P: move.P}
		for i, from := range move.From {
			renumbered.From, renumbered.To = append(renumbered.From, place[from]), append(renumbered.To, place[move.To[i]])
		}
		part := partOf[move.From[0]]
		part.generators = append(part.generators, renumbered)
	}
	return parts
}

func (g *Group) identify(budget *int) factor {
	transitive, anyOdd := len(g.Orbits()) == 1, slices.ContainsFunc(g.generators, odd)
	if OnlySwaps(g.generators) || transitive && g.hasJordanCycle() {
		return giant(g.nodes, anyOdd)
	}
	size := g.order(budget)
	if size == nil {
		// Only the whole of each orbit's symmetric group has an odd permutation of one orbit alone.
		return factor{restricted: !anyOdd}
	}
	most := big.NewInt(1)
	for _, orbit := range g.Orbits() {
		most.Mul(most, factorial(len(orbit)))
	}
	all := size.Cmp(most) == 0
	if transitive && (all || size.Cmp(most.Rsh(most, 1)) == 0) {
		return giant(g.nodes, all)
	}
	f := factor{order: size.String(), size: size, unrestricted: all, restricted: !all}
	if len(g.generators) == 1 {
		f.name = "C" + f.order
	}
	return f
}

// giant returns the symmetric group, or the alternating one of half its size.
func giant(nodes int, symmetric bool) factor {
	f := factor{name: fmt.Sprint("S", nodes), order: fmt.Sprint(nodes, "!"), unrestricted: symmetric, restricted: !symmetric}
	const longest = 20 // the last factorial that fits 64 bits
	if nodes <= longest {
		f.size = factorial(nodes)
	}
	if !symmetric {
		f.name, f.order = fmt.Sprint("A", nodes), f.order+"/2"
		if f.size != nil {
			f.size.Rsh(f.size, 1)
		}
	}
	return f
}

func factorial(n int) *big.Int { return new(big.Int).MulRange(1, int64(n)) }

// odd reports whether the move is an odd number of swaps.
func odd(move schedule.Move) bool {
	result := false
	for i := range move.From {
		for j := range i {
			result = result != ((move.From[j] < move.From[i]) != (move.To[j] < move.To[i]))
		}
	}
	return result
}
