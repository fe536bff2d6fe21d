package channel

import (
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/schedule"
)

func TestUntilFindsTheFirstStep(t *testing.T) {
	forRandomProtocols(t, func(t *testing.T, p *schedule.Protocol) {
		const epsilon = 1e-5
		steps := must(Until(t.Context(), p, epsilon, Options{}))
		for p.Schedule.Steps = max(0, steps-1); p.Schedule.Steps <= steps; p.Schedule.Steps++ {
			if distance := *analysed(t, p).DistanceToLimit; (distance <= epsilon) != (p.Schedule.Steps == steps) {
				t.Errorf("Until gave %d, and the distance after %d steps is %g", steps, p.Schedule.Steps, distance)
			}
		}
	})
}

func TestUntilRefuses(t *testing.T) {
	for _, c := range []struct {
		network, schedule string
		epsilon           float64
		want              string
	}{
		{"nodes: 14, topology: path", "alpha: 0.5", 1e-3, "up to 12 qubits"},
		{"nodes: 8, dimension: 3, topology: path", "alpha: 0.5", 1e-3, "has 16"},
		{"nodes: 4, topology: path", "alpha: 1, kind: random", 1e-3, "does not converge"},
		{"nodes: 2, topology: path", "alpha: 1, kind: synchronous", 1e-3, "does not converge"},
		{"nodes: 4, edges: [[0, 1], {nodes: [2, 3], alpha: 1}]", "alpha: 0.3", 1e-3, "does not converge"},
		{"nodes: 4, topology: path", "alpha: 1e-12", 1e-3, "does not converge"},
		{"nodes: 4, topology: path", "alpha: 0.3", 1e-30, "rounding"},
		{"nodes: 4, topology: path", "alpha: 0.3", 0, "above 0"},
	} {
		p := parse("{network: {%s}, initial: 1+, schedule: {steps: 1, %s}}", c.network, c.schedule)
		if steps, err := Until(t.Context(), p, c.epsilon, Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, %s: %d steps (%v), want %q", c.network, c.schedule, steps, err, c.want)
		}
	}
}

// Either would take minutes to follow to the limit of steps.
func TestUntilRefusesASlowScheduleFromItsRate(t *testing.T) {
	// In the second, every node is in the same state, and only the pairs are far from the limit.
	amplitudes := slices.Repeat([]string{"0"}, 256)
	amplitudes[0b00001111], amplitudes[0b11110000] = "1", "1"
	for keys, want := range map[string]string{
		"initial: 1+0r, schedule: {alpha: 0.999999}":                                               "at least",
		"initial: {amplitudes: [" + strings.Join(amplitudes, ", ") + "]}, schedule: {alpha: 1e-6}": "too slowly",
	} {
		p := parse("{network: {nodes: 8, topology: path}, %s}", keys)
		if steps, err := Until(t.Context(), p, 1e-6, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%d steps (%v), want %q", steps, err, want)
		}
	}
}

func TestUntilAcceptsWhatMayCircleButDoesNot(t *testing.T) {
	for _, kind := range []string{"cyclic", "random"} {
		p := parse("{network: {nodes: 4, edges: [{nodes: [0, 1], alpha: 0.5}, [1, 2], [2, 3]]}, initial: '1000', schedule: {alpha: 1, kind: %s, steps: 1}}", kind)
		p.Schedule.Steps = must(Until(t.Context(), p, 1e-9, Options{}))
		allNear(t, kind, analysed(t, p).Expectations, []float64{0.5, 0.5, 0.5, 0.5}, 1e-8)
	}
}
