package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/internal/app/slurm"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/app/sweep"
	"github.com/qgossip/qgossip/internal/diag"
)

func (a *app) sweepCommand() *cobra.Command {
	var s sweepSettings
	cmd := &cobra.Command{
		Use:   "sweep [PROTOCOL] --out DIR",
		Short: "Do a grid of runs, on this machine or on Slurm",
		Long: `Do a run for each combination of the listed values, and keep each result in a
folder. A list is written 1,2,5 or 0..9 or 10..100:10.

Run it again to do only what is missing. The folder holds all its inputs, so
--out alone resumes it too. qgossip merge prints the table.`,
		Example: "  qgossip sweep ring.yaml --alpha 0.1,0.3 --steps 10,20 --seeds 0..9 --out results",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			return arguments("PROTOCOL")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := s.check(cmd, len(args) > 0); err != nil {
				return err
			}
			if s.slurm {
				if err := slurm.Find(); err != nil {
					return err
				}
			}
			f, err := a.sweepFolder(cmd.Context(), args, &s)
			if err != nil {
				return err
			}
			if s.slurm {
				return a.sweepOnSlurm(cmd.Context(), f, &s)
			}
			return a.sweepHere(cmd.Context(), f, s.share)
		},
	}
	s.addFlags(cmd)
	return cmd
}

// sweepFolder opens the folder or, given a protocol, claims it.
func (a *app) sweepFolder(ctx context.Context, args []string, s *sweepSettings) (*sweep.Folder, error) {
	if len(args) == 0 {
		return sweep.Open(s.out)
	}
	spec, err := s.spec(args[0])
	if err != nil {
		return nil, err
	}
	checked, err := sweep.New(ctx, spec)
	if err != nil {
		return nil, err
	}
	if err := spec.Settings.CheckBackend(ctx, a.engines); err != nil {
		return nil, err
	}
	p, err := checked.Protocol()
	if err != nil {
		return nil, err
	}
	a.warn(slices.Concat(p.Warnings(), channel.GroupOf(p).Warnings)...)
	for _, d := range spec.Devices {
		a.warn(d.Warnings...)
	}
	return checked.Claim(ctx, s.out)
}

func (a *app) sweepHere(ctx context.Context, f *sweep.Folder, share *sweep.Share) error {
	whole := share == nil
	if whole {
		share = &sweep.All
	}
	pending, err := f.Pending(ctx, *share)
	if err != nil {
		return err
	}
	if err := f.Run(ctx, pending, sweep.Machine{Threads: a.threads, Engines: a.engines, Progress: a.bar.reporter(), Warn: a.warn}); err != nil {
		return err
	}
	if whole {
		return a.showSweep(ctx, f, len(pending))
	}
	// The verdicts are for whoever merges. A task fails only if it leaves work undone.
	left, err := f.Pending(ctx, *share)
	if err != nil {
		return err
	}
	if len(left) > 0 {
		return fmt.Errorf("%s lacked memory, the first being %s", diag.Count(len(left), "run"), f.Describe(left[0]))
	}
	return a.show(map[string]int{"attempted": len(pending)}, func(s *summary.Summary) {
		s.Say("Task %d of %d did %s", share.Index, share.Of, diag.Count(len(pending), "run"))
	})
}

func (a *app) sweepOnSlurm(ctx context.Context, f *sweep.Folder, s *sweepSettings) error {
	cluster, err := s.clusterWith(a.threads)
	if err != nil {
		return err
	}
	sent, err := f.Submit(ctx, cluster)
	if err != nil {
		return err
	}
	if sent.Queued > 0 {
		a.note("already in the queue: " + diag.Count(sent.Queued, "run"))
	}
	if sent.Job != "" {
		a.note(fmt.Sprintf("submitted job %s: %s in %s", sent.Job, diag.Count(sent.Runs, "run"), diag.Count(sent.Tasks, "task")))
	}
	if sent.Runs+sent.Queued == 0 {
		return a.showSweep(ctx, f, 0)
	}
	if s.noWait {
		return a.show(sent, func(s *summary.Summary) {
			s.Say("%s in the queue; qgossip merge shows what is done", diag.Count(sent.Runs+sent.Queued, "run"))
		})
	}
	if err := f.Wait(ctx, a.bar.reporter(), a.note); err != nil {
		a.note("the tasks go on without this command: run it again to wait for them, or stop them with scancel")
		return err
	}
	err = a.showSweep(ctx, f, sent.Runs+sent.Queued)
	if left, _ := f.Pending(ctx, sweep.All); len(left) > 0 { // showSweep has met any error
		a.note("the tasks' logs are in the folder slurm of " + diag.Printable(f.Dir))
	}
	return err
}

// showSweep reports on the whole folder, earlier runs included.
func (a *app) showSweep(ctx context.Context, f *sweep.Folder, attempted int) error {
	table, err := f.Merge(ctx)
	if err != nil {
		return err
	}
	t := a.review(f, table)
	result := struct {
		Runs      int `json:"runs"`
		Attempted int `json:"attempted"`
		tally
	}{f.Runs(), attempted, t}
	return cmp.Or(a.show(result, func(s *summary.Summary) {
		s.Fact("Runs", "%d in all: %d attempted now, %d done before", f.Runs(), attempted, f.Runs()-attempted)
		if f.Grid.Parts > 1 {
			s.Fact("Shots", "%d for each result, summed over %d runs", f.Settings.Shots, f.Grid.Parts)
		}
		s.Fact("Results", "%v", t)
	}), t.status())
}
