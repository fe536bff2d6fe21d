package blocks

import (
	"math"
	"slices"
)

const (
	// widestBlock is the most qubits that several steps may span at once, and the most
	// wires that may enter them. One bit may come on top.
	widestBlock = 3
	// longestBlock is the most steps in a block.
	longestBlock = 128
)

// cut returns the places at which blocks start, and then the end. No block spans an observable's place.
func (p *program) cut() []int {
	cuts := []int{0}
	for _, o := range p.observables {
		if from := cuts[len(cuts)-1]; o.steps > from {
			for _, length := range p.arrange(p.steps[from:o.steps]) {
				from += length
				cuts = append(cuts, from)
			}
		}
	}
	return cuts
}

// arrange gathers the steps if that leaves fewer bonds, and returns the lengths of their runs.
func (p *program) arrange(steps []step) []int {
	lengths, bonds := p.partition(steps)
	gathered := gather(steps)
	if other, fewer := p.partition(gathered); fewer < bonds {
		copy(steps, gathered)
		return other
	}
	return lengths
}

// partition cuts steps into the runs that leave the fewest bonds, and returns their
// lengths and that number. A cut through gates that belong together crosses more wires
// than one beside them, and there the strings would be many and would later cancel.
func (p *program) partition(steps []step) (lengths []int, bonds int) {
	fewest, length := make([]int, len(steps)+1), make([]int, len(steps))
	var s span
	for from := len(steps) - 1; from >= 0; from-- {
		s = span{wires: s.wires[:0]}
		fewest[from] = math.MaxInt
		for to := from + 1; to <= min(len(steps), from+longestBlock); to++ {
			if s.add(&steps[to-1], p.classical); !s.fits() && to > from+1 {
				break
			}
			if total := s.inputs + fewest[to]; total < fewest[from] {
				fewest[from], length[from] = total, to-from
			}
		}
	}
	for at := 0; at < len(steps); at += length[at] {
		lengths = append(lengths, length[at])
	}
	return lengths, fewest[0]
}

// span measures a run of steps as it grows.
type span struct {
	wires  []int32
	inputs int
	// all counts every wire, and qubits leaves out the bits.
	all, qubits width
}

// width counts the wires that are live now, and the most that ever were.
type width struct{ live, peak int }

// add counts a wire. One that is not born here was live all along.
func (w *width) add(born bool) {
	if w.live++; !born {
		w.peak++
	}
	w.peak = max(w.peak, w.live)
}

func (s *span) add(next *step, classical []bool) {
	for i := range next.legs {
		l := &next.legs[i]
		if slices.Contains(s.wires, l.wire) {
			continue
		}
		s.wires = append(s.wires, l.wire)
		s.all.add(l.born)
		if !classical[l.wire] {
			s.qubits.add(l.born)
		}
		if !l.born {
			s.inputs++
		}
	}
	for i := range next.legs {
		if l := &next.legs[i]; l.dies {
			if s.all.live--; !classical[l.wire] {
				s.qubits.live--
			}
		}
	}
}

func (s *span) fits() bool {
	return s.inputs <= widestBlock && s.qubits.peak <= widestBlock && s.all.peak <= widestBlock+1
}
