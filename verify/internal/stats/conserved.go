package stats

// SumFit compares the total of the nodes' outcomes in each shot with its distribution.
type SumFit struct {
	// P is for the whole distribution of the total, and ParityP for its parity alone.
	P, ParityP float64
	// PredictedOdd and MeasuredOdd are the shares of shots whose total is odd.
	PredictedOdd, MeasuredOdd float64
}

// testSum takes exact binomial tails for each total, for each total or less, and for an odd one.
func testSum(s *Sample, m *Model) *SumFit {
	// The probabilities come from a Fourier transform, so the counts have the benefit of its rounding.
	rounding, shots := 1e-12+1e-13*float64(len(m.Sum)), float64(s.Shots)
	test := func(count int, p float64) float64 {
		return Binomial(count, s.Shots, min(p+rounding, max(p-rounding, float64(count)/shots)))
	}
	tally, fit := s.Sums(), &SumFit{P: 1}
	seen, below := 0, 0.0
	for total, p := range m.Sum {
		seen, below = seen+tally[total], below+p
		fit.P = min(fit.P, 2*float64(len(m.Sum))*min(test(tally[total], p), test(seen, below)))
		fit.PredictedOdd += p * float64(total%2)
	}
	odd := Odd(tally)
	fit.PredictedOdd, fit.MeasuredOdd, fit.ParityP = min(1, max(0, fit.PredictedOdd)), float64(odd)/shots, test(odd, fit.PredictedOdd)
	return fit
}

// SumOf returns the distribution of the total of the nodes' outcomes, given that of each row.
func SumOf(whole []float64, nodes, levels int) []float64 {
	sums := make([]float64, nodes*(levels-1)+1)
	for index, p := range whole {
		total := 0
		for ; index > 0; index /= levels {
			total += index % levels
		}
		sums[total] += p
	}
	return sums
}
