package sweep

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// sampling returns a run's shots and their seed. The protocol keeps its own seed, so all parts
// have one schedule and one circuit. Undivided shots are those that the run command would draw.
func (s *Sweep) sampling(run int) (shots int, seed *uint64) {
	total, parts, part := s.Settings.Shots, s.parts(), run%s.parts()
	if parts == 1 {
		return total, nil
	}
	if shots = total / parts; part < total%parts {
		shots++
	}
	// A hash, because seed + part would give neighbouring seeds the same shots.
	sum := sha256.Sum256(fmt.Appendf(nil, "seed %d part %d", s.point(run).Seed, part))
	return shots, new(binary.BigEndian.Uint64(sum[:]))
}

// level divides the sweep's level among some tests of counts, so that chance fails
// a right sweep of any size no more often than a single run.
func (s *Sweep) level(tests int) float64 {
	return cmp.Or(s.Settings.Level, verify.DefaultLevel) / float64(tests)
}

// add takes in a later part of the same point. A part that did not finish stands for the whole.
func (v *Values) add(part Values) {
	if v.Status != Done {
		return
	}
	if part.Status != Done {
		*v = part
		return
	}
	for outcome, count := range part.Counts {
		v.Counts[outcome] += count
	}
	if part.Agrees != nil && !*part.Agrees {
		v.Agrees = part.Agrees
	}
}

// judgeSum tests the summed counts of a row's parts, as one run would test its own.
func (s *Sweep) judgeSum(ctx context.Context, row *Row) error {
	p, err := s.protocol(row.Point)
	if err != nil {
		return err
	}
	level := s.level(s.Runs() / s.parts())
	var fit *verify.Fit
	if p.Initial.Kind == schedule.Prepared {
		fit, err = experiment.CheckCounts(ctx, p, row.Counts, experiment.Options{Level: level})
	} else {
		fit, err = verify.Check(ctx, p, row.Counts, verify.CheckOptions{Level: level, VerdictOnly: true})
	}
	if err != nil {
		return fmt.Errorf("the counts of %v: %w", row.Point, err)
	}
	row.Shots, row.PValue, row.Expectations, row.StandardErrors = new(fit.Shots), new(fit.PValue), nil, nil
	for _, node := range fit.Nodes {
		row.Expectations, row.StandardErrors = append(row.Expectations, node.Measured), append(row.StandardErrors, node.StandardError)
	}
	// Noisy counts are a prediction, and have no part in the verdict.
	if !s.Settings.Noise {
		row.Agrees = new(fit.Agrees && row.Proof != string(verify.Different))
	}
	return nil
}
