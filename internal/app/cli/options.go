package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/text/dialect"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// settings are the flags that several commands share. Each command adds the groups that it takes.
type settings struct {
	seed      *uint64
	basis     string
	length    lengthFlags
	device    string
	idleNoise bool
	options   experiment.Options
}

func (s *settings) addProtocolFlags(cmd *cobra.Command) {
	seedFlag(cmd, &s.seed, "replace the protocol's seed, which also seeds routing and shots")
	s.addBasisFlag(cmd)
	s.length.add(cmd)
}

func (s *settings) addBasisFlag(cmd *cobra.Command) {
	choiceFlag(cmd, &s.basis, "basis", "measure in this basis instead of the observable's", "x", "y", "z")
}

func (s *settings) addDeviceFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&s.device, "device", "", "a built-in device's `name`, or the path of a device's file or folder")
}

func (s *settings) addCircuitFlags(cmd *cobra.Command) {
	c := &s.options.Compile
	choiceFlag(cmd, &c.Format, "format", "the dialect (default: the device's own, else qasm3)", dialect.Names()...)
	choiceFlag(cmd, &c.Gadget, "gadget", "the circuit for a step (default: compact with a device, else fredkin)",
		compile.Fredkin, compile.Compact, compile.FeedForward)
	choiceFlag(cmd, &c.Mixture, "mixture", "how fredkin dephases its ancilla (default: measure where possible)",
		compile.MixtureMeasure, compile.MixturePurify, compile.MixtureNone)
	choiceFlag(cmd, &c.Ancillas, "ancillas", "reuse ancillas, or take new ones (default: reset where possible)", compile.AncillasReset, compile.AncillasFresh)
	qubitsFlag(cmd, &c.Avoid, "avoid", "qubits of the device not to use, as in 96,127")
	qubitsFlag(cmd, &c.Inputs, "inputs", "the qubit of the device on which each node starts (default: the best found)")
}

func (s *settings) addBareFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&s.options.Compile.Bare, "bare", false, "the channel only: no preparation and no final measurement")
}

func (s *settings) addBackendFlag(cmd *cobra.Command) {
	choiceFlag(cmd, &s.options.Backend, "backend", "the simulator; only auto, the default, falls back", experiment.Backends()...)
}

func (s *settings) addNoiseFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&s.options.Noise, "noise", false, "add the errors in the device's calibration")
	s.addModelFlags(cmd)
}

func (s *settings) addNoiseModelFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&s.idleNoise, "idle-noise", true, "in the noise model, let waiting qubits relax")
	cmd.Flags().BoolVar(&s.options.ResetNoise, "reset-noise", false, "in the noise model, give a reset of no stated error the error of the qubit's readout")
}

// addModelFlags adds those that adjust a prediction by the noise model.
func (s *settings) addModelFlags(cmd *cobra.Command) {
	s.addNoiseModelFlags(cmd)
	s.options.Accuracy = backend.DefaultAccuracy
	fractionFlag(cmd, &s.options.Accuracy, "accuracy", "the bound on each value's error to aim for, where exact values cost too much")
}

func (s *settings) addToleranceFlag(cmd *cobra.Command) {
	s.options.Tolerance = experiment.DefaultTolerance
	fractionFlag(cmd, &s.options.Tolerance, "tolerance", "the Frobenius distance to the ideal within which a run agrees")
}

func (s *settings) addConsensusFlag(cmd *cobra.Command) {
	s.options.ConsensusTolerance = channel.DefaultTolerance
	fractionFlag(cmd, &s.options.ConsensusTolerance, "consensus-tolerance", "the distance within which a consensus holds")
}

func (s *settings) addLevelFlag(cmd *cobra.Command) {
	s.options.Level = verify.DefaultLevel
	fractionFlag(cmd, &s.options.Level, "level", "the p-value below which counts disagree")
}

// loadProtocol reads a protocol, applies the flags that change it, and prints its warnings.
func (a *app) loadProtocol(path string, s *settings) (*schedule.Protocol, error) {
	p, err := experiment.Load(path)
	if err != nil {
		return nil, misplaced(err, path, "a protocol", "an OpenQASM circuit", ".qasm")
	}
	a.reading(path, p.Network.File, p.Initial.File)
	if p, err = s.length.apply(p); err != nil {
		return nil, err
	}
	p.Schedule.Seed = *cmp.Or(s.seed, &p.Schedule.Seed)
	if s.basis != "" {
		p.Observable, _ = schedule.Axis(s.basis, p.Network.Dimension) // the flag takes only axes
	}
	a.warn(p.Warnings()...)
	a.warn(channel.GroupOf(p).Warnings...)
	return p, nil
}

// experimentOptions opens the device, if one is named, and completes the options.
func (a *app) experimentOptions(s *settings) (experiment.Options, error) {
	o := s.options
	o.Threads, o.Engines, o.NoIdleNoise, o.Progress = a.threads, a.engines, !s.idleNoise, a.bar.reporter()
	if s.device == "" {
		return o, nil
	}
	d, err := device.Open(s.device)
	if err != nil {
		return o, err
	}
	a.readingDevice(s.device)
	if d.Base != "" {
		a.readingDevice(d.Base)
	}
	a.warn(d.Warnings...)
	o.Compile.Device = d
	return o, nil
}

// load is loadProtocol and experimentOptions, followed by checkOutputs.
func (a *app) load(path string, s *settings, outputs ...string) (*schedule.Protocol, experiment.Options, error) {
	p, err := a.loadProtocol(path, s)
	if err != nil {
		return nil, experiment.Options{}, err
	}
	o, err := a.experimentOptions(s)
	if err != nil {
		return nil, o, err
	}
	return p, o, a.checkOutputs(outputs...)
}
