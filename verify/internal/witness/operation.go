package witness

import (
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
)

var pauliMatrices = []struct {
	local.Pauli
	matrix linalg.Matrix
}{
	{local.Pauli{}, linalg.Identity(2)},
	{local.Pauli{X: 1}, new(circuit.X.On(0)).Matrix()},
	{local.Pauli{X: 1, Z: 1}, new(circuit.Y.On(0)).Matrix()},
	{local.Pauli{Z: 1}, new(circuit.Z.On(0)).Matrix()},
}

// operationLiteral returns a local operation as a block whose images, Σ K† P K, are all known.
func (s *search) operationLiteral(o *schedule.Operation) *literal {
	if block := s.operations[o]; block != nil {
		return block
	}
	block := &literal{inputs: []int{0}, images: map[local.Pauli]image{}}
	for _, p := range pauliMatrices {
		sum := linalg.Zero(2)
		for _, k := range o.Kraus() {
			sum = linalg.Add(sum, linalg.Mul(linalg.Dagger(k), linalg.Mul(p.matrix, k)))
		}
		im := image{slack: 2 * ledger.KrausError(o)}
		for _, part := range pauliMatrices {
			product := linalg.Mul(part.matrix, sum)
			im.terms = append(im.terms, local.Term{Pauli: part.Pauli, Weight: real(product.At(0, 0)+product.At(1, 1)) / 2})
		}
		block.images[p.Pauli] = im
	}
	s.operations[o] = block
	return block
}
