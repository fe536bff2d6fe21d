package route

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/qgossip/qgossip/internal/sys/memory"
)

// The effort that a small job gets. A large one gets less: see affordable.
const (
	maxTrials, narrowBeam = 8, 3
	finalists, wideBeam   = 2, 24
)

// The trials take these in turn.
var foresights = []lookaheadWeights{{1.2, 0.6, 0.3}, {2, 0.6, 0.5}, {1.5, 0.75, 0.35}}

// A plan is a way to do the preparation and the tasks of a job.
type plan struct {
	chip      *chip
	start     layout
	actions   []action
	finish    *board
	cost      float64
	foresight lookaheadWeights
}

// A search looks for the cheapest plan.
type search struct {
	ctx  context.Context
	job  *job
	chip *chip
	// round numbers the parallel stages, so that each has random numbers of its own.
	round uint64
}

func (s *search) random(piece int) *rand.Rand {
	return rand.New(rand.NewPCG(s.job.Seed, s.round<<32|uint64(piece)))
}

func findPlan(ctx context.Context, j *job, c *chip) (*plan, error) {
	s := &search{ctx: ctx, job: j, chip: c}
	best, err := s.run()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return best, err
}

func (s *search) run() (*plan, error) {
	j := s.job
	if s.chip.complete() {
		start := s.chip.bestFirst()[:j.program.Data]
		if j.Inputs != nil {
			start = s.chip.layoutOf(j.Inputs)
		}
		return s.forward(newBoardEditor(j, s.chip), start, sweep{tasks: j.tasks, width: 1, pinned: true}), nil
	}
	if j.Inputs != nil {
		return s.from(s.chip.layoutOf(j.Inputs))
	}
	steps := newEmbedding(j, s.chip, newNetwork(j.program.Data, j.tasks))
	whole := steps
	if n := newNetwork(j.program.Data, j.tasks, j.prepare, j.measure); n.edges() > steps.network.edges() {
		whole = newEmbedding(j, s.chip, n)
	}
	var starts []layout
	if j.mayEmbed() {
		if starts = s.embed(whole, s.styles()...); len(starts) == 0 && whole != steps {
			starts = s.embed(steps, s.styles()...)
		}
		if best := s.direct(append(starts, s.grown(steps)...)); best != nil {
			return best, nil
		}
	}
	starts = append(starts[:min(len(starts), 2)], s.embed(whole, packed)...)
	if len(j.tasks) == 0 && len(starts) > 0 {
		return s.direct(starts), nil
	}
	if err := s.requireDistances(); err != nil {
		return nil, err
	}
	return s.routed(whole, starts[:min(len(starts), 4)]), nil
}

func (s *search) requireDistances() error {
	size := float64(s.chip.size())
	return memory.Require(2*size*size, "routing a network that does not embed in the device", "use fewer nodes")
}

// from returns the best plan that starts on a given layout.
func (s *search) from(start layout) (*plan, error) {
	if s.job.mayEmbed() || len(s.job.tasks) == 0 {
		if best := s.direct([]layout{start}); best != nil {
			return best, nil
		}
	}
	if err := s.requireDistances(); err != nil {
		return nil, err
	}
	plans := make([]*plan, len(foresights))
	width := min(max(s.affordable(s.job.tasks)/len(plans), 1), wideBeam)
	s.each(len(plans), func(w *boardEditor, i int) {
		plans[i] = s.forward(w, start, sweep{tasks: s.job.tasks, width: width, foresight: foresights[i]})
	})
	return better(plans...), nil
}

// forward returns the plan that a sweep finds from a layout, or nil.
func (s *search) forward(w *boardEditor, start layout, how sweep) *plan {
	var actions []action
	if w.stepOn(newBoard(s.job, s.chip, start)); !how.unprepared {
		actions = w.prepare()
	}
	finish, steps := how.run(s.ctx, w, w.board)
	if finish == nil {
		return nil
	}
	w.stepOn(finish)
	p := &plan{chip: s.chip, start: start, actions: append(actions, steps...), finish: finish, cost: w.finalCost(), foresight: how.foresight}
	if s.job.measure != nil {
		p.cost = gateWeight*float64(finish.gates) + w.measuredError(p, how)
	}
	return p
}

// cheapest sorts the plans that were found, and keeps the first few.
func cheapest(plans []*plan, count int) []*plan {
	plans = slices.DeleteFunc(plans, func(p *plan) bool { return p == nil })
	slices.SortStableFunc(plans, func(a, b *plan) int { return cmp.Compare(a.cost, b.cost) })
	return plans[:min(len(plans), count)]
}

// better returns the cheapest of the plans that were found, or nil.
func better(plans ...*plan) *plan {
	if plans = cheapest(plans, 1); len(plans) == 0 {
		return nil
	}
	return plans[0]
}

// trial returns the sweep by which layouts are judged, and whether that is the
// whole job. It leaves out the later tasks of a long job, and a long preparation.
func (s *search) trial() (how sweep, whole bool) {
	const leastTasks, tasksPerDatum, maxPreparation = 500, 8, 2000
	j := s.job
	how = sweep{
		tasks: j.tasks[:min(len(j.tasks), leastTasks+tasksPerDatum*j.program.Data)], width: 1,
		unprepared: j.prepare != nil && len(j.prepare.gates) > maxPreparation,
	}
	return how, len(how.tasks) == len(j.tasks) && !how.unprepared
}

// direct returns the best plan from layouts that embed the network, or nil if each
// needs some hop. With the gates at their fewest, what is left to gain is error and time.
func (s *search) direct(starts []layout) *plan {
	const width, maxPolished = 6, 200
	how, whole := s.trial()
	how.pinned = true
	plans := make([]*plan, len(starts))
	s.each(len(starts), func(w *boardEditor, i int) { plans[i] = s.forward(w, starts[i], how) })
	switch plans = cheapest(plans, finalists); {
	case len(plans) == 0:
		return nil
	case !whole:
		return s.forward(newBoardEditor(s.job, s.chip), plans[0].start, sweep{tasks: s.job.tasks, width: 1, pinned: true})
	case len(how.tasks) > maxPolished || s.chip.size() > maxTabledChip:
		return plans[0]
	}
	// Nodes that are free to move can leave a hole to its reset and take an idle one.
	polished := make([]*plan, len(plans))
	s.each(len(plans), func(w *boardEditor, i int) {
		p := s.forward(w, plans[i].start, sweep{tasks: how.tasks, width: width, foresight: lookaheadWeights{weight: 1.2, decay: 0.6}})
		if p != nil && p.finish.gates <= plans[0].finish.gates {
			polished[i] = p
		}
	})
	return better(slices.Concat(plans, polished)...)
}

// routed returns the best plan for a network that does not embed. Many layouts are
// tried with a narrow beam, and the best few again with a wide one.
func (s *search) routed(e *embedding, starts []layout) *plan {
	const passes = 3 // forwards, backwards and forwards again
	trial, whole := s.trial()
	budget := s.affordable(trial.tasks) / passes
	starts = append(starts, s.annealed(e, max(min(budget/narrowBeam, maxTrials)-len(starts), 2))...)
	trial.width = min(max(budget/len(starts), 1), narrowBeam)
	plans := make([]*plan, len(starts))
	s.each(len(starts), func(w *boardEditor, i int) {
		how := trial
		how.foresight = foresights[i%len(foresights)]
		plans[i] = s.refine(w, s.forward(w, starts[i], how), how)
	})
	plans = cheapest(plans, finalists)
	width := min(max(s.affordable(s.job.tasks)/finalists, 1), wideBeam)
	s.each(len(plans), func(w *boardEditor, i int) {
		how := sweep{tasks: s.job.tasks, width: width, foresight: plans[i].foresight}
		p := s.forward(w, plans[i].start, how)
		if whole {
			if p = better(plans[i], p); budget >= finalists*width {
				p = s.refine(w, p, how)
			}
		}
		plans[i] = p
	})
	return better(plans...)
}

// affordable returns how many times over one stage of the search may do some tasks.
func (s *search) affordable(tasks []task) int {
	const budget = 100_000 // exchanges on a small chip
	work := 1
	for i := range tasks {
		work += 1 + s.chip.size()/1024
		if r := tasks[i].routine; r != nil {
			work += len(r.gates)
		}
	}
	return budget / work
}

// refine looks for a better start than a plan's. Exchanges run as well backwards,
// so the layout that the reversed tasks end on suits the first of them.
func (s *search) refine(w *boardEditor, p *plan, how sweep) *plan {
	if p == nil {
		return nil
	}
	data := s.job.program.Data
	backward := how
	backward.tasks = slices.Clone(how.tasks)
	slices.Reverse(backward.tasks)
	first, _ := backward.run(s.ctx, w, newBoard(s.job, s.chip, p.finish.at[:data]))
	if first == nil {
		return p
	}
	return better(p, s.forward(w, first.at[:data], how))
}
