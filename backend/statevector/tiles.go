package statevector

import (
	"context"
	"math/bits"
	"sync"

	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

const (
	// tileQubits makes a tile of 256 KiB, which stays in a second-level cache.
	tileQubits = 14
	// runQubits is how many of the lowest positions every tile has, so that it is made of runs of 1 KiB.
	runQubits = 6
)

var tileBuffers = sync.Pool{New: func() any { return new([]complex128) }}

// apply is the engine's driver.Machine. It goes over memory once for as many
// gates as have their targets within one tile.
func apply(ctx context.Context, threads int, gates []ket.Gate, vectors ...[]complex128) error {
	all := len(vectors[0]) - 1
	for gates = merge(gates); len(gates) > 0; {
		var p pass
		p, gates = nextPass(gates, all)
		bases := ket.Offsets(ket.Positions(all &^ p.tile))
		// Small vectors go to a thread in batches.
		batch := max(1, 1<<tileQubits/len(vectors[0]))
		batches := (len(vectors)-1)/batch + 1
		err := parallel.For(ctx, threads, batches*len(bases), func(_, piece int) {
			first := piece / len(bases) * batch
			for _, v := range vectors[first:min(first+batch, len(vectors))] {
				p.run(v, bases[piece%len(bases)])
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// pass is a list of gates whose targets all lie among the positions in the mask tile.
type pass struct {
	tile    int
	kernels []kernel
	// outer holds each gate's controls outside the tile.
	outer []int
	// A tile is made of runs of this length, at these offsets.
	length  int
	offsets []int
}

// nextPass takes the gates that fit one tile and need not wait for one that does not.
func nextPass(gates []ket.Gate, all int) (p pass, rest []ket.Gate) {
	var taken []ket.Gate
	p.tile = all & (1<<runQubits - 1)
	waiting := 0
	for _, g := range gates {
		wider := p.tile | ket.Mask(g.Targets)
		if len(taken) == 0 || support(g)&waiting == 0 && bits.OnesCount(uint(wider)) <= tileQubits {
			p.tile, taken = wider, append(taken, g)
		} else {
			waiting, rest = waiting|support(g), append(rest, g)
		}
	}
	for p.tile != all && bits.OnesCount(uint(p.tile)) < tileQubits {
		p.tile |= p.tile + 1
	}
	for _, g := range taken {
		p.kernels = append(p.kernels, newKernel(within(g, p.tile)))
		p.outer = append(p.outer, g.Controls&^p.tile)
	}
	p.length = (p.tile + 1) &^ p.tile
	p.offsets = ket.Offsets(ket.Positions(p.tile &^ (p.length - 1)))
	return p, rest
}

// run applies the gates to the tile that starts at base. Scattered runs are
// copied together first, because their strides would collide in the cache.
func (p *pass) run(amplitudes []complex128, base int) {
	tile, scattered := amplitudes[base:][:p.length], len(p.offsets) > 1
	if scattered {
		buffer := tileBuffers.Get().(*[]complex128)
		defer tileBuffers.Put(buffer)
		*buffer = (*buffer)[:0]
		for _, offset := range p.offsets {
			*buffer = append(*buffer, amplitudes[base+offset:][:p.length]...)
		}
		tile = *buffer
	}
	for i := range p.kernels {
		if base&p.outer[i] == p.outer[i] {
			p.kernels[i].apply(tile)
		}
	}
	if scattered {
		for i, offset := range p.offsets {
			copy(amplitudes[base+offset:][:p.length], tile[i*p.length:])
		}
	}
}
