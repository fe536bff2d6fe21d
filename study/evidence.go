package study

import (
	"context"
	"math"
	"slices"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// byDepth groups the points that have counts.
func (a *analyser) byDepth() (depths [][]*point) {
	for _, p := range a.points {
		switch last := len(depths) - 1; {
		case p.counts == nil:
		case last >= 0 && depths[last][0].Steps == p.Steps:
			depths[last] = append(depths[last], p)
		default:
			depths = append(depths, []*point{p})
		}
	}
	return depths
}

func countsByBasis(points []*point) map[string]map[string]int {
	counts := map[string]map[string]int{}
	for _, p := range points {
		counts[p.Basis] = p.counts
	}
	return counts
}

// addEvidence adds what the bases of each depth show together.
func (a *analyser) addEvidence(ctx context.Context) error {
	depths := a.byDepth()
	tested := len(slices.DeleteFunc(slices.Clone(depths), func(points []*point) bool { return len(points) < 2 }))
	for _, points := range depths {
		if err := a.addConsensus(ctx, points); err != nil {
			return err
		}
		if err := a.addEntanglement(ctx, points, a.level/float64(max(1, tested))); err != nil {
			return err
		}
	}
	if !a.Correlators {
		return nil
	}
	for _, p := range slices.Concat(depths...) {
		var err error
		if p.Correlations, err = verify.Correlators(ctx, p.protocol, p.counts, a.level); err != nil {
			return err
		}
		if p.IdealCorrelators, err = p.ideal.Correlators(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (a *analyser) addConsensus(ctx context.Context, points []*point) error {
	main := points[max(0, slices.IndexFunc(points, func(p *point) bool { return p.Basis == a.Protocol.Observable.Name }))]
	found, err := verify.Detect(ctx, main.protocol, countsByBasis(points), a.level)
	if err != nil {
		return err
	}
	distance := func(measured verify.Bounds, ideal *channel.Notion) Distance {
		if ideal == nil {
			return Distance{Measured: measured}
		}
		return Distance{Measured: measured, Ideal: &ideal.Distance}
	}
	ideal := main.ideal.Consensus
	if ideal.SMC == nil {
		a.note("left out the ideal's distance to SMC in %s: a local operation changes that observable, so it takes the whole state", main.Basis)
	}
	c := Consensus{
		main.Steps, main.Basis,
		distance(found.EC, ideal.EC), distance(found.RSC, ideal.RSC), distance(found.SSC, ideal.SSC), distance(found.SMC, ideal.SMC),
	}
	if c.EC.Calibrated = a.widest(1, main); len(points) == 3 {
		// The trace distance between two qubits is half that between their Bloch vectors.
		c.RSC.Calibrated = a.widest(0.5, points...)
	}
	a.out.Consensus = append(a.out.Consensus, c)
	return nil
}

// widest returns a multiple of the largest distance between two nodes, with the calibrated
// values of the points as their coordinates. It is nil unless every node has them all.
func (a *analyser) widest(scale float64, points ...*point) *verify.Estimate {
	if slices.ContainsFunc(points, func(p *point) bool { return p.Calibrated == nil || len(p.GainTooLow) > 0 }) {
		return nil
	}
	// The extreme nodes are picked after the fact, so all intervals must hold together.
	stretch := a.together(a.Nodes * len(points))
	var squared verify.Estimate
	for i := range a.Nodes {
		for j := range i {
			var between, near, far float64
			for _, p := range points {
				gap, slack := math.Abs(p.Calibrated[i]-p.Calibrated[j]), stretch*(p.reach(i)+p.reach(j))
				between, near, far = between+square(gap), near+square(max(0, gap-slack)), far+square(gap+slack)
			}
			squared = verify.Estimate{Value: max(squared.Value, between), Low: max(squared.Low, near), High: max(squared.High, far)}
		}
	}
	// No two points of the Bloch ball are further apart than 2, though noisy values may be.
	distance := func(squared float64) float64 { return scale * min(2, math.Sqrt(squared)) }
	return &verify.Estimate{Value: distance(squared.Value), Low: distance(squared.Low), High: distance(squared.High)}
}

func square(x float64) float64 { return x * x }

// reach is the longer arm of a calibrated value's interval.
func (p *point) reach(node int) float64 {
	return max(p.High[node]-p.Calibrated[node], p.Calibrated[node]-p.Low[node])
}

func (a *analyser) addEntanglement(ctx context.Context, points []*point, level float64) error {
	raw := slices.DeleteFunc(slices.Clone(points), func(p *point) bool { return p.altered })
	if len(raw) < len(points) && len(points) > 1 {
		a.note("results that were rounded from probabilities or post-selected are left out of the tests of entanglement, which need raw counts")
	}
	points = raw
	found, err := verify.DetectEntanglement(ctx, a.Protocol, countsByBasis(points), level)
	if err != nil || found == nil {
		return err
	}
	e := Entanglement{points[0].Steps, *found, [][]int{}}
	for _, w := range found.Witnesses {
		if !w.Shown || w.Nodes == nil {
			continue
		}
		carried, err := a.carried(ctx, points, w)
		if err != nil {
			return err
		}
		if carried {
			e.Carried = append(e.Carried, w.Nodes)
		}
	}
	a.out.Entanglement = append(a.out.Entanglement, e)
	return nil
}

// carried reports whether the steps must have brought the entanglement that a pair shows.
func (a *analyser) carried(ctx context.Context, points []*point, w verify.EntanglementWitness) (bool, error) {
	// A separable start has none to bring, and a local turn can bring to light what the pair had all along.
	if a.Protocol.Initial.Kind == schedule.Product || !a.Protocol.OnlyPermutes() {
		return false, nil
	}
	// Nodes can trade names without a gate, so an idle device would show those that began on the qubits that were read.
	began := func(node int) int { return slices.Index(points[0].inputs, points[0].outputs[node]) }
	for _, pair := range [][]int{w.Nodes, {began(w.Nodes[0]), began(w.Nodes[1])}} {
		if slices.Contains(pair, -1) {
			continue
		}
		atStart := 0.0
		for _, p := range points {
			correlators, err := a.initialCorrelators(ctx, p)
			if err != nil {
				return false, err
			}
			atStart += math.Abs(correlators[pair[0]][pair[1]])
		}
		if !(atStart <= w.Bound+1e-9) {
			return false, nil
		}
	}
	return true, nil
}

// initialCorrelators returns those of the initial state, in the point's basis.
func (a *analyser) initialCorrelators(ctx context.Context, p *point) ([][]float64, error) {
	if known := a.correlatorsAtStart[p.Basis]; known != nil {
		return known, nil
	}
	start, err := a.idealOf(ctx, p.protocol.WithSteps(0))
	if err != nil {
		return nil, err
	}
	a.correlatorsAtStart[p.Basis], err = start.Correlators(ctx)
	return a.correlatorsAtStart[p.Basis], err
}
