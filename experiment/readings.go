package experiment

import (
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
	// stateBound bounds each one's error in the trace norm, and so that of a Bloch vector's length.
	states     []*state.Density
	stateBound float64

	// circuit is the one that was observed, with its noise.
	circuit *circuit.Circuit
	// backend names the engine that gave the loosest of the values, whose bound that is.
	backend  string
	loosest  float64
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
	nodes, ofNode := p.Network.Nodes, slices.Collect(slices.Chunk(qubits, p.Network.Width()))
	var q questions
	single, whole := make([][]int, nodes), make([][]int, nodes)
	for node, own := range ofNode {
		if single[node] = q.everyProduct(own, "iz"); want.states {
			whole[node] = q.everyProduct(own, "ixyz")
		}
	}
	growth := moments.Spread(outcomeValues(p))
	if want.states {
		// EC takes one node's value from another's, and a state adds the errors of all its products.
		growth = max(2*growth, math.Sqrt(float64(len(whole[0])-1)))
	}
	r := &readings{protocol: p, qubits: qubits, circuit: c}
	values, err := r.ask(ctx, q, growth, o)
	if err != nil {
		return nil, err
	}
	for node := range nodes {
		if r.nodes = append(r.nodes, answers(single[node], values)); want.states {
			r.addState(answers(whole[node], values))
		}
	}
	if want.pairs {
		err = r.addPairs(ctx, o)
	}
	return r, err
}

// addPairs is a job of its own, so that the pairs' cost takes nothing from the nodes' accuracy.
func (r *readings) addPairs(ctx context.Context, o Options) error {
	const bytesEach = 200
	nodes, width := r.protocol.Network.Nodes, r.protocol.Network.Width()
	if err := memory.Require(bytesEach*math.Ldexp(float64(nodes)*float64(nodes), 2*width-1), "listing every pair of nodes", "leave out --correlators"); err != nil {
		return err
	}
	var q questions
	ofNode, growth := slices.Collect(slices.Chunk(r.qubits, width)), moments.Spread(outcomeValues(r.protocol))
	places := eachPair(nodes, func(i, j int) []int { return q.everyProduct(slices.Concat(ofNode[i], ofNode[j]), "iz") })
	values, err := r.ask(ctx, q, growth*growth, o)
	if err == nil {
		r.pairs = eachPair(nodes, func(i, j int) moments.Moments { return answers(places[j][i], values) })
	}
	return err
}

// ask runs one job, for values whose errors will grow by some factor on their way to the user.
func (r *readings) ask(ctx context.Context, q questions, growth float64, o Options) ([]backend.Expectation, error) {
	if len(q.observables) == 0 { // the pairs of one node
		return nil, nil
	}
	job := backend.Job{Circuit: r.circuit, Observables: q.observables, Accuracy: o.accuracy() / max(1, growth)}
	simulated, err := o.simulate(ctx, job)
	if err != nil {
		return nil, err
	}
	loosest := loosestOf(simulated.Expectations)
	if r.work += simulated.work; r.backend == "" || loosest > r.loosest {
		r.backend, r.loosest = simulated.Backend, loosest
	}
	if loosest <= job.Accuracy { // or they name an accuracy that is not the user's, and shortfall replaces them
		r.warnings = append(r.warnings, simulated.Warnings...)
	}
	return simulated.Expectations, nil
}

var paulis = [4]circuit.Gate{circuit.ID, circuit.X, circuit.Y, circuit.Z}

// addState adds the next node's state, from the value of every product of i, x, y and z on its qubits.
func (r *readings) addState(values []backend.Expectation) {
	network, rotation := r.protocol.Network, r.protocol.Observable.Rotation()
	sum := linalg.Zero(rotation.Dim)
	errorNorm := 0.0
	for product, e := range values {
		term := linalg.Identity(1)
		for range network.Width() {
			term, product = linalg.Kron(paulis[product%4].On(0).Matrix(), term), product/4
		}
		sum = linalg.Add(sum, linalg.Scale(complex(e.Value/float64(sum.Dim), 0), term))
		errorNorm = math.Hypot(errorNorm, e.Bound)
	}
	r.stateBound = max(r.stateBound, errorNorm)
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
