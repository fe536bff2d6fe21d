// Package blocks turns a circuit into a short list of channels on few wires, as
// matrices that take Pauli strings backwards.
//
// A wire is a qubit from its start or reset until it is discarded, or a classical
// bit, which is a qubit without coherence. A bond is the stretch of a wire between two blocks.
package blocks

import (
	"context"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// Unit is the largest relative error of one floating-point operation.
const Unit = 0x1p-53

// Letter is an operator of norm at most 1 on a bond: 4·bond plus 1, 2 or 3 for X, Y
// or Z. On a bond that is nearly sure to point along one of those axes, that axis's
// letter is the projector on the opposite state.
type Letter = uint32

// Network is a circuit ready for propagation.
type Network struct {
	Blocks []Block
	// Source gives the block that makes each bond. It never decreases.
	Source []int32
	// Size bounds, for each letter, the expectation value of every string that holds it.
	Size []float64
	// Strings holds the letters of each observable, in descending order.
	Strings [][]Letter
}

// Block is a channel. A string on its bonds is an index with two bits for each, the first lowest.
type Block struct {
	// In lists the bonds that it takes, in ascending order. Those that it makes count from FirstOut.
	In       []uint32
	FirstOut uint32
	// Slack bounds the norm of a row's error: the rounding in making it and in using it.
	Slack float64
	// Size is the least Size among the letters of each string on In.
	Size []float64

	starts  []int32
	entries []Entry
}

// Entry is a string on a block's inputs, with its coefficient.
type Entry struct {
	Value  float64
	Column int
}

// Row returns what a string on the block's outputs was before the block.
func (b *Block) Row(out int) []Entry { return b.entries[b.starts[out]:b.starts[out+1]] }

// Build makes the network for a request.
func Build(ctx context.Context, request *backend.ExpectationRequest, threads int) (*Network, error) {
	p, err := lower(ctx, request)
	if err != nil {
		return nil, err
	}
	n, runs := p.connect(p.cut())
	observed := make([]bool, len(n.Source))
	for _, letters := range n.Strings {
		for _, l := range letters {
			observed[l/4] = true
		}
	}
	// Only a window of blocks is dense at a time.
	const window, headroom = 128, 128 << 20
	fused := make([]dense, window)
	for first := 0; first < len(runs); first += window {
		some := runs[first:min(first+window, len(runs))]
		if err := parallel.For(ctx, threads, len(some), func(_, i int) { fused[i].fuse(&some[i]) }); err != nil {
			return nil, err
		}
		for i := range some {
			n.store(&n.Blocks[first+i], &fused[i], observed)
		}
		if first/window%16 == 15 {
			if err := memory.Require(headroom, fmt.Sprintf("fusing the blocks after the first %d", first), "use a shorter circuit"); err != nil {
				return nil, err
			}
		}
	}
	return n.Network, nil
}

// run is the steps of one block, and the wires that enter and leave it.
type run struct {
	steps   []step
	in, out []int32
}

// connect numbers the bonds between the runs of steps.
func (p *program) connect(cuts []int) (*builder, []run) {
	n := &builder{Network: &Network{Blocks: make([]Block, len(cuts)-1), Strings: make([][]Letter, len(p.observables))}}
	runs, bondOf := make([]run, len(n.Blocks)), make([]uint32, len(p.classical))
	waiting := p.observables
	for at := range runs {
		r, b := &runs[at], &n.Blocks[at]
		r.steps = p.steps[cuts[at]:cuts[at+1]]
		for _, s := range r.steps {
			for _, l := range s.legs {
				if !slices.Contains(r.out, l.wire) {
					r.out = append(r.out, l.wire)
					if !l.born {
						r.in = append(r.in, l.wire)
					}
				}
				if l.dies {
					r.out = slices.DeleteFunc(r.out, func(w int32) bool { return w == l.wire })
				}
			}
		}
		slices.SortFunc(r.in, func(v, w int32) int { return int(bondOf[v]) - int(bondOf[w]) })
		for _, w := range r.in {
			b.In = append(b.In, bondOf[w])
		}
		b.FirstOut = uint32(len(n.Source))
		for _, w := range r.out {
			bondOf[w], n.Source = uint32(len(n.Source)), append(n.Source, int32(at))
		}
		for ; len(waiting) > 0 && waiting[0].steps <= cuts[at+1]; waiting = waiting[1:] {
			n.Strings[waiting[0].index] = waiting[0].on(bondOf)
		}
	}
	n.Size, n.leaning = slices.Repeat([]float64{1}, 4*len(n.Source)), make([]leaning, len(n.Source))
	return n, runs
}

// on returns the observable as a string on the bonds that its wires now have.
func (o *observable) on(bondOf []uint32) []Letter {
	letters := make([]Letter, len(o.wires))
	for i, w := range o.wires {
		letters[i] = 4*bondOf[w] + Letter(o.letters[i]-'x') + 1
	}
	slices.Sort(letters)
	slices.Reverse(letters)
	return letters
}
