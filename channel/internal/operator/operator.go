// Package operator holds observables of the network that are sums of products of
// x, y and z on single nodes, reads them from text, and permutes them.
package operator

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/channel/internal/bloch"
	"github.com/qgossip/qgossip/schedule"
)

// Factor is one of the letters x, y and z on a node.
type Factor struct {
	Node   int
	Letter byte
}

// Word is a product of factors on different nodes, packed so as to be a key: three
// bytes of the node and then the letter, by node. The empty word is the identity.
type Word string

const factorBytes = 4

// wordOf sorts the factors and packs them.
func wordOf(factors []Factor) Word {
	slices.SortFunc(factors, func(a, b Factor) int { return cmp.Compare(a.Node, b.Node) })
	var packed strings.Builder
	packed.Grow(factorBytes * len(factors))
	for _, f := range factors {
		packed.Write([]byte{byte(f.Node >> 16), byte(f.Node >> 8), byte(f.Node), f.Letter})
	}
	return Word(packed.String())
}

// Len returns the number of factors.
func (w Word) Len() int { return len(w) / factorBytes }

// Factors lists the factors by node.
func (w Word) Factors() []Factor {
	factors := make([]Factor, w.Len())
	for i := range factors {
		f := w[i*factorBytes:]
		factors[i] = Factor{int(f[0])<<16 | int(f[1])<<8 | int(f[2]), f[3]}
	}
	return factors
}

// String writes the word as Parse reads it, such as "z0*x3" or "1".
func (w Word) String() string {
	var parts []string
	for _, f := range w.Factors() {
		parts = append(parts, string(rune(f.Letter))+strconv.Itoa(f.Node))
	}
	return cmp.Or(strings.Join(parts, "*"), "1")
}

// Moved returns the word with each factor on the node that the move takes its node to.
func (w Word) Moved(move schedule.Move) Word {
	factors := w.Factors()
	for i, f := range factors {
		if k := slices.Index(move.From, f.Node); k >= 0 {
			factors[i].Node = move.To[k]
		}
	}
	return wordOf(factors)
}

// Changed yields the words, with their weights, that a change adds to this one by
// acting on one of its factors.
func (w Word) Changed(f Factor, c *bloch.Change) iter.Seq2[Word, float64] {
	const letters = "1xyz"
	return func(yield func(Word, float64) bool) {
		for i, weight := range c[strings.IndexByte(letters, f.Letter)] {
			factors := slices.DeleteFunc(w.Factors(), func(other Factor) bool { return other == f })
			if i > 0 {
				factors = append(factors, Factor{f.Node, letters[i]})
			}
			if weight != 0 && !yield(wordOf(factors), weight) {
				return
			}
		}
	}
}

// Sum has the coefficient of each word. Words are linearly independent, so equal
// observables have equal sums.
type Sum map[Word]float64
