package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/internal/app/slurm"
	"github.com/qgossip/qgossip/internal/app/sweep"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/snapshot"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/internal/text/textfile"
)

// sweepSettings are the flags of sweep.
type sweepSettings struct {
	settings
	grid    sweep.Grid
	devices []string
	out     string

	share         *sweep.Share
	slurm, noWait bool
	cluster       sweep.Cluster
}

// These flags say where the runs happen. All others decide the results, and are kept in the folder.
var (
	slurmFlags = []string{"no-wait", "tasks", "at-once", "partition", "time", "mem", "account", "sbatch"}
	placeFlags = slices.Concat(slurmFlags, []string{"out", "slurm", "task", "threads", "json"})
)

func (s *sweepSettings) addFlags(cmd *cobra.Command) {
	flags, g := cmd.Flags(), &s.grid
	flags.StringVarP(&s.out, "out", "o", "", "the `folder` for the results")
	listFlag(cmd, &g.Alphas, sweep.AppendProbabilities, "alpha", "values for the schedule's alpha, as in 0.1,0.3 or 0.1..0.9:0.2")
	listFlag(cmd, &g.Steps, sweep.AppendWholes, "steps", "numbers of steps, in place of the protocol's length")
	listFlag(cmd, &g.Seeds, sweep.AppendWholes, "seeds", "seeds, as in 0..9")
	listFlag(cmd, &g.Sizes, sweep.AppendWholes, "sizes", "numbers of nodes, for a network given by its topology")
	listFlag(cmd, &s.devices, appendDevices, "devices", "built-in devices' names, or paths of devices' files or folders")
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "seed" || name == "device" { // as run spells them
			name += "s"
		}
		return pflag.NormalizedName(name)
	})
	shotsFlag(cmd, &s.options.Shots)
	countFlag(cmd, &g.Parts, "parts", "split the shots of each point into this many runs, which merge sums")

	s.addBasisFlag(cmd)
	s.addCircuitFlags(cmd)
	s.addBareFlag(cmd)
	s.addBackendFlag(cmd)
	s.addNoiseFlags(cmd)
	s.addLevelFlag(cmd)
	s.addToleranceFlag(cmd)
	s.addPlaceFlags(cmd)
}

func (s *sweepSettings) addPlaceFlags(cmd *cobra.Command) {
	flags, c := cmd.Flags(), &s.cluster
	flags.BoolVar(&s.slurm, "slurm", false, "run as a Slurm job array, and wait for it")
	flags.BoolVar(&s.noWait, "no-wait", false, "with --slurm, return once the array is queued")
	countFlag(cmd, &c.Tasks, "tasks", "with --slurm, the most tasks in the array (default 1000, within the cluster's limit)")
	countFlag(cmd, &c.AtOnce, "at-once", "with --slurm, the most tasks that run together")
	pass := func(option string) error {
		c.Options = append(c.Options, option)
		return slurm.CheckOption(option)
	}
	for _, name := range []string{"partition", "time", "mem", "account"} {
		flags.Var(&parsed{kind: "value", parse: func(text string) error { return pass("--" + name + "=" + text) }}, name, "with --slurm, sbatch's --"+name+" for each task")
	}
	flags.Var(&parsed{kind: "option", parse: pass}, "sbatch", "with --slurm, any other option of sbatch, as in --sbatch=--qos=short; may be repeated")
	flags.Var(&parsed{kind: "K/N", parse: func(text string) error {
		index, of, _ := strings.Cut(text, "/")
		k, errK := strconv.Atoi(index)
		n, errN := strconv.Atoi(of)
		if errK != nil || errN != nil || k < 0 || k >= n || n > sweep.MaxRuns {
			return fmt.Errorf("expected K/N with K from 0 to N-1, and N at most %d", sweep.MaxRuns)
		}
		s.share = &sweep.Share{Index: k, Of: n}
		return nil
	}}, "task", "do only the runs whose number is K modulo N, as a task of an array does")
}

// listFlag adds a flag that may be repeated, each time adding to its list.
func listFlag[T any](cmd *cobra.Command, target *[]T, add func([]T, string) ([]T, error), name, usage string) {
	cmd.Flags().Var(&parsed{kind: "list", parse: func(text string) (err error) {
		*target, err = add(*target, text)
		return err
	}}, name, usage)
}

func countFlag(cmd *cobra.Command, target *int, name, usage string) {
	cmd.Flags().Var(&parsed{kind: "count", parse: func(text string) (err error) {
		if *target, err = number.Int(text); err == nil && (*target < 1 || *target > sweep.MaxRuns) {
			return fmt.Errorf("expected from 1 to the limit of %d", sweep.MaxRuns)
		}
		return err
	}}, name, usage)
}

// appendDevices splits a list at its commas, unless they are part of a path.
func appendDevices(devices []string, list string) ([]string, error) {
	if _, err := os.Stat(list); err == nil {
		return append(devices, list), nil
	}
	for name := range strings.SplitSeq(list, ",") {
		devices = append(devices, strings.TrimSpace(name))
	}
	return devices, nil
}

// check refuses flags that would be ignored.
func (s *sweepSettings) check(cmd *cobra.Command, hasProtocol bool) (err error) {
	switch {
	case s.out == "" || s.out == textfile.Stdin:
		return diag.Hinted("add --out DIR", "sweep needs a folder for its results")
	case s.slurm && s.share != nil:
		return errors.New("--task does one share here, and --slurm queues them all: give only one")
	}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !s.slurm && slices.Contains(slurmFlags, flag.Name) {
			err = fmt.Errorf("--%s needs --slurm", flag.Name)
		} else if !hasProtocol && !slices.Contains(placeFlags, flag.Name) {
			err = fmt.Errorf("--%s needs a PROTOCOL: without one, sweep resumes the folder as it was started", flag.Name)
		}
	})
	return err
}

// spec reads the inputs.
func (s *sweepSettings) spec(path string) (spec sweep.Spec, err error) {
	if path == textfile.Stdin && slices.Contains(s.devices, textfile.Stdin) {
		return spec, errors.New("only one of the protocol and a device can be standard input")
	}
	o, c := s.options, s.options.Compile
	if o.Backend == "auto" {
		o.Backend = ""
	}
	if o.Accuracy == backend.DefaultAccuracy {
		o.Accuracy = 0 // as in a folder from before the flag
	}
	if spec.Grid = s.grid; spec.Grid.Parts == 1 {
		spec.Grid.Parts = 0
	}
	spec.Settings = sweep.Settings{
		Basis: s.basis, Format: c.Format, Gadget: c.Gadget, Mixture: c.Mixture, Ancillas: c.Ancillas, Bare: c.Bare,
		Backend: o.Backend, Noise: o.Noise, IdleNoise: s.idleNoise, ResetNoise: o.ResetNoise,
		Tolerance: o.Tolerance, Shots: o.Shots, Level: o.Level,
		Accuracy: o.Accuracy, Avoid: c.Avoid, Inputs: c.Inputs,
	}
	if spec.Texts, err = snapshot.ReadTexts(path); err != nil {
		return spec, err
	}
	spec.Devices, err = sweep.OpenDevices(s.devices)
	return spec, err
}

// clusterWith completes the cluster's settings, giving each task the threads that were asked for.
func (s *sweepSettings) clusterWith(threads int) (c sweep.Cluster, err error) {
	if c = s.cluster; threads > 0 {
		c.Options = slices.Insert(c.Options, 0, "--cpus-per-task="+strconv.Itoa(threads))
	}
	c.Program, err = os.Executable()
	return c, err
}
