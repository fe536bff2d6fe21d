package channel

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// This file holds the definitions, written as plainly as possible on complex
// matrices, against which the package is tested.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func parse(format string, args ...any) *schedule.Protocol {
	return must(schedule.Parse("test.yaml", fmt.Sprintf(format, args...)))
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s = %.15g, want %.15g within %g", what, got, want, within)
	}
}

func allNear(t *testing.T, what string, got, want []float64, within float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= within }) {
		t.Errorf("%s = %v, want %v within %g", what, got, want, within)
	}
}

func packed(n schedule.Network, m linalg.Matrix) *state.Density {
	return state.FromEntries(n.Nodes, n.Dimension, m.At)
}

func digitsOf(n schedule.Network, index int) []int {
	digits := make([]int, n.Nodes)
	for node := n.Nodes - 1; node >= 0; node-- {
		digits[node], index = index%n.Dimension, index/n.Dimension
	}
	return digits
}

func plainInitial(p *schedule.Protocol) linalg.Matrix {
	n := p.Network
	rho := linalg.Of(1)
	if p.Initial.Kind == schedule.Product {
		for _, local := range p.Initial.Locals {
			m, d := linalg.Zero(n.Dimension), n.Dimension
			if x, y, z := local.Bloch[0], local.Bloch[1], local.Bloch[2]; local.Level < 2 {
				m.Data[0], m.Data[1] = complex(1+z, 0)/2, complex(x, -y)/2
				m.Data[d], m.Data[d+1] = complex(x, y)/2, complex(1-z, 0)/2
			} else {
				m.Data[local.Level*(d+1)] = 1
			}
			rho = linalg.Kron(rho, m)
		}
		return rho
	}
	psi := make([]complex128, int(math.Pow(float64(n.Dimension), float64(n.Nodes))))
	copy(psi, p.Initial.Amplitudes)
	for i := range psi {
		digits := digitsOf(n, i)
		slices.Sort(digits)
		top := digits[n.Nodes-1]
		if p.Initial.Kind == schedule.GHZ && digits[0] == top || p.Initial.Kind == schedule.W && top == 1 && digits[n.Nodes-2] == 0 {
			psi[i] = 1
		}
	}
	cmplxs.ScaleReal(1/cmplxs.Norm(psi, 2), psi)
	rho = linalg.Zero(len(psi))
	for i := range rho.Data {
		rho.Data[i] = psi[i/rho.Dim] * cmplx.Conj(psi[i%rho.Dim])
	}
	return rho
}

// permuted returns U ρ U†, where U takes the state of node From[i] to node To[i].
func permuted(n schedule.Network, rho linalg.Matrix, move schedule.Move) linalg.Matrix {
	image := make([]int, rho.Dim)
	for i := range image {
		before, after := digitsOf(n, i), digitsOf(n, i)
		for k, from := range move.From {
			after[move.To[k]] = before[from]
		}
		for _, digit := range after {
			image[i] = image[i]*n.Dimension + digit
		}
	}
	out := linalg.Zero(rho.Dim)
	for i, v := range rho.Data {
		out.Data[image[i/rho.Dim]*rho.Dim+image[i%rho.Dim]] = v
	}
	return out
}

func plainStep(n schedule.Network, rho linalg.Matrix, step schedule.Step) linalg.Matrix {
	if step.Kind == schedule.OneNode {
		return plainOperation(n, rho, step.Nodes[0], step.Operation.Kraus())
	}
	out := linalg.Scale(1, rho)
	for _, move := range step.Moves {
		cmplxs.AddScaled(out.Data, complex(move.P, 0), permuted(n, rho, move).Data)
		cmplxs.AddScaled(out.Data, complex(-move.P, 0), rho.Data)
	}
	return out
}

func plainEvolve(p *schedule.Protocol) linalg.Matrix {
	rho := plainInitial(p)
	for _, step := range must(p.Steps()) {
		rho = plainStep(p.Network, rho, step)
	}
	return rho
}

// plainAverage sums over every element of the group that the steps generate.
func plainAverage(n schedule.Network, rho linalg.Matrix, steps []schedule.Step) linalg.Matrix {
	identity := make([]int, n.Nodes)
	for i := range identity {
		identity[i] = i
	}
	elements, sum := [][]int{identity}, linalg.Zero(rho.Dim)
	for i := 0; i < len(elements); i++ {
		sum = linalg.Add(sum, permuted(n, rho, schedule.Move{From: identity, To: elements[i]}))
		for _, step := range steps {
			for _, move := range step.Moves {
				next := slices.Clone(elements[i])
				for k, from := range move.From {
					next[move.To[k]] = elements[i][from]
				}
				if move.P > 0 && !slices.ContainsFunc(elements, func(e []int) bool { return slices.Equal(e, next) }) {
					elements = append(elements, next)
				}
			}
		}
	}
	return linalg.Scale(complex(1/float64(len(elements)), 0), sum)
}

// plainExpect returns the expectation of a product of operators, by node.
func plainExpect(n schedule.Network, rho linalg.Matrix, operators map[int]linalg.Matrix) float64 {
	whole := linalg.Of(1)
	for node := range n.Nodes {
		m, ok := operators[node]
		if !ok {
			m = linalg.Identity(n.Dimension)
		}
		whole = linalg.Kron(whole, m)
	}
	return real(cmplxs.Dot(whole.Data, rho.Data))
}

func randomHermitian(rng *rand.Rand, d int) linalg.Matrix {
	m := linalg.Zero(d)
	for i := range m.Data {
		m.Data[i] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	return linalg.Scale(0.5, linalg.Add(m, linalg.Dagger(m)))
}

func randomInitial(rng *rand.Rand, n schedule.Network) schedule.Initial {
	kinds := []schedule.InitialKind{schedule.Product, schedule.Product, schedule.Amplitudes, schedule.Amplitudes, schedule.GHZ, schedule.W}
	in := schedule.Initial{Kind: kinds[rng.IntN(len(kinds))]}
	switch in.Kind {
	case schedule.Product:
		for range n.Nodes {
			bloch := [3]float64{rng.Float64() - 0.5, rng.Float64() - 0.5, rng.Float64() - 0.5}
			in.Locals = append(in.Locals, schedule.Local{Level: rng.IntN(n.Dimension), Bloch: bloch})
		}
	case schedule.Amplitudes:
		for range int(math.Pow(float64(n.Dimension), float64(n.Nodes))) {
			in.Amplitudes = append(in.Amplitudes, complex(rng.NormFloat64(), rng.NormFloat64()))
		}
		cmplxs.ScaleReal(1/cmplxs.Norm(in.Amplitudes, 2), in.Amplitudes)
	}
	return in
}

// randomProtocol has 2 to 5 nodes, of 2 or 3 levels, and is often disconnected.
func randomProtocol(seed uint64) *schedule.Protocol {
	rng := rand.New(rand.NewPCG(seed, 1))
	n := schedule.Network{Dimension: 2 + rng.IntN(2)}
	n.Nodes = 2 + rng.IntN(8-2*n.Dimension)
	for range 1 + rng.IntN(n.Nodes) {
		nodes := rng.Perm(n.Nodes)
		if size := 3 + rng.IntN(2); size <= n.Nodes && rng.IntN(3) == 0 {
			step := schedule.Step{Nodes: nodes[:size]}
			for range 1 + rng.IntN(2) {
				to := slices.Clone(step.Nodes)
				rng.Shuffle(size, func(i, j int) { to[i], to[j] = to[j], to[i] })
				step.Moves = append(step.Moves, schedule.Move{From: step.Nodes, To: to, P: 0.1 + 0.3*rng.Float64()})
			}
			n.Neighborhoods = append(n.Neighborhoods, schedule.Neighborhood{Step: step, Weight: 1})
		} else {
			n.Edges = append(n.Edges, schedule.Edge{Nodes: [2]int(nodes), Weight: 0.5 + rng.Float64(), Alpha: new(0.1 + 0.8*rng.Float64())})
		}
	}
	kinds := []schedule.Kind{schedule.Cyclic, schedule.Random, schedule.Matching, schedule.Synchronous}
	return &schedule.Protocol{
		Network:    n,
		Initial:    randomInitial(rng, n),
		Schedule:   schedule.Schedule{Kind: kinds[rng.IntN(len(kinds))], Steps: rng.IntN(12), Seed: seed},
		Observable: schedule.Observable{Name: "matrix", Matrix: randomHermitian(rng, n.Dimension)},
	}
}

func forRandomProtocols(t *testing.T, check func(t *testing.T, p *schedule.Protocol)) {
	count := uint64(150)
	if testing.Short() {
		count = 30
	}
	for seed := range count {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { check(t, randomProtocol(seed)) })
	}
}
