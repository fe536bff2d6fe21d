package verify_test

import (
	"maps"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
)

// The judge is a plain simulator that shares nothing with the proof but the gate table.

// world is a mixture of state vectors, each with its classical bits.
type world struct {
	shift map[int]int // the bit of the index for each qubit that has been used
	paths []path
}

type path struct {
	amps []complex128
	bits map[int]bool
}

func newWorld() *world {
	return &world{shift: map[int]int{}, paths: []path{{[]complex128{1}, map[int]bool{}}}}
}

func (w *world) mask(qubit int) int {
	if _, used := w.shift[qubit]; !used {
		w.shift[qubit] = len(w.shift)
		for i, p := range w.paths {
			w.paths[i].amps = append(slices.Clip(p.amps), make([]complex128, len(p.amps))...)
		}
	}
	return 1 << w.shift[qubit]
}

// offsets lists the index of each basis state of the qubits, the first most significant.
func (w *world) offsets(qubits []int) []int {
	offsets := []int{0}
	for _, q := range qubits {
		var longer []int
		for _, o := range offsets {
			longer = append(longer, o, o|w.mask(q))
		}
		offsets = longer
	}
	return offsets
}

func (w *world) run(ops ...circuit.Op) *world {
	for _, op := range ops {
		if op.Gate == circuit.Barrier {
			continue
		}
		offsets := w.offsets(op.Qubits)
		var next []path
		for _, p := range w.paths {
			switch {
			case !op.If.Holds(func(bit int) bool { return p.bits[bit] }):
				next = append(next, p)
			case op.Gate.IsUnitary():
				next = append(next, p.times(op.Matrix().Data, offsets))
			default:
				next = append(next, p.measure(op, offsets)...)
			}
		}
		w.paths = next
	}
	return w
}

func (p path) times(m []complex128, offsets []int) path {
	out, dim := make([]complex128, len(p.amps)), len(offsets)
	for i, v := range m {
		row, col := offsets[i/dim], offsets[i%dim]
		for base := 0; base < len(out) && v != 0; base = (base | offsets[dim-1] + 1) &^ offsets[dim-1] {
			out[base|row] += v * p.amps[base|col]
		}
	}
	return path{out, p.bits}
}

func (p path) measure(op circuit.Op, offsets []int) []path {
	operators := [][]complex128{{1, 0, 0, 0}, {0, 0, 0, 1}}
	if op.Gate == circuit.Reset {
		operators[1] = []complex128{0, 1, 0, 0}
	}
	var parts []path
	for outcome, m := range operators {
		part := p.times(m, offsets)
		if op.Gate == circuit.Measure {
			part.bits = maps.Clone(p.bits)
			part.bits[op.Bit] = outcome == 1
		}
		if slices.ContainsFunc(part.amps, func(a complex128) bool { return !(cmplx.Abs(a) <= 1e-12) }) {
			parts = append(parts, part)
		}
	}
	return parts
}

// begin puts the data, on the qubits 0, 1, 2 …, in a pure initial state. GHZ and W are of qubits.
func (w *world) begin(p *schedule.Protocol) {
	data := sequence(0, p.Network.Nodes*p.Network.Width())
	if p.Initial.Kind == schedule.Product {
		for q := range data {
			width := p.Network.Width()
			node, shift := p.Initial.Locals[q/width], width-1-q%width
			if node.Level < 2 && shift == 0 {
				w.run(product([][3]float64{node.Bloch}, []int{q})...)
			} else if node.Level>>shift&1 == 1 {
				w.run(circuit.X.On(q))
			}
		}
		return
	}
	offsets := w.offsets(data)
	states := []int{0, offsets[len(offsets)-1]}
	if p.Initial.Kind == schedule.W {
		states = slices.DeleteFunc(offsets, func(o int) bool { return bits.OnesCount(uint(o)) != 1 })
	}
	clear(w.paths[0].amps)
	for _, state := range states {
		w.paths[0].amps[state] = complex(1/math.Sqrt(float64(len(states))), 0)
	}
}

// gossip does the protocol's steps on data that are on the qubits 0, 1, 2 …
func (w *world) gossip(p *schedule.Protocol) *world {
	steps, _ := p.Steps()
	width := p.Network.Width()
	for _, step := range steps {
		var next []path
		if step.Kind == schedule.OneNode {
			offsets := w.offsets(step.Nodes)
			for _, k := range step.Operation.Kraus() {
				for _, before := range w.paths {
					next = append(next, before.times(k.Data, offsets))
				}
			}
			w.paths = next
			continue
		}
		stay := 1.0
		for _, move := range step.Moves {
			next, stay = append(next, w.moved(move, width)...), stay-move.P
		}
		w.paths = slices.Concat(next, w.moved(schedule.Move{P: max(stay, 0)}, width))
	}
	return w
}

func (w *world) moved(move schedule.Move, width int) []path {
	var from, to []int
	for i := range len(move.From) * width {
		from, to = append(from, move.From[i/width]*width+i%width), append(to, move.To[i/width]*width+i%width)
	}
	sources, targets := w.offsets(from), w.offsets(to)
	var paths []path
	for _, p := range w.paths {
		out := make([]complex128, len(p.amps))
		for i, a := range p.amps {
			moving := i & sources[len(sources)-1]
			out[i&^moving|targets[slices.Index(sources, moving)]] = a * complex(math.Sqrt(move.P), 0)
		}
		paths = append(paths, path{out, p.bits})
	}
	return paths
}

// density returns the joint state of the qubits and then the bits, row by row.
func (w *world) density(qubits, results []int) []complex128 {
	offsets := w.offsets(qubits)
	dim := len(offsets) << len(results)
	rho := make([]complex128, dim*dim)
	for _, p := range w.paths {
		value := 0
		for _, bit := range results {
			if value *= 2; p.bits[bit] {
				value++
			}
		}
		for base := range p.amps {
			for i := 0; i < len(offsets) && base&offsets[len(offsets)-1] == 0; i++ {
				for j := 0; j < len(offsets) && p.amps[base|offsets[i]] != 0; j++ {
					rho[(i<<len(results)|value)*dim+(j<<len(results)|value)] += p.amps[base|offsets[i]] * cmplx.Conj(p.amps[base|offsets[j]])
				}
			}
		}
	}
	return rho
}

// gap is the Frobenius distance, which the trace norm is never below.
func gap(a, b []complex128) float64 {
	sum := 0.0
	for i := range a {
		sum += math.Pow(cmplx.Abs(a[i]-b[i]), 2)
	}
	return math.Sqrt(sum)
}

// references returns qubits that no circuit uses.
func references(count int) []int {
	return sequence(1_000_000, count)
}

func sequence(first, count int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = first + i
	}
	return numbers
}

// entangle pairs each qubit with a reference, so that the final state gives the whole channel.
func entangle(qubits []int) []circuit.Op {
	var ops []circuit.Op
	for i, reference := range references(len(qubits)) {
		ops = append(ops, circuit.H.On(reference), circuit.CX.On(reference, qubits[i]))
	}
	return ops
}

// product prepares a pure state on each qubit.
func product(blochs [][3]float64, qubits []int) []circuit.Op {
	var ops []circuit.Op
	for i, b := range blochs {
		ops = append(ops, circuit.U3.On(qubits[i]).With(math.Acos(b[2]), math.Atan2(b[1], b[0]), 0))
	}
	return ops
}

// expect returns the expectation of a product of Pauli matrices in a state from density.
func expect(rho []complex128, letters string) float64 {
	paulis := map[rune]circuit.Gate{'I': circuit.ID, 'X': circuit.X, 'Y': circuit.Y, 'Z': circuit.Z}
	dim, total := 1<<len(letters), complex(0, 0)
	for i, v := range rho {
		for k, letter := range letters {
			if shift := len(letters) - 1 - k; v != 0 {
				v *= paulis[letter].On(0).Matrix().At(i%dim>>shift&1, i/dim>>shift&1)
			}
		}
		total += v
	}
	return real(total)
}
