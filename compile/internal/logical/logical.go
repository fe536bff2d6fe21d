// Package logical writes the operations of a logical program's blocks: the
// preparation, the steps that are chosen by a coin, the local operations, and the
// measurement.
//
// Wires and bits are numbered as package program says. A scratch wire serves one
// purpose and is never reset: whoever places the program reuses its qubit once
// its last operation is past.
package logical

import (
	"math"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/synth"
	"github.com/qgossip/qgossip/schedule"
)

// Layout says which data make up each node.
type Layout struct{ Nodes, Width int }

// LayoutOf returns the layout of a network.
func LayoutOf(n schedule.Network) Layout { return Layout{n.Nodes, n.Width()} }

// Data returns the number of the nodes' qubits.
func (l Layout) Data() int { return l.Nodes * l.Width }

// Wires lists the data of the nodes, each node's most significant first.
func (l Layout) Wires(nodes ...int) []int {
	wires := make([]int, 0, len(nodes)*l.Width)
	for _, node := range nodes {
		for i := range l.Width {
			wires = append(wires, node*l.Width+i)
		}
	}
	return wires
}

// lowest returns the datum that tells level 1 of a node from level 0.
func (l Layout) lowest(node int) int { return (node+1)*l.Width - 1 }

func (l Layout) builder() *synth.Builder { return &synth.Builder{Wires: l.Data()} }

// FrameOps bounds the operations of the preparation and the measurement together,
// without building them.
func (l Layout) FrameOps(p *schedule.Protocol) float64 {
	const perDatum = 8
	levels := float64(p.Network.Dimension)
	ops := perDatum * float64(l.Data())
	if p.Observable.Name != "z" {
		// One rotation for each pair of levels, each a diagonal gate on the whole node.
		ops += float64(l.Nodes) * levels * levels * math.Exp2(float64(l.Width))
	}
	switch {
	case p.Initial.Kind == schedule.Amplitudes:
		ops += 4 * math.Exp2(float64(l.Data()))
	case p.Initial.Circuit != nil:
		for _, op := range p.Initial.Circuit.Ops {
			ops += float64(len(op.Qubits) * len(op.Qubits))
		}
	}
	return ops
}

// Measure turns every node into the observable's eigenbasis, and then measures every datum.
func (l Layout) Measure(o schedule.Observable) []circuit.Op {
	var ops []circuit.Op
	first := l.builder()
	first.Unitary(nil, l.Wires(0), o.Rotation())
	for node := range l.Nodes {
		for _, op := range first.Ops {
			ops = append(ops, op.Renumbered(func(wire int) int { return wire + node*l.Width }, nil))
		}
	}
	for datum := range l.Data() {
		ops = append(ops, circuit.Measure.On(datum).Into(datum))
	}
	return ops
}
