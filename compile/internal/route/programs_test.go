package route

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/device"
)

type edges [][2]int

func path(n int) (e edges) {
	for i := 1; i < n; i++ {
		e = append(e, [2]int{i - 1, i})
	}
	return e
}

func ring(n int) edges { return append(path(n), [2]int{n - 1, 0}) }

func star(n int) (e edges) {
	for i := 1; i < n; i++ {
		e = append(e, [2]int{0, i})
	}
	return e
}

func tree(n int) (e edges) {
	for i := 1; i < n; i++ {
		e = append(e, [2]int{(i - 1) / 2, i})
	}
	return e
}

func clique(n int) (e edges) {
	for i := range n {
		for k := i + 1; k < n; k++ {
			e = append(e, [2]int{i, k})
		}
	}
	return e
}

func grid(rows, cols int) (e edges) {
	for i := range rows * cols {
		if i%cols+1 < cols {
			e = append(e, [2]int{i, i + 1})
		}
		if i+cols < rows*cols {
			e = append(e, [2]int{i, i + cols})
		}
	}
	return e
}

// drawn returns some edges picked at random.
func (e edges) drawn(count int) (picks edges) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range count {
		picks = append(picks, e[rng.IntN(len(e))])
	}
	return picks
}

// cyclic returns the program that takes the edges in turn.
func (e edges) cyclic(steps int) *program.Program {
	p := &program.Program{}
	for _, pair := range e {
		p.Data = max(p.Data, pair[0]+1, pair[1]+1)
	}
	for i := range steps {
		p.Blocks = append(p.Blocks, program.Block{Kind: program.Exchange, Steps: []int{i}, Pair: e[i%len(e)], Alpha: 0.3})
	}
	return p
}

func withGHZ(p *program.Program) *program.Program {
	ops := []circuit.Op{circuit.H.On(0)}
	for _, pair := range path(p.Data) {
		ops = append(ops, circuit.CX.On(pair[0], pair[1]))
	}
	p.Blocks = slices.Insert(p.Blocks, 0, program.Block{Kind: program.Prepare, Ops: ops})
	return p
}

func open(tb testing.TB, name string) *device.Device {
	tb.Helper()
	d, err := device.Open(name)
	if err != nil {
		tb.Fatal(err)
	}
	return d
}

func twoQubitGates(p *program.Program) (gates int) {
	for _, b := range p.Blocks {
		for _, op := range b.Ops {
			gates += len(op.Qubits) - 1
		}
	}
	return gates
}

// randomDevice returns a random tree with further links, uneven figures, and some
// dead qubits and links.
func randomDevice(rng *rand.Rand, qubits int) *device.Device {
	d := &device.Device{Name: "random", Reset: []device.ResetKind{device.NativeReset, device.FeedbackReset, device.NoReset}[rng.IntN(3)]}
	for range qubits {
		d.Qubits = append(d.Qubits, device.Qubit{
			Dead: rng.IntN(20) == 0, T1: 1e-4 * rng.Float64(), T2: 1e-4 * rng.Float64(),
			Reset: device.Cost{Duration: 2e-6 * rng.Float64()}, Misread: [2]float64{0.01, 0.05 * rng.Float64()},
		})
	}
	link := func(a, b int) {
		dead := rng.IntN(30) == 0 || d.Qubits[a].Dead || d.Qubits[b].Dead
		d.Links = append(d.Links, device.Link{From: a, To: b, Gate: circuit.CZ, Dead: dead, Cost: device.Cost{Error: 0.02 * rng.Float64(), Duration: 1e-7}})
	}
	span := 1 + rng.IntN(qubits)
	for q := 1; q < qubits; q++ {
		link(q, q-1-rng.IntN(min(q, span)))
	}
	for range rng.IntN(3) * rng.IntN(qubits) {
		pair := rng.Perm(qubits)
		link(pair[0], pair[1])
	}
	return d
}

// randomOps returns gates on the given data and on scratch wires, with the
// measurements, conditions and resets that coins use.
func randomOps(rng *rand.Rand, data int, wires []int, count int) (ops []circuit.Op) {
	for i := range rng.IntN(3) {
		wires = append(wires, data+i)
	}
	var when *circuit.Condition
	for range count {
		order := rng.Perm(len(wires))
		a, b := wires[order[0]], wires[order[len(order)-1]]
		op := circuit.RY.On(a).With(3 * rng.Float64())
		switch pick := rng.IntN(8); {
		case pick < 4 && a != b:
			op = []circuit.Gate{circuit.CX, circuit.CZ}[pick%2].On(a, b)
		case pick == 4 && a >= data:
			bit := data + rng.IntN(2)
			ops, when = append(ops, circuit.Measure.On(a).Into(bit)), &circuit.Condition{Bits: []int{bit}, Value: 1}
			continue
		case pick == 5 && a >= data:
			ops = append(ops, circuit.Reset.On(a))
			continue
		}
		if rng.IntN(3) == 0 {
			op.If = when
		}
		ops = append(ops, op)
	}
	return ops
}

// randomProgram returns every kind of block on a few data.
func randomProgram(rng *rand.Rand) *program.Program {
	data := 2 + rng.IntN(5)
	p, mixes := &program.Program{Data: data}, rng.IntN(2) == 0
	if rng.IntN(2) == 0 {
		p.Blocks = append(p.Blocks, program.Block{Kind: program.Prepare, Ops: randomOps(rng, data, rng.Perm(data), rng.IntN(14))})
	}
	for i := range rng.IntN(10) {
		order := rng.Perm(data)
		b := program.Block{Kind: program.Exchange, Steps: []int{i}, Pair: [2]int(order), Alpha: []float64{0, 1, rng.Float64(), 0.3, 0.3}[rng.IntN(5)]}
		if mixes && rng.IntN(2) == 0 {
			b = program.Block{Kind: program.Mix, Steps: []int{i}, Ops: randomOps(rng, data, order[:min(data, 1+rng.IntN(3))], rng.IntN(10))}
		}
		p.Blocks = append(p.Blocks, b)
	}
	if rng.IntN(2) == 0 && data <= 5 {
		b, width := program.Block{Kind: program.Measure}, 1+rng.IntN(3)
		for datum := range data {
			b.Ops = append(b.Ops, circuit.RY.On(datum).With(rng.Float64()))
			for other := datum / width * width; other < datum; other++ {
				b.Ops = append(b.Ops, circuit.CX.On(datum, other))
			}
		}
		for datum := range data {
			b.Ops = append(b.Ops, circuit.Measure.On(datum).Into(datum))
		}
		p.Blocks = append(p.Blocks, b)
	}
	return p
}
