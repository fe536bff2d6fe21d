package driver

import (
	"context"

	"github.com/qgossip/qgossip/backend"
)

// Cost makes the engine a backend.Estimator. A complex multiplication takes about a nanosecond.
func (e *engine) Cost(job backend.Job) (float64, error) {
	p, err := e.choose(context.Background(), job)
	switch {
	case err != nil:
		return 0, err
	case job.Shots > 0:
		return e.sampledCost(job, p).work, nil
	}
	return e.exactCost(job, p).work, nil
}
