package schedule

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/text/number"
)

// Action is what a local operation does to its node.
type Action string

// The actions.
const (
	Reset   Action = "reset"   // with probability P, replace the node by the state Bloch
	Rotate  Action = "rotate"  // exp(-i Angle σ/2), for σ along Bloch
	Measure Action = "measure" // with probability P, measure along Bloch and forget the outcome
)

// Operation is a channel on one qubit node.
type Operation struct {
	Action Action
	// Bloch is the state of a Reset, which is mixed if it is shorter than 1, or the
	// unit axis of the other actions.
	Bloch [3]float64
	Angle float64
	P     float64
}

// LocalOperation is an operation that some nodes do after each round.
type LocalOperation struct {
	// Nodes is nil for every node, at whatever size the network has.
	Nodes []int
	Operation
	// Rate takes the place of P or Angle under a continuous schedule.
	Rate float64
}

// LocalSteps returns the steps that end each round: one for each node of each local operation.
func (p *Protocol) LocalSteps() []Step {
	var steps []Step
	for _, local := range p.Local {
		operation := p.Sliced(local)
		for _, node := range local.NodesOf(p.Network) {
			steps = append(steps, Step{Kind: OneNode, Nodes: []int{node}, Operation: &operation})
		}
	}
	return steps
}

// Sliced returns what the nodes do after each round: under a continuous schedule,
// what the rate comes to in that time.
func (p *Protocol) Sliced(l LocalOperation) Operation {
	if p.Schedule.Kind == Continuous {
		return l.during(p.Schedule.Slice)
	}
	return l.Operation
}

func (p *Protocol) localStepsPerRound() int {
	count := 0
	for _, local := range p.Local {
		count += len(local.NodesOf(p.Network))
	}
	return count
}

// NodesOf lists the nodes of the network that do the operation.
func (l LocalOperation) NodesOf(n Network) []int {
	if l.Nodes != nil {
		return l.Nodes
	}
	return number.UpTo(n.Nodes)
}

// Kraus returns operators K with which the operation is ρ → Σ K ρ K†. There are at
// most five, none is zero, and each entry is right to a few rounding errors.
func (o Operation) Kraus() []circuit.Matrix {
	var operators []circuit.Matrix
	add := func(weight float64, m circuit.Matrix) {
		if weight > 0 {
			operators = append(operators, linalg.Scale(complex(math.Sqrt(weight), 0), m))
		}
	}
	x, y, z := o.Bloch[0], o.Bloch[1], o.Bloch[2]
	identity := linalg.Identity(2)
	sigma := circuit.Matrix{Dim: 2, Data: []complex128{complex(z, 0), complex(x, -y), complex(x, y), complex(-z, 0)}}
	switch o.Action {
	case Rotate:
		sin, cos := math.Sincos(o.Angle / 2)
		add(1, linalg.Add(linalg.Scale(complex(cos, 0), identity), linalg.Scale(complex(0, -sin), sigma)))
	case Measure:
		add(1-o.P/2, identity)
		add(o.P/2, sigma)
	case Reset:
		add(1-o.P, identity)
		const pure = 1 - 1e-15
		length := floats.Norm(o.Bloch[:], 2)
		if length > pure {
			length = 1
		}
		sin, cos := math.Sincos(math.Atan2(math.Hypot(x, y), z) / 2)
		im, re := math.Sincos(math.Atan2(y, x))
		along := [2]complex128{complex(cos, 0), complex(sin*re, sin*im)}
		against := [2]complex128{complex(sin, 0), complex(-cos*re, -cos*im)}
		for i, ket := range [][2]complex128{along, against} {
			weight := o.P * (1 + float64(1-2*i)*length) / 2
			add(weight, circuit.Matrix{Dim: 2, Data: []complex128{ket[0], 0, ket[1], 0}})
			add(weight, circuit.Matrix{Dim: 2, Data: []complex128{0, ket[0], 0, ket[1]}})
		}
	}
	return operators
}

func (p *Protocol) checkLocalOperations() error {
	for i, local := range p.Local {
		if err := p.checkLocalOperation(local); err != nil {
			return fmt.Errorf("local operation %d: %w", i, err)
		}
	}
	return nil
}

func (p *Protocol) checkLocalOperation(l LocalOperation) error {
	n := p.Network
	if n.Dimension != 2 {
		return &diag.Error{Msg: fmt.Sprintf("local operations act on qubits, and these nodes have %d levels", n.Dimension), Hint: "remove local, or dimension under network"}
	}
	seen := make(map[int]bool, len(l.Nodes))
	for _, node := range l.Nodes {
		if err := n.checkNode(node); err != nil {
			return err
		}
		if seen[node] {
			return fmt.Errorf("node %s is listed twice", diag.Printable(n.Name(node)))
		}
		seen[node] = true
	}
	const largestAngle = 1e6 // beyond it, an angle has too few digits for a proof
	switch o, length := p.Sliced(l), floats.Norm(l.Bloch[:], 2); {
	case o.Action != Reset && o.Action != Rotate && o.Action != Measure:
		return fmt.Errorf("unknown action %q", o.Action)
	case o.Action != Reset && !(math.Abs(length-1) <= 1e-14):
		return errors.New("the axis is not a unit vector")
	case o.Action != Rotate && checkWeight(l.Rate) != nil:
		return fmt.Errorf("the rate %g is negative or too large", l.Rate)
	case !(o.P >= 0 && o.P <= 1):
		return fmt.Errorf("the probability %g is outside [0, 1]", o.P)
	case !(math.Abs(o.Angle) <= largestAngle):
		return fmt.Errorf("a round turns a node by at most %g radians, not %g", largestAngle, o.Angle)
	}
	return n.checkLocal(Local{Bloch: l.Bloch})
}
