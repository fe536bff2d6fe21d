package density

import (
	"math"
	"math/rand/v2"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

const alpha = 0.3

var coinAngle = 2 * math.Asin(math.Sqrt(alpha))

var topologies = []string{"path", "ring", "star", "complete", "random"}

// edges returns about six rounds of a path's worth of steps.
func edges(topology string, n int) (steps [][2]int) {
	rng := rand.New(rand.NewPCG(1, 2))
	for j := range n {
		for k := j + 1; k < n && topology == "complete"; k++ {
			steps = append(steps, [2]int{j, k})
		}
	}
	for i := range 6 * (n - 1) {
		switch topology {
		case "path":
			steps = append(steps, [2]int{i % (n - 1), i%(n-1) + 1})
		case "ring":
			steps = append(steps, [2]int{i % n, (i + 1) % n})
		case "star":
			steps = append(steps, [2]int{0, i%(n-1) + 1})
		case "random":
			steps = append(steps, [2]int(rng.Perm(n)[:2]))
		}
	}
	return steps
}

// prepared starts n nodes in 1+0r repeated, or in an entangled state with no symmetry.
func prepared(n, ancillas int, entangled bool) *circuit.Circuit {
	c := circuit.New(n + ancillas)
	c.Registers = []circuit.Register{{Name: "c", Size: n}, {Name: "m", Size: ancillas}}
	for q := range n {
		c.Add(circuit.U3.On(q).With([]float64{math.Pi, math.Pi / 2, 0, math.Pi / 2}[q%4], float64(q%4/3)*math.Pi/2, 0))
		if entangled && q > 0 {
			c.Add(circuit.CRY.On(q-1, q).With(float64(q)), circuit.CX.On(q, q-1))
		}
	}
	return c
}

// literal writes each step as ry, measure, cswap and reset, on n/2 ancillas in turn.
func literal(topology string, n int, entangled bool) (c *circuit.Circuit, nodes []int) {
	c = prepared(n, n/2, entangled)
	for i, e := range edges(topology, n) {
		a := n + i%(n/2)
		c.Add(circuit.RY.On(a).With(coinAngle), circuit.Measure.On(a).Into(a), circuit.CSwap.On(a, e[0], e[1]), circuit.Reset.On(a))
	}
	for q := range n {
		c.Add(circuit.Measure.On(q).Into(q))
		nodes = append(nodes, q)
	}
	return c, nodes
}

// native writes each step in six CZ gates whose roles leave on random wires. Before
// some, a node moves to a spare wire. Noise, when given, follows every gate.
func native(topology string, n int, noise *circuit.Operators) (c *circuit.Circuit, nodes []int) {
	rng := rand.New(rand.NewPCG(3, 4))
	c = prepared(n, 2, false)
	for q := range n {
		nodes = append(nodes, q)
	}
	add := func(ops []circuit.Op) {
		for _, op := range ops {
			c.Add(op)
			for _, q := range op.Qubits {
				if noise != nil {
					c.Add(circuit.Op{Gate: circuit.Kraus, Qubits: []int{q}, Operators: noise})
				}
			}
		}
	}
	ancilla, spare := n, n+1
	for i, e := range edges(topology, n) {
		if i%3 == 2 {
			add([]circuit.Op{circuit.CX.On(nodes[e[0]], spare), circuit.CX.On(spare, nodes[e[0]])})
			if nodes[e[0]], spare = spare, nodes[e[0]]; noise != nil {
				c.Add(circuit.Reset.On(spare))
			}
		}
		out := [3]int{nodes[e[0]], nodes[e[1]], ancilla}
		c.Add(circuit.Reset.On(ancilla))
		add(sixGates(out[0], out[1], out[2]))
		rng.Shuffle(3, func(x, y int) {
			if x != y {
				c.Add(circuit.Swap.On(out[x], out[y]))
				out[x], out[y] = out[y], out[x]
			}
		})
		nodes[e[0]], nodes[e[1]], ancilla = out[0], out[1], out[2]
	}
	for i, q := range nodes {
		c.Add(circuit.Measure.On(q).Into(i))
	}
	return c, nodes
}

// sixGates is an exchange of nodes j and k through the ancilla a, which lies between them.
func sixGates(j, k, a int) (ops []circuit.Op) {
	for _, turn := range []float64{1, -1, 1} {
		ops = append(ops, circuit.RX.On(a).With(turn*coinAngle/2), circuit.H.On(k), circuit.CZ.On(k, a), circuit.H.On(j), circuit.CZ.On(j, a))
	}
	return append(ops, circuit.H.On(j), circuit.H.On(k))
}

// damping is amplitude damping of the given strength.
func damping(p float64) *circuit.Operators {
	keep, decay := complex(math.Sqrt(1-p), 0), complex(math.Sqrt(p), 0)
	return &circuit.Operators{Matrices: []circuit.Matrix{linalg.Diagonal(1, keep), linalg.Of(0, decay, 0, 0)}}
}

// fourier is the quantum Fourier transform of an entangled state.
func fourier(n int) *circuit.Circuit {
	c := prepared(n, 0, true)
	for j := range n {
		c.Add(circuit.H.On(j))
		for k := j + 1; k < n; k++ {
			c.Add(circuit.CP.On(k, j).With(math.Ldexp(math.Pi, j-k)))
		}
	}
	return c
}
