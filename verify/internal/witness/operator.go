package witness

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/qgossip/qgossip/verify/internal/local"
)

// letter is a Pauli matrix, with bit 0 for X and bit 1 for Z.
type letter uint8

const (
	pauliX letter = 1
	pauliZ letter = 2
	pauliY        = pauliX | pauliZ
)

// factor is a Pauli matrix on a wire, or on a datum.
type factor struct {
	wire   int
	letter letter
}

type term struct {
	factors []factor // sorted by wire
	weight  float64
}

// operator is a sum of products of Pauli matrices.
type operator struct {
	terms []term
	index map[string]int
	// on lists the terms that have a factor on each wire. Some may have no weight left.
	on map[int][]int
	// slack bounds the operator norm of all that was dropped or rounded.
	slack, negligible float64
	// work is the search's count of factors handled.
	work *int
	key  []byte
}

func (s *search) newOperator() *operator {
	return &operator{index: map[string]int{}, on: map[int][]int{}, negligible: s.negligible, work: &s.work}
}

// add adds a term. It sorts the factors, and does not keep them.
func (o *operator) add(factors []factor, weight float64) {
	const perTerm, perNewFactor = 8, 32
	*o.work += perTerm + len(factors)
	if math.Abs(weight) < o.negligible {
		o.slack += math.Abs(weight)
		return
	}
	slices.SortFunc(factors, func(a, b factor) int { return a.wire - b.wire })
	o.key = o.key[:0]
	for _, f := range factors {
		o.key = binary.AppendUvarint(o.key, uint64(f.wire)<<2|uint64(f.letter))
	}
	i, known := o.index[string(o.key)]
	if !known {
		i = len(o.terms)
		*o.work += perNewFactor * (1 + len(factors)) // this is what bounds the memory
		o.index[string(o.key)], o.terms = i, append(o.terms, term{factors: slices.Clone(factors)})
		for _, f := range factors {
			o.on[f.wire] = append(o.on[f.wire], i)
		}
	}
	o.terms[i].weight += weight
	o.slack += (4*math.Abs(weight) + math.Abs(o.terms[i].weight)) * local.Unit
}

// acts reports whether the operator has a factor on the wire.
func (o *operator) acts(wire int) bool {
	*o.work += 1 + len(o.on[wire])/4
	return slices.ContainsFunc(o.on[wire], func(i int) bool { return o.terms[i].weight != 0 })
}

// take removes and returns the terms that have a factor on one of the wires.
func (o *operator) take(wires []int) []term {
	var taken []term
	for _, w := range wires {
		*o.work += 1 + len(o.on[w])/4
		for _, i := range o.on[w] {
			if o.terms[i].weight != 0 {
				taken = append(taken, o.terms[i])
				o.terms[i].weight = 0
			}
		}
	}
	return taken
}

// prune drops what is left of terms on the wires that have cancelled.
func (o *operator) prune(wires []int) {
	for _, w := range wires {
		for _, i := range o.on[w] {
			if size := math.Abs(o.terms[i].weight); size < o.negligible {
				o.slack, o.terms[i].weight = o.slack+size, 0
			}
		}
	}
}

// carry adds a share of the terms, with each factor on a wire of from put on the matching wire of to.
func (o *operator) carry(terms []term, from, to []int, share float64) {
	var moved []factor
	for _, t := range terms {
		moved = append(moved[:0], t.factors...)
		for i, f := range moved {
			if k := slices.Index(from, f.wire); k >= 0 {
				moved[i].wire = to[k]
			}
		}
		o.add(moved, share*t.weight)
	}
}

// live returns the terms that have a weight.
func (o *operator) live() []term {
	*o.work += len(o.terms)
	return slices.DeleteFunc(slices.Clone(o.terms), func(t term) bool { return t.weight == 0 })
}
