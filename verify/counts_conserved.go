package verify

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/stats"
)

// ConservedFit compares what permuting the nodes cannot change: the total of their
// outcomes in a shot. For qubits that is the number of ones.
type ConservedFit struct {
	// SumPValue is for the distribution of the total alone.
	SumPValue float64 `json:"sum_p_value"`
	// The parity is the mean of (-1)^total: for qubits, of the product of all their values.
	PredictedParity float64 `json:"predicted_parity"`
	MeasuredParity  float64 `json:"measured_parity"`
	ParityPValue    float64 `json:"parity_p_value"`
}

func conservedFit(sum *stats.SumFit) *ConservedFit {
	if sum == nil {
		return nil
	}
	return &ConservedFit{sum.P, 1 - 2*sum.PredictedOdd, 1 - 2*sum.MeasuredOdd, sum.ParityP}
}

// conservedSum returns the distribution of the total of the nodes' outcomes, which is the
// initial state's. It is nil if the protocol does more than permute the nodes.
func (pr predictor) conservedSum(ctx context.Context, model *stats.Model) ([]float64, error) {
	p, network := pr.protocol, pr.protocol.Network
	switch {
	case !p.OnlyPermutes():
		return nil, nil
	case model.Whole != nil:
		return stats.SumOf(model.Whole, network.Nodes, network.Dimension), nil
	case p.Initial.Kind == schedule.GHZ || p.Initial.Kind == schedule.W:
		return coefficients(ctx, network, entangledGenerator(p))
	case p.Initial.Kind == schedule.Product:
		outcomes, err := channel.Outcomes(ctx, p.WithSteps(0), pr.ideal())
		if err != nil {
			return nil, err
		}
		return coefficients(ctx, network, productGenerator(outcomes))
	}
	whole, err := channel.Distribution(ctx, p.WithSteps(0), pr.ideal())
	if err != nil {
		return nil, err
	}
	return stats.SumOf(whole, network.Nodes, network.Dimension), nil
}

// generator gives the mean of z^total.
type generator func(z complex128) complex128

// coefficients finds each total's probability from the generator's values on the unit circle.
func coefficients(ctx context.Context, network schedule.Network, generate generator) ([]float64, error) {
	totals := network.Nodes*(network.Dimension-1) + 1
	points := 1 << bits.Len(uint(totals))
	values := make([]complex128, points/2+1)
	for k := 0; k < len(values) && ctx.Err() == nil; k++ {
		values[k] = generate(cmplx.Rect(1, -2*math.Pi*float64(k)/float64(points))) / complex(float64(points), 0)
	}
	return fourier.NewFFT(points).Sequence(nil, values)[:totals], ctx.Err()
}

// productGenerator is for independent nodes with these probabilities of their outcomes.
func productGenerator(outcomes [][]float64) generator {
	var kinds [][]float64
	var copies []int
	index := map[string]int{}
	for _, own := range outcomes {
		key := fmt.Sprint(own)
		if _, known := index[key]; !known {
			index[key], kinds, copies = len(kinds), append(kinds, own), append(copies, 0)
		}
		copies[index[key]]++
	}
	return func(z complex128) complex128 {
		const negligible = 1e-30
		product := complex(1, 0)
		for i := 0; i < len(kinds) && cmplx.Abs(product) > negligible; i++ {
			var one complex128
			for _, p := range slices.Backward(kinds[i]) {
				one = one*z + complex(p, 0)
			}
			product *= power(one, copies[i])
		}
		return product
	}
}

// entangledGenerator is for GHZ and W. Between two product kets, z^total is a product over the nodes.
func entangledGenerator(p *schedule.Protocol) generator {
	n, levels := p.Network.Nodes, p.Network.Dimension
	_, vectors := p.Observable.Eigenbasis()
	return func(z complex128) complex128 {
		// between is ⟨l| z^outcome |m⟩ on one node.
		between := func(l, m int) (sum complex128) {
			for _, v := range slices.Backward(vectors) {
				sum = sum*z + v[l]*cmplx.Conj(v[m])
			}
			return sum
		}
		if p.Initial.Kind == schedule.W {
			rest := between(0, 0)
			return between(1, 1)*power(rest, n-1) + complex(float64(n-1), 0)*between(1, 0)*between(0, 1)*power(rest, n-2)
		}
		var sum complex128
		for cell := range levels * levels {
			sum += power(between(cell/levels, cell%levels), n)
		}
		return sum / complex(float64(levels), 0)
	}
}

func power(z complex128, n int) complex128 {
	result := complex(1, 0)
	for ; n > 0; z, n = z*z, n/2 {
		if n%2 == 1 {
			result *= z
		}
	}
	return result
}
