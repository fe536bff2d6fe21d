package experiment

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/experiment/internal/moments"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// readings describe the nodes' qubits in the observable's eigenbasis, just before they are measured.
type readings struct {
	protocol *schedule.Protocol
	// qubits has the qubit of each datum.
	qubits []int
	nodes  []moments.Moments
	// pairs has the nodes i < j at [j][i], or is nil.
	pairs [][]moments.Moments
	// states has each node's state, turned back from the eigenbasis, or is nil.
	// stateBound bounds the error of each component of a Bloch vector.
	states     []*state.Density
	stateBound float64

	backend  string
	work     float64
	warnings []string
}

// wanted says what is asked of the nodes beyond each one's outcomes.
type wanted struct{ pairs, states bool }

// readingsOfState reads a state of the nodes' qubits, which is not in the eigenbasis.
func readingsOfState(p *schedule.Protocol, rho *state.Density, qubits []int, pairs bool) *readings {
	width, rotation := p.Network.Width(), p.Observable.Rotation()
	of := func(rotation circuit.Matrix, nodes ...int) moments.Moments {
		var data []int
		for _, node := range nodes {
			for datum := range width {
				data = append(data, node*width+datum)
			}
		}
		reduced, turned := rho.Reduce(data...), make([]float64, rotation.Dim)
		for outcome := range turned {
			for cell := range rotation.Dim * rotation.Dim {
				row, col := cell/rotation.Dim, cell%rotation.Dim
				turned[outcome] += real(rotation.At(outcome, row) * reduced.At(row, col) * cmplx.Conj(rotation.At(outcome, col)))
			}
		}
		return moments.Of(turned)
	}
	r := &readings{protocol: p, qubits: qubits}
	for node := range p.Network.Nodes {
		r.nodes = append(r.nodes, of(rotation, node))
	}
	if pairs {
		both := linalg.Kron(rotation, rotation)
		r.pairs = eachPair(p.Network.Nodes, func(i, j int) moments.Moments { return of(both, i, j) })
	}
	return r
}

func eachPair[T any](nodes int, of func(i, j int) T) [][]T {
	table := make([][]T, nodes)
	for j := range table {
		for i := range j {
			table[j] = append(table[j], of(i, j))
		}
	}
	return table
}

// observe asks an engine for the readings at the end of a circuit, which has its
// noise already and ends in the eigenbasis.
func (o Options) observe(ctx context.Context, p *schedule.Protocol, c *circuit.Circuit, qubits []int, want wanted) (*readings, error) {
	nodes, width := p.Network.Nodes, p.Network.Width()
	ofNode := slices.Collect(slices.Chunk(qubits, width))
	// The engine's errors grow by the observable's size, and once more in a pair.
	growth := max(1, moments.Spread(outcomeValues(p)), blochGrowth(p))
	var q questions
	single, whole := make([][]int, nodes), make([][]int, nodes)
	for node, own := range ofNode {
		if single[node] = q.everyProduct(own, "iz"); want.states {
			whole[node] = q.everyProduct(own, "ixyz")
		}
	}
	var double [][][]int
	if want.pairs {
		const bytesEach = 200
		if err := memory.Require(bytesEach*math.Ldexp(float64(nodes)*float64(nodes), 2*width-1), "listing every pair of nodes", "leave out --correlators"); err != nil {
			return nil, err
		}
		growth *= growth
		double = eachPair(nodes, func(i, j int) []int { return q.everyProduct(slices.Concat(ofNode[i], ofNode[j]), "iz") })
	}
	simulated, err := o.simulate(ctx, backend.Job{Circuit: c, Observables: q.observables, Accuracy: cmp.Or(o.Accuracy, backend.DefaultAccuracy) / growth})
	if err != nil {
		return nil, err
	}
	r := &readings{protocol: p, qubits: qubits, backend: simulated.Backend, work: simulated.work, warnings: simulated.Warnings}
	for node := range nodes {
		if r.nodes = append(r.nodes, answers(single[node], simulated.Expectations)); want.states {
			r.addState(answers(whole[node], simulated.Expectations))
		}
	}
	if want.pairs {
		r.pairs = eachPair(nodes, func(i, j int) moments.Moments { return answers(double[j][i], simulated.Expectations) })
	}
	return r, nil
}

// blochGrowth is how much turning a Bloch vector back from the eigenbasis can magnify its errors.
func blochGrowth(p *schedule.Protocol) float64 {
	if _, isAxis := schedule.Axis(p.Observable.Name, 2); isAxis {
		return 1
	}
	return math.Sqrt(3)
}

var paulis = [4]circuit.Gate{circuit.ID, circuit.X, circuit.Y, circuit.Z}

// addState adds the next node's state, from the value of every product of i, x, y and z on its qubits.
func (r *readings) addState(values []backend.Expectation) {
	network, rotation := r.protocol.Network, r.protocol.Observable.Rotation()
	sum := linalg.Zero(rotation.Dim)
	for product, e := range values {
		term := linalg.Identity(1)
		for range network.Width() {
			term, product = linalg.Kron(paulis[product%4].On(0).Matrix(), term), product/4
		}
		sum = linalg.Add(sum, linalg.Scale(complex(e.Value/float64(sum.Dim), 0), term))
		r.stateBound = max(r.stateBound, e.Bound*blochGrowth(r.protocol))
	}
	r.states = append(r.states, state.FromEntries(1, network.Dimension, linalg.Mul(linalg.Dagger(rotation), linalg.Mul(sum, rotation)).At))
}

// outcomeValues returns the observable's value at each outcome of a node's bits, with 0 for levels that it lacks.
func outcomeValues(p *schedule.Protocol) []float64 {
	values, _ := p.Observable.Eigenbasis()
	return append(values, make([]float64, 1<<p.Network.Width()-len(values))...)
}

// afterReadout returns the readings as a device records them.
func (r *readings) afterReadout(d *device.Device) *readings {
	misread := make([][][2]float64, len(r.nodes))
	for datum, qubit := range r.qubits {
		node := datum / r.protocol.Network.Width()
		misread[node] = append(misread[node], d.Qubits[qubit].Misread)
	}
	read := &readings{protocol: r.protocol}
	for node, m := range r.nodes {
		read.nodes = append(read.nodes, m.Read(misread[node]))
	}
	if r.pairs != nil {
		read.pairs = eachPair(len(r.nodes), func(i, j int) moments.Moments { return r.pairs[j][i].Read(slices.Concat(misread[i], misread[j])) })
	}
	return read
}
