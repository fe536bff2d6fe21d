package channel

import (
	"testing"

	"github.com/qgossip/qgossip/schedule"
)

func TestHistoryMatchesShorterRuns(t *testing.T) {
	forRandomProtocols(t, func(t *testing.T, p *schedule.Protocol) {
		s := must(History(t.Context(), p, 4, true, Options{}))
		if last := len(s.Steps) - 1; last != min(3, p.Schedule.Steps) || s.Steps[0] != 0 || s.Steps[last] != p.Schedule.Steps {
			t.Fatalf("points %v for %d steps", s.Steps, p.Schedule.Steps)
		}
		for i, steps := range s.Steps {
			p.Schedule.Steps = steps
			want := analysed(t, p)
			allNear(t, "expectations", s.Expectations[i], want.Expectations, 1e-13)
			near(t, "distance", s.DistanceToLimit[i], *want.DistanceToLimit, 1e-14)
		}
	})
}

func TestHistoryLeavesOutWhatDoesNotFit(t *testing.T) {
	p := parse("{network: {nodes: 1000, topology: path}, initial: '10', schedule: {steps: 100000}}")
	if s := must(History(t.Context(), p, 0, true, Options{})); len(s.Expectations) != defaultPoints || s.DistanceToLimit != nil {
		t.Errorf("%d points, and %d distances", len(s.Expectations), len(s.DistanceToLimit))
	}
}
