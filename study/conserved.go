package study

import (
	"context"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func (a *analyser) addConserved(ctx context.Context) error {
	if !a.Protocol.OnlyPermutes() {
		return nil
	}
	for _, p := range a.points {
		if p.counts == nil {
			continue
		}
		correlators, err := a.initialCorrelators(ctx, p)
		if err != nil {
			return err
		}
		n, ideal := float64(a.Nodes), p.ideal.Conserved
		secondMoment := n
		for _, row := range correlators {
			secondMoment += floats.Sum(row)
		}
		p.Conserved = a.conservedIn(p.counts)
		p.Conserved.Mean.Calibrated = p.calibratedMean
		p.Conserved.Mean.Ideal, p.Conserved.Parity.Ideal = &ideal.Mean, ideal.Product
		p.Conserved.Variance.Ideal = new(max(0, secondMoment-square(n*ideal.Mean)) / 4)
	}
	return nil
}

// conservedIn estimates the conserved quantities from the number of ones in each shot.
func (a *analyser) conservedIn(counts map[string]int) *Conserved {
	n := float64(a.Nodes)
	spins, weights, parity := make([]float64, a.Nodes+1), make([]float64, a.Nodes+1), 0.0
	for outcome, count := range counts {
		weights[strings.Count(outcome, "1")] += float64(count)
	}
	for ones, weight := range weights {
		spins[ones], parity = n/2-float64(ones), parity+weight*spin(byte(ones))
	}
	shots := floats.Sum(weights)
	mean, variance := stat.PopMeanVariance(spins, weights)
	// Shots that were not seen may differ: allow for z² of them, each one flip away.
	reach := func(varianceOfShot float64) float64 {
		return a.known * math.Sqrt(varianceOfShot/shots+square(a.known/shots))
	}
	spread := around(variance*shots/max(1, shots-1), reach(max(0, stat.Moment(4, spins, weights)-square(variance))))
	// A variance is more easily under- than overestimated, and its error grows with it.
	spread.Low, spread.High = max(0, spread.Low), spread.High+square(spread.High-spread.Value)/spread.High
	return &Conserved{
		Mean:     Quantity{Measured: around(2*mean/n, 2*reach(variance)/n)},
		Parity:   Quantity{Measured: new(a.wilson(parity/shots, int(shots)))},
		Variance: Quantity{Measured: spread},
	}
}
