package noise

import (
	"math"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// damping is a one-qubit channel that commutes with turns about z. All the one-qubit
// noise has this form, and so does any sequence of it.
type damping struct {
	// up and down are the probabilities of going from 0 to 1, and from 1 to 0.
	up, down float64
	// coherence multiplies the entries off the diagonal.
	coherence float64
}

// depolarising replaces the state by the mixed one, with the given probability.
func depolarising(strength float64) damping {
	return damping{up: strength / 2, down: strength / 2, coherence: 1 - strength}
}

// flip is the error of a reset, after which there is no coherence to keep.
func flip(probability float64) damping {
	return damping{up: probability, down: probability, coherence: 1 - probability}
}

func (d damping) then(next damping) damping {
	return damping{
		up:        d.up*(1-next.down) + (1-d.up)*next.up,
		down:      d.down*(1-next.up) + (1-d.down)*next.down,
		coherence: d.coherence * next.coherence,
	}
}

func (d damping) processFidelity() float64 { return (2 - d.up - d.down + 2*d.coherence) / 4 }

// kraus has an operator for each jump, and the Cholesky factors of what stays in place.
func (d damping) kraus() []circuit.Matrix {
	// Below this weight an operator is rounding error, as the last one is when T2 = 2·T1.
	const negligible = 1e-15
	stays := math.Sqrt(1 - d.up)
	var follows float64
	if stays > 0 {
		follows = d.coherence / stays
	}
	matrices := []circuit.Matrix{linalg.Diagonal(complex(stays, 0), complex(follows, 0))}
	for entry, weight := range [4]float64{1: d.down, 2: d.up, 3: 1 - d.down - follows*follows} {
		if weight > negligible {
			m := linalg.Of(0, 0, 0, 0)
			m.Data[entry] = complex(math.Sqrt(weight), 0)
			matrices = append(matrices, m)
		}
	}
	return matrices
}

// depolarisingStrength returns the strength that, followed by relaxation with the given
// process fidelity, has the gate's average error. It is 0 if relaxation alone has more.
func depolarisingStrength(qubits int, gateError, relaxed float64) float64 {
	dim := float64(int(1) << qubits)
	wanted, mixed := 1-gateError*(dim+1)/dim, 1/(dim*dim)
	if wanted >= relaxed {
		return 0
	}
	// Beyond this strength the map is no longer a channel.
	return min((relaxed-wanted)/(relaxed-mixed), 1/(1-mixed))
}

// channels makes equal channels share their operators, so that engines can cache them.
type channels struct {
	qubit map[damping]*circuit.Operators
	pair  map[float64]*circuit.Operators
}

func newChannels() *channels {
	return &channels{qubit: map[damping]*circuit.Operators{}, pair: map[float64]*circuit.Operators{}}
}

func (c *channels) ofQubit(d damping) *circuit.Operators {
	if c.qubit[d] == nil {
		c.qubit[d] = &circuit.Operators{Matrices: d.kraus()}
	}
	return c.qubit[d]
}

// ofPair returns two-qubit depolarising noise: the 16 products of Pauli matrices, weighted.
func (c *channels) ofPair(strength float64) *circuit.Operators {
	if shared := c.pair[strength]; shared != nil {
		return shared
	}
	paulis := []circuit.Gate{circuit.ID, circuit.X, circuit.Y, circuit.Z}
	operators := &circuit.Operators{}
	for _, first := range paulis {
		for _, second := range paulis {
			weight := strength / 16
			if first == circuit.ID && second == circuit.ID {
				weight = max(0, weight+1-strength)
			}
			product := linalg.Kron(first.On(0).Matrix(), second.On(0).Matrix())
			operators.Matrices = append(operators.Matrices, linalg.Scale(complex(math.Sqrt(weight), 0), product))
		}
	}
	c.pair[strength] = operators
	return operators
}
