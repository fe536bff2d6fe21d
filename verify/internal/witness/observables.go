package witness

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/schedule"
)

// maxSuspects bounds the wrong blocks around which observables are tried.
const maxSuspects = 4

// observable is a product of factors on the data, or of Z on their bits.
type observable struct {
	factors []factor
	onBits  bool
}

func (o observable) letters(data int) string {
	letters := slices.Repeat([]byte{'I'}, data)
	for _, f := range o.factors {
		letters[f.wire] = "IXZY"[f.letter]
	}
	return string(letters)
}

// observables yields rounds of observables, the simplest and likeliest first.
func (s *search) observables(yield func([]observable) bool) {
	groups := s.suspects()
	for _, data := range groups {
		if !yield(s.singles(data...)) {
			return
		}
	}
	if s.Protocol.Initial.Kind == schedule.GHZ && !s.AnyInput && !yield(s.parities()) {
		return
	}
	for _, data := range groups {
		for i, a := range data {
			for _, b := range data[:i] {
				if !yield(s.products(min(a, b), max(a, b))) {
					return
				}
			}
		}
	}
	// Gossip spreads a fault to the neighbours, so a coarse pass over the data comes first.
	const stride = 3
	for first := range stride {
		for datum := first; datum < len(s.Inputs); datum += stride {
			if !yield(s.singles(datum)) {
				return
			}
		}
	}
}

func (s *search) singles(data ...int) []observable {
	var all []observable
	for _, datum := range data {
		all = append(all, s.products(datum)...)
	}
	return all
}

// products lists every product with one factor on each of the data, which are in order.
func (s *search) products(data ...int) []observable {
	all := []observable{{}}
	for _, datum := range data {
		var longer []observable
		for _, o := range all {
			for _, l := range []letter{pauliZ, pauliX, pauliY} {
				longer = append(longer, observable{factors: append(slices.Clip(o.factors), factor{datum, l})})
			}
		}
		all = longer
	}
	if s.Results != nil {
		all = slices.Insert(all, 0, observable{factors: all[0].factors, onBits: true})
	}
	return all
}

// parities lists products on all the data, since no fewer see the phase of a GHZ state.
func (s *search) parities() []observable {
	product := func(first, rest letter) []factor {
		factors := make([]factor, len(s.Inputs))
		for datum := range factors {
			factors[datum] = factor{datum, rest}
		}
		factors[0].letter = first
		return factors
	}
	return []observable{{factors: product(pauliX, pauliX)}, {factors: product(pauliY, pauliX)}}
}

// suspects lists, for the first faults, the data on which each should show most at the end.
func (s *search) suspects() [][]int {
	var groups [][]int
	if p := s.Preparation; p != nil && p.Bound > s.Tolerance {
		groups = append(groups, s.reached(0, []int{p.Suspect, (p.Suspect + s.width) % len(s.Inputs)}))
	}
	for i := s.cut; i < len(s.Entries) && len(groups) < maxSuspects; i++ {
		if e := &s.Entries[i]; (!s.sound(e) || e.Misplaced) && len(e.Data) > 0 {
			groups = append(groups, s.reached(i+1, e.Data))
		}
	}
	for step := 0; step < len(s.Steps) && !s.unblocked && len(groups) < maxSuspects; step++ {
		if nodes := s.Steps[step].Nodes; !s.Done(step) {
			groups = append(groups, s.dataOf(nodes[:min(len(nodes), 4)]...))
		}
	}
	for datum, w := range s.Outputs {
		if s.Results == nil && !s.unblocked && s.Place(datum) != w && len(groups) < maxSuspects {
			groups = append(groups, []int{datum})
		}
	}
	return groups
}

// reached returns some of the data, and those to which the steps from an entry on
// carry most of the first, and most of its difference from the last.
func (s *search) reached(entry int, data []int) []int {
	nodes := s.Protocol.Network.Nodes
	first, last, change := make([]float64, nodes), make([]float64, nodes), make([]float64, nodes)
	first[data[0]/s.width], last[data[len(data)-1]/s.width] = 1, 1
	for _, e := range s.Entries[entry:] {
		for _, step := range e.Steps {
			s.spread(first, change, s.Steps[step], false)
			s.spread(last, change, s.Steps[step], false)
		}
	}
	most, widest := 0, 0
	for node := range first {
		if first[node] > first[most] {
			most = node
		}
		if math.Abs(first[node]-last[node]) > math.Abs(first[widest]-last[widest]) {
			widest = node
		}
	}
	var all []int
	for _, datum := range slices.Concat(s.dataOf(widest, most), data[:min(len(data), 4*s.width)]) {
		if !slices.Contains(all, datum) {
			all = append(all, datum)
		}
	}
	return all
}
