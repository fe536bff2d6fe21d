package verify

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/stats"
)

// Detection is what counts say of the measured state itself, whatever was predicted.
// All its intervals hold together, with the confidence 1 - level.
type Detection struct {
	// States has, for each node, the expectations of x, y and z: for a qubit, its
	// Bloch vector. A basis that was not measured is nil.
	States [][3]*Estimate `json:"states"`
	// EC, RSC, SSC and SMC bound the distances that channel.Consensus defines.
	EC  Bounds `json:"ec"`
	RSC Bounds `json:"rsc"`
	SSC Bounds `json:"ssc"`
	SMC Bounds `json:"smc"`
}

// Bounds is what counts say of the distance to a consensus.
type Bounds struct {
	// Distance is nil where the bases that were measured do not determine it.
	// Noise in the counts makes those of EC and RSC come out too large.
	Distance *float64 `json:"distance"`
	Low      float64  `json:"low"`
	High     float64  `json:"high"`
	// RuledOut says that the distance is not zero.
	RuledOut bool `json:"ruled_out"`
}

func newBounds(distance *float64, low, high float64) Bounds {
	return Bounds{distance, max(0, low), high, low > 0}
}

// basisSample is the shots of one basis.
type basisSample struct {
	*stats.Sample
	observable schedule.Observable
	values     []float64
	means      []stats.Mean
}

// detector splits the risk evenly between four families of intervals: the nodes'
// means, their outcomes, the pairs' outcomes, and unanimous shots.
type detector struct {
	protocol *schedule.Protocol
	bases    map[string]*basisSample
	// risk is that of one family in one basis.
	risk float64
}

// Detect estimates each node's state and the distances to consensus. The counts are
// by basis: x, y, z, or the name of the protocol's observable. A level of 0 is DefaultLevel.
func Detect(ctx context.Context, p *schedule.Protocol, counts map[string]map[string]int, level float64) (*Detection, error) {
	level, err := checkedLevel(level)
	if err != nil {
		return nil, err
	}
	if len(counts) == 0 {
		return nil, errors.New("there are no counts")
	}
	d := detector{p, map[string]*basisSample{}, level / float64(4*len(counts))}
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		if d.bases[name], err = d.newBasis(name, counts[name]); err != nil {
			return nil, err
		}
	}
	out := &Detection{States: make([][3]*Estimate, p.Network.Nodes), EC: d.expectations(), SMC: d.agreement(d.bases[p.Observable.Name])}
	for axis, name := range axes {
		for node := 0; d.bases[name] != nil && node < len(out.States); node++ {
			mean := d.bases[name].means[node]
			out.States[node][axis] = &Estimate{mean.Value, mean.Low, mean.High}
		}
	}
	if out.RSC, err = d.reducedStates(ctx); err != nil {
		return nil, err
	}
	out.SSC, err = d.symmetry(ctx, out.RSC)
	return out, err
}

var axes = [3]string{"x", "y", "z"}

func (d detector) newBasis(name string, counts map[string]int) (b *basisSample, err error) {
	b = &basisSample{observable: d.protocol.Observable}
	if b.Sample, err = sampleOf(d.protocol, counts); err != nil {
		return nil, err
	}
	if axis, isAxis := schedule.Axis(name, d.protocol.Network.Dimension); isAxis {
		b.observable = axis
	} else if name != b.observable.Name {
		return nil, fmt.Errorf("unknown basis %q", name)
	}
	b.values, _ = b.observable.Eigenbasis()
	b.means = b.Means(b.values, d.risk/float64(b.Nodes))
	return b, nil
}

// component returns a node's mean along an axis, or the whole range if that was not measured.
func (d detector) component(node, axis int) (mean stats.Mean, measured bool) {
	if b := d.bases[axes[axis]]; b != nil {
		return b.means[node], true
	}
	return stats.Mean{Interval: stats.Interval{Low: -1, High: 1}}, false
}

// along bounds a linear function of a qubit's Bloch vector.
func (d detector) along(node int, direction [3]float64) (sum stats.Mean, measured bool) {
	measured = true
	for axis, weight := range direction {
		mean, found := d.component(node, axis)
		measured = measured && (found || weight == 0)
		sum.Value += weight * mean.Value
		sum.Low += min(weight*mean.Low, weight*mean.High)
		sum.High += max(weight*mean.Low, weight*mean.High)
	}
	return sum, measured
}

// expectations bounds the distance to EC. Any observable of a qubit follows from x, y and z.
func (d detector) expectations() Bounds {
	sigma := d.protocol.Observable
	values, _ := sigma.Eigenbasis()
	span := values[0] - values[len(values)-1]
	var means []stats.Mean
	measured := true
	if b := d.bases[sigma.Name]; b != nil {
		means = b.means
	} else if len(values) > 2 {
		return newBounds(nil, 0, span)
	} else {
		var direction [3]float64
		for axis, name := range axes {
			pauli, _ := schedule.Axis(name, 2)
			product := linalg.Mul(pauli.Matrix, sigma.Matrix)
			direction[axis] = real(product.Data[0]+product.Data[3]) / 2
		}
		means = make([]stats.Mean, d.protocol.Network.Nodes)
		for node := range means {
			means[node], measured = d.along(node, direction)
		}
	}
	// Each node is compared with the extremes of those before it.
	var distance, low, high float64
	least, most := means[0], means[0]
	for _, m := range means[1:] {
		distance = max(distance, m.Value-least.Value, most.Value-m.Value)
		low, high = max(low, m.Low-least.High, most.Low-m.High), max(high, m.High-least.Low, most.High-m.Low)
		least.Value, least.Low, least.High = min(least.Value, m.Value), min(least.Low, m.Low), min(least.High, m.High)
		most.Value, most.Low, most.High = max(most.Value, m.Value), max(most.Low, m.Low), max(most.High, m.High)
	}
	return newBounds(known(min(distance, span), measured), low, min(high, span))
}

func known(value float64, measured bool) *float64 {
	if !measured {
		return nil
	}
	return &value
}

// agreement bounds the share of shots in which the nodes do not all give one eigenvalue.
func (d detector) agreement(b *basisSample) Bounds {
	if b == nil {
		return newBounds(nil, 0, 1)
	}
	split := b.CountWhere(func(row string) bool {
		for node := range b.Nodes {
			if outcome := b.Outcome(row, node); outcome >= len(b.values) || b.values[outcome] != b.values[b.Outcome(row, 0)] {
				return true
			}
		}
		return false
	})
	interval := stats.Proportion(split, b.Shots, d.risk)
	return newBounds(new(float64(split)/float64(b.Shots)), interval.Low, interval.High)
}

// reducedStates bounds the distance to RSC. Between qubits, the trace distance is
// half that of their Bloch vectors. With more levels, three bases give only a lower bound.
func (d detector) reducedStates(ctx context.Context) (Bounds, error) {
	var distance, low, high float64
	for _, b := range d.bases {
		low = max(low, b.OutcomeGap(len(b.values), d.risk))
	}
	if d.protocol.Network.Dimension > 2 {
		return newBounds(nil, low, 1), nil
	}
	var boxes [][3]stats.Mean
	copies, measured := map[[3]stats.Mean]int{}, true
	for node := range d.protocol.Network.Nodes {
		var box [3]stats.Mean
		for axis := range axes {
			var found bool
			box[axis], found = d.component(node, axis)
			measured = measured && found
		}
		// A third node with the same counts makes no new pair.
		if copies[box]++; copies[box] <= 2 {
			boxes = append(boxes, box)
		}
	}
	var nearest float64
	for i := 0; i < len(boxes) && ctx.Err() == nil; i++ {
		for j := range i {
			var between, near, far float64
			for axis, a := range &boxes[i] {
				b := &boxes[j][axis]
				gap, reach := max(0, a.Low-b.High, b.Low-a.High), max(a.High-b.Low, b.High-a.Low)
				between, near, far = between+(a.Value-b.Value)*(a.Value-b.Value), near+gap*gap, far+reach*reach
			}
			distance, nearest, high = max(distance, between), max(nearest, near), max(high, far)
		}
	}
	half := func(squared float64) float64 { return min(1, math.Sqrt(squared)/2) }
	return newBounds(known(half(distance), measured), max(low, half(nearest)), half(high)), ctx.Err()
}

// symmetry bounds the distance to SSC. A symmetric state gives every node and every
// pair the same statistics. From above, a state that is within ε of a subspace on
// which all permutations act as the identity is within √(2ε) of a symmetric one.
func (d detector) symmetry(ctx context.Context, rsc Bounds) (Bounds, error) {
	network := d.protocol.Network
	gap, outside := 0.0, 1.0
	for _, b := range d.bases {
		pairGap, err := b.PairGap(ctx, network.Dimension, d.risk)
		if err != nil {
			return Bounds{}, err
		}
		gap = max(gap, pairGap)
		if len(slices.Compact(slices.Clone(b.values))) == len(b.values) {
			outside = min(outside, d.agreement(b).High)
		}
	}
	if network.Dimension == 2 {
		outside = min(outside, d.outsideCommonState())
	}
	// The gap is Tr ρ(A-B) for projectors whose traces are at most dⁿ, and vanishes for a symmetric state.
	gap = max(gap, rsc.Low)
	bounds := newBounds(nil, gap/math.Sqrt(2*math.Pow(float64(network.Dimension), float64(network.Nodes))), min(1, math.Sqrt(2*outside)))
	bounds.RuledOut = gap > 0
	return bounds, nil
}

// outsideCommonState bounds the probability that some qubit is not in the pure state nearest to their mean.
func (d detector) outsideCommonState() float64 {
	var direction [3]float64
	for node := range d.protocol.Network.Nodes {
		for axis := range axes {
			mean, _ := d.component(node, axis)
			direction[axis] += mean.Value
		}
	}
	length := floats.Norm(direction[:], 2)
	if length == 0 {
		return 1
	}
	floats.Scale(1/length, direction[:])
	total := 0.0
	for node := range d.protocol.Network.Nodes {
		mean, _ := d.along(node, direction)
		total += max(0, 1-mean.Low) / 2
	}
	return total
}
