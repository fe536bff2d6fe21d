package driver

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/backend/internal/plan"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

// impossible is the probability below which a vector is rounding error.
const impossible = 1e-28

// unchecked is the bytes that an ensemble may take without asking.
const unchecked = 64 << 20

// branch is the part of the state in which the cells hold certain values: the sum
// of |v><v| over the vectors, once the queue is applied. Slot i is at position i.
type branch struct {
	cells   []byte
	vectors [][]complex128
	queue   []ket.Gate
	// joined says that the vectors may be more than their rank.
	joined bool
}

// ensemble is the whole state of an exact run.
type ensemble struct {
	ctx      context.Context
	apply    Machine
	threads  int
	width    int
	branches []*branch
}

// newEnsemble returns the state before the first step. While it is pure it grows in place, up to the given width.
func (e *engine) newEnsemble(ctx context.Context, job backend.Job, p *plan.Plan, width int) *ensemble {
	first := &branch{cells: make([]byte, p.Cells), vectors: [][]complex128{append(ket.Reserve(width), 1)}}
	return &ensemble{ctx: ctx, apply: e.config.Apply, threads: job.Threads, branches: []*branch{first}}
}

func (e *ensemble) vectors() (count int) {
	for _, b := range e.branches {
		count += len(b.vectors)
	}
	return count
}

func (e *engine) exact(ctx context.Context, job backend.Job, p *plan.Plan) (*backend.Result, error) {
	all, allowed := e.newEnsemble(ctx, job, p, p.Width), max(unchecked, e.exactCost(job, p, 1).bytes)
	progress := meter{total: len(p.Steps) + 1, report: job.Progress}
	for i := range p.Steps {
		// A job may have been let in because the start of it did not branch.
		s := &p.Steps[i]
		if need := ensembleBytes(float64(all.vectors()*s.Branching()), s.Width); s.Branching() > 1 && need > allowed {
			held := float64(all.vectors()) * size(all.width) * amplitudeBytes
			if err := memory.Require(need-held, "following every outcome of the resets and measurements", e.instead(job, p.Width)); err != nil {
				return nil, err
			}
			allowed = need
		}
		if err := all.step(s); err != nil {
			return nil, err
		}
		progress.add(1)
	}
	if err := all.flush(all.branches...); err != nil {
		return nil, err
	}
	result := &backend.Result{}
	var err error
	if result.Probabilities, err = all.probabilities(p); err != nil {
		return nil, err
	}
	if job.State {
		result.State = all.density(p)
	}
	progress.add(1)
	return result, nil
}

func (e *ensemble) step(s *plan.Step) error {
	if err := e.widen(s.Width); err != nil {
		return err
	}
	var next []*branch
	byCells := map[string]*branch{}
	for _, b := range e.branches {
		parts, err := e.split(b, s)
		if err != nil {
			return err
		}
		for _, part := range parts {
			same := byCells[string(part.cells)]
			if same == nil {
				byCells[string(part.cells)], next = part, append(next, part)
				continue
			}
			if err := e.flush(same, part); err != nil {
				return err
			}
			same.vectors, same.joined = append(same.vectors, part.vectors...), true
		}
	}
	e.branches = next
	for _, b := range next {
		if b.joined {
			var err error
			if b.vectors, err = ket.Compress(e.ctx, e.threads, b.vectors); err != nil {
				return err
			}
			b.joined = false
		}
	}
	return e.ctx.Err()
}

func (e *ensemble) widen(width int) error {
	if width == e.width {
		return nil
	}
	if err := e.flush(e.branches...); err != nil {
		return err
	}
	e.width = width
	for _, b := range e.branches {
		for i, v := range b.vectors {
			b.vectors[i] = ket.Widen(v, width)
		}
	}
	return nil
}

// split returns what the step makes of a branch: a part for each outcome that can occur.
func (e *ensemble) split(b *branch, s *plan.Step) ([]*branch, error) {
	outcomes := s.Outcomes(b.cells)
	if outcomes == nil {
		s.Record(b.cells, nil)
		return []*branch{b}, nil
	}
	random := len(outcomes) > 1
	if random || len(b.queue) >= maxQueue {
		if err := e.flush(b); err != nil {
			return nil, err
		}
	}
	var parts []*branch
	for i := range outcomes {
		part := b
		if i < len(outcomes)-1 {
			part = &branch{cells: slices.Clone(b.cells)}
			for _, v := range b.vectors {
				part.vectors = append(part.vectors, slices.Clone(v))
			}
		}
		s.Record(part.cells, &outcomes[i])
		part.queue = append(part.queue, ket.Gate{Controls: ket.Mask(s.Controls), Targets: s.Slots, Matrix: outcomes[i].Matrix})
		if random {
			if err := e.flush(part); err != nil {
				return nil, err
			}
			part.vectors = slices.DeleteFunc(part.vectors, func(v []complex128) bool { return ket.Weight(v) < impossible })
		}
		if len(part.vectors) > 0 {
			parts = append(parts, part)
		}
	}
	return parts, nil
}

func (e *ensemble) flush(branches ...*branch) error {
	for _, b := range branches {
		if len(b.queue) == 0 {
			continue
		}
		if err := e.apply(e.ctx, e.threads, b.queue, b.vectors...); err != nil {
			return err
		}
		b.queue = nil
	}
	return nil
}
