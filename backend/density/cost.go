package density

import (
	"context"
	"math"

	"github.com/qgossip/qgossip/backend"
)

// Cost makes the engine a backend.Estimator.
func (e engine) Cost(job backend.Job) (float64, error) {
	w, err := e.prepare(context.Background(), job)
	if err != nil {
		return 0, err
	}
	const perOutcome = 20
	return w.plan.Work() + math.Ldexp(perOutcome, len(w.open)), nil
}
