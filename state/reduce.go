package state

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/internal/text/number"
)

// Reduce returns the state of the listed nodes, in that order, with the others
// traced out. The nodes must exist and differ.
func (d *Density) Reduce(keep ...int) *Density {
	everyLetter, diagonalLetters := number.UpTo(d.Levels*d.Levels), make([]int, d.Levels)
	for i := range diagonalLetters {
		diagonalLetters[i] = i * (d.Levels + 1)
	}
	var others []int
	for node := range d.Nodes {
		if !slices.Contains(keep, node) {
			others = append(others, node)
		}
	}
	traced := d.offsets(others, diagonalLetters)
	return d.gather(keep, everyLetter, d.Levels, traced)
}

// Restrict regroups a state of qubits into nodes of the given levels, each held in
// width qubits, and drops the unused levels. It also returns the Frobenius norm of
// what it dropped. The result may share memory with d.
func (d *Density) Restrict(levels, width int) (*Density, float64) {
	if width == 1 {
		return d, 0
	}
	// A group of qubits is one digit of Packed, with its row and column bits interleaved.
	grouped := &Density{Nodes: d.Nodes / width, Levels: 1 << width, Packed: d.Packed}
	letters, used := make([]int, levels*levels), make([]bool, 1<<(2*width))
	for i := range letters {
		letters[i] = 2*d.spread(i/levels) + d.spread(i%levels)
		used[letters[i]] = true
	}
	dropped := 0.0
	for i, v := range d.Packed {
		for rest := i; v != 0 && rest > 0; rest /= len(used) {
			if !used[rest%len(used)] {
				dropped += v * v
				break
			}
		}
	}
	return grouped.gather(number.UpTo(grouped.Nodes), letters, levels, []int{0}), math.Sqrt(dropped)
}

// gather builds a state of the nodes from the given letters, summing over summed.
func (d *Density) gather(nodes, letters []int, levels int, summed []int) *Density {
	out := New(len(nodes), levels)
	// Two half tables take the square root of the memory that one would.
	high, low := d.offsets(nodes[:len(nodes)/2], letters), d.offsets(nodes[len(nodes)/2:], letters)
	for i, h := range high {
		for j, l := range low {
			sum := 0.0
			for _, s := range summed {
				sum += d.Packed[h+l+s]
			}
			out.Packed[i*len(low)+j] = sum
		}
	}
	return out
}

// offsets lists the places in Packed where each of the nodes has one of the
// letters and the other nodes have 0, with the first node most significant.
func (d *Density) offsets(nodes, letters []int) []int {
	offsets := []int{0}
	for _, node := range nodes {
		weight := 1
		for range d.Nodes - 1 - node {
			weight *= d.Levels * d.Levels
		}
		longer := make([]int, 0, len(offsets)*len(letters))
		for _, offset := range offsets {
			for _, letter := range letters {
				longer = append(longer, offset+letter*weight)
			}
		}
		offsets = longer
	}
	return offsets
}
