// Package fuse turns a circuit into a short list of channels on few wires,
// in an order that keeps few wires live.
//
// The circuit becomes a graph whose blocks are maps and whose bonds are the
// stretches of wire between them. Classical bits are wires too, so nothing ever
// branches. Every rewrite looks only at the numbers in the maps.
package fuse

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density/internal/transfer"
)

// Kind says what a block does.
type Kind uint8

const (
	removed Kind = iota
	// Matrix applies Block.Map.
	Matrix
	// Wide applies Block.Channel, whose matrix would be too large.
	Wide
	// Signs negates each coefficient whose number of Y letters is 2 or 3 modulo 4.
	Signs
	// result consumes the wires that are asked for.
	result
)

// Block is one step of the work. In and Out number the bonds on its legs.
type Block struct {
	Kind    Kind
	Map     *transfer.Map
	Channel *transfer.Channel
	In, Out []int32
}

// Network is a circuit ready to run. It starts from no wires at all.
type Network struct {
	Blocks []Block
	// Widths holds the width of each bond.
	Widths []transfer.Width
	// Results lists the bonds that are left at the end, the most significant first.
	Results []int32
	// Outcome has '0' or '1' for each reported bit that is certain, and Open for
	// each that the next of Results holds.
	Outcome []byte
	// Peak is the largest sum of the widths of the live bonds.
	Peak int
}

// Open marks a place in Network.Outcome.
const Open = '?'

// Build makes the network for a request. The results are classical bits or, for
// a state, qubits in the packing of state.Density.
func Build(ctx context.Context, request *backend.Request, state bool) (*Network, error) {
	g := &graph{}
	if err := lower(ctx, g, request, state); err != nil {
		return nil, err
	}
	// Fused blocks show narrow wires that their gates hid, and those let more blocks fuse.
	for range 2 {
		if err := g.narrowBackwards(ctx); err != nil {
			return nil, err
		}
		if err := g.fuse(ctx); err != nil {
			return nil, err
		}
	}
	n := &Network{Widths: g.widths}
	n.Outcome, n.Results = g.dropCertain()
	n.Blocks, n.Peak = g.order()
	return n, nil
}

// graph keeps its blocks in an order in which they could run, the result last.
type graph struct {
	blocks []Block
	// from, to and widths describe each bond.
	from, to []int32
	widths   []transfer.Width
	cache    transfer.Cache
	// largest bounds the size of a map in index bits, also while it is being fused.
	largest int
}

func (g *graph) newBond(w transfer.Width) int32 {
	g.from, g.to, g.widths = append(g.from, -1), append(g.to, -1), append(g.widths, w)
	return int32(len(g.widths) - 1)
}

// put stores a block at a place and ties its bonds to it.
func (g *graph) put(at int32, b Block) {
	if b.Kind == Matrix && len(b.In)+len(b.Out) == 0 {
		b = Block{}
	}
	g.blocks[at] = b
	for _, bond := range b.In {
		g.to[bond] = at
	}
	for _, bond := range b.Out {
		g.from[bond] = at
	}
}

func (g *graph) add(b Block) {
	g.blocks = append(g.blocks, Block{})
	g.put(int32(len(g.blocks)-1), b)
}

func (g *graph) bits(bonds []int32) int {
	total := 0
	for _, bond := range bonds {
		total += int(g.widths[bond])
	}
	return total
}

// growth is the number of index bits that a block adds to the state.
func (g *graph) growth(b Block) int { return g.bits(b.Out) - g.bits(b.In) }

// join returns a followed by b as one block.
func (g *graph) join(a, b Block) Block {
	var space [16]int
	links := space[:0]
	bonds := append(make([]int32, 0, len(a.In)+len(a.Out)+len(b.In)+len(b.Out)), a.In...)
	for _, bond := range b.In {
		link := slices.Index(a.Out, bond)
		if links = append(links, link); link == transfer.Unlinked {
			bonds = append(bonds, bond)
		}
	}
	inputs := len(bonds)
	for _, bond := range a.Out {
		if !slices.Contains(b.In, bond) {
			bonds = append(bonds, bond)
		}
	}
	bonds = append(bonds, b.Out...)
	return Block{Kind: Matrix, Map: g.cache.Join(a.Map, b.Map, links), In: bonds[:inputs:inputs], Out: bonds[inputs:]}
}

func matrix(m *transfer.Map, in, out []int32) Block {
	return Block{Kind: Matrix, Map: m, In: in, Out: out}
}

// checkEvery is the number of operations or blocks between looks at the context.
const checkEvery = 1 << 10
