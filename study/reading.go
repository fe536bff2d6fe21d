package study

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/qgossip/qgossip/verify"
)

// replicas is the number of parts into which the shot noise of each circuit is split.
//
// The nodes of one shot are correlated, and every calibrated value draws on many
// circuits. So the variance of a derived figure is found by moving all readings by
// one part at a time, deriving it again, and summing the squares of its changes.
const replicas = 200

// confidence holds the multiples of a standard error that an interval reaches.
type confidence struct {
	level float64
	// known is for a variance from a formula, and replicated for one from the replicas.
	known, replicated float64
}

func confidenceAt(level float64) confidence {
	return confidence{level, -distuv.UnitNormal.Quantile(level / 2), -distuv.StudentsT{Sigma: 1, Nu: replicas}.Quantile(level / 2)}
}

// together returns the factor that widens so many intervals until they all hold at once.
func (c confidence) together(intervals int) float64 {
	return confidenceAt(c.level/float64(intervals)).known / c.known
}

// variance is that of the mean of so many values ±1. After Agresti and Coull it
// adds a few shots of each outcome, so that shots which all agree do not claim certainty.
func (c confidence) variance(mean, shots float64) float64 {
	padded := shots + c.known*c.known
	shrunk := mean * shots / padded
	return (1 - shrunk*shrunk) / padded
}

// reading is each node's mean in one circuit.
type reading struct {
	means, variances []float64
	// parts has a row for each replica. Summed over the rows, the products of two
	// nodes' entries estimate the covariance of their means. It is nil for exact values.
	parts [][]float64
}

// exactReading treats the values as if so many shots had given them.
func exactReading(means []float64, shots int, c confidence) *reading {
	r := &reading{means: means, variances: make([]float64, len(means))}
	for node, mean := range means {
		r.variances[node] = c.variance(max(-1, min(1, mean)), float64(shots))
	}
	return r
}

func spin(bit byte) float64 { return 1 - 2*float64(bit&1) }

// readingOf deals the outcomes out to the replicas with random signs, which the stream fixes.
func readingOf(counts map[string]int, nodes, shots int, c confidence, stream uint64) *reading {
	outcomes, total := slices.Sorted(maps.Keys(counts)), float64(shots)
	means := make([]float64, nodes)
	for _, outcome := range outcomes {
		count := float64(counts[outcome])
		for node := range means {
			means[node] += count * spin(outcome[node])
		}
	}
	for node := range means {
		means[node] /= total
	}
	r := exactReading(means, shots, c)
	r.parts = slices.Collect(slices.Chunk(make([]float64, replicas*nodes), nodes))
	random := rand.New(rand.NewPCG(stream, replicas))
	order, dealt := random.Perm(replicas), 0
	deal := func() (part []float64, sign float64) {
		dealt++
		return r.parts[order[dealt%replicas]], spin(byte(random.Uint64()))
	}
	for _, outcome := range outcomes {
		part, sign := deal()
		weight := sign * math.Sqrt(float64(counts[outcome])) / total
		for node, mean := range means {
			part[node] += weight * (spin(outcome[node]) - mean)
		}
	}
	for node, mean := range means {
		part, sign := deal()
		part[node] += sign * math.Sqrt(max(0, r.variances[node]-(1-mean*mean)/total))
	}
	return r
}

// moved returns the reading with one part of its noise added.
func (r *reading) moved(replica int) *reading {
	if r == nil {
		return nil
	}
	means := slices.Clone(r.means)
	for node := range means {
		means[node] += r.parts[replica][node]
	}
	return &reading{means: means, variances: r.variances}
}

// wilson is Wilson's interval for the mean of so many values ±1.
func (c confidence) wilson(mean float64, shots int) verify.Estimate {
	n, square := float64(shots), c.known*c.known
	middle, reach := mean*n/(n+square), c.known*math.Sqrt(n*(1-mean*mean)+square)/(n+square)
	return verify.Estimate{Value: mean, Low: max(-1, min(mean, middle-reach)), High: min(1, max(mean, middle+reach))}
}

func around(value, reach float64) *verify.Estimate {
	return &verify.Estimate{Value: value, Low: value - reach, High: value + reach}
}
