package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/app/sweep"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/seconds"
	"github.com/qgossip/qgossip/internal/text/textfile"
	"github.com/qgossip/qgossip/study"
)

func (a *app) studyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "study",
		Short: "Take one protocol through several depths on a device, and calibrate the results",
		Long: `A study is a folder of proved circuits, one for each depth and basis, each with
two references that calibrate it. Make one with new, fill it from a device or
with rehearse, and then analyse it.`,
		Args: refuseUnknownCommand,
		RunE: showHelp,
	}
	cmd.AddCommand(a.studyNewCommand(), a.studyShowCommand(), a.studyRehearseCommand(), a.studyAnalyseCommand())
	return cmd
}

func (a *app) studyNewCommand() *cobra.Command {
	var s settings
	var design study.Design
	var out string
	cmd := &cobra.Command{
		Use:   "new PROTOCOL --device NAME --out DIR",
		Short: "Write a folder of proved circuits, with their references",
		Long: `Place and route the protocol once, and cut from it a circuit for each depth and basis.
Each is proved from its text, and checked against the vendor's limits.`,
		Args: arguments("PROTOCOL"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if out == "" || out == textfile.Stdin {
				return diag.Hinted("add --out DIR", "a study needs a folder")
			}
			if args[0] == textfile.Stdin && s.device == textfile.Stdin {
				return errors.New("only one of the protocol and the device can be standard input")
			}
			o, err := a.experimentOptions(&s)
			if err != nil {
				return err
			}
			made, warnings, err := study.Create(cmd.Context(), out, args[0], design, o)
			if err != nil {
				return err
			}
			a.warn(slices.Concat(made.Protocol.Warnings(), channel.GroupOf(made.Protocol).Warnings, warnings)...)
			return a.show(made.Manifest, func(text *summary.Summary) { describeStudy(text, made) })
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "the study's `folder`, which must be new or empty")
	listFlag(cmd, &design.Steps, sweep.AppendWholes, "steps", "the depths in steps, as in 0..120:20 (default: seven, up to the protocol's length)")
	listFlag(cmd, &design.Rounds, sweep.AppendWholes, "rounds", "the depths in rounds, in place of --steps")
	listFlag(cmd, &design.Bases, appendBases, "bases", "some of x, y and z (default: the protocol's observable)")
	shotsFlag(cmd, &design.Shots)
	cmd.Flags().Lookup("shots").Usage = fmt.Sprintf("the shots to take of each circuit (default %d)", study.DefaultShots)
	seedFlag(cmd, &design.Seed, "replace the protocol's seed, which also seeds routing and the rehearsal")
	s.addDeviceFlag(cmd)
	s.addCircuitFlags(cmd)
	return cmd
}

func (a *app) studyShowCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "show DIR",
		Short: "Check a study's manifest, and print its circuits, shots and device time again",
		Args:  arguments("DIR"),
		RunE: func(_ *cobra.Command, args []string) error {
			opened, err := study.Open(args[0])
			if err != nil {
				return err
			}
			return a.show(opened.Manifest, func(text *summary.Summary) { describeStudy(text, opened) })
		},
	}
}

func (a *app) studyRehearseCommand() *cobra.Command {
	var s settings
	cmd := &cobra.Command{
		Use:   "rehearse DIR",
		Short: "Fill a study with counts from the noise model",
		Long: `Sample each circuit under the noise model of the study's device, into DIR/rehearsal/.
The files are marked as a rehearsal, and a device's results are never touched.`,
		Args: arguments("DIR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			opened, err := study.Open(args[0])
			if err != nil {
				return err
			}
			o, err := a.experimentOptions(&s)
			if err != nil {
				return err
			}
			if err := opened.Rehearse(cmd.Context(), o); err != nil {
				return err
			}
			result := struct {
				Rehearsal bool `json:"rehearsal"`
				Circuits  int  `json:"circuits"`
				Shots     int  `json:"shots"`
			}{true, len(opened.Circuits), opened.Shots}
			return a.show(result, func(out *summary.Summary) {
				out.Say("Rehearsed %s of %s on the noise model of %s.", diag.Count(result.Circuits, "circuit"), diag.Count(result.Shots, "shot"), opened.Device)
			})
		},
	}
	seedFlag(cmd, &s.options.ShotSeed, "seed the shots (default: the study's seed)")
	s.addBackendFlag(cmd)
	s.addNoiseModelFlags(cmd)
	return cmd
}

func appendBases(bases []string, list string) ([]string, error) {
	for basis := range strings.SplitSeq(list, ",") {
		bases = append(bases, strings.ToLower(strings.TrimSpace(basis)))
	}
	return bases, nil
}

func describeStudy(out *summary.Summary, s *study.Study) {
	var depths []int
	var bases []string
	var gates, broadcasts int
	var bound float64
	for _, c := range s.Circuits {
		if depths = append(depths, c.Steps); !slices.Contains(bases, c.Basis) {
			bases = append(bases, c.Basis)
		}
		gates, broadcasts, bound = max(gates, c.TwoQubitGates), broadcasts+c.Broadcasts, max(bound, c.DiamondBound)
	}
	out.Fact("Study", "%s, in %s, after %s steps", diag.Count(s.Nodes, "node"), strings.Join(bases, ", "), someOf(slices.Compact(depths)))
	references := "with their references"
	if !s.Protocol.OnlyPermutes() {
		references = "and no references, since local operations change a symmetric state too"
	}
	out.Fact("Circuits", "%d %s, on %s, with up to %s (%s, %s)",
		len(s.Circuits), references, diag.Count(len(s.Qubits), "qubit"), diag.Count(gates, "two-qubit gate"), s.Gadget, s.Format)
	out.Fact("Proof", "each is equal for every input state: diamond distance ≤ %.2g", bound)
	shots := s.Shots * len(s.Circuits)
	out.Fact("Shots", "%d of each, %d in all", s.Shots, shots)
	time := "the time is not known, since the vendor states no durations"
	if s.DeviceTime != nil {
		time = "about " + seconds.Format(*s.DeviceTime) + " of its time"
	}
	out.Fact("Device", "%s: %s", diag.Printable(s.Device), time)
	// Only a vendor that limits broadcasts takes many circuits in one job.
	if limits := s.JobLimits; limits.Broadcasts > 0 && (broadcasts > limits.Broadcasts || limits.Shots > 0 && shots > limits.Shots) {
		out.Fact("Jobs", "several: one takes %d shots and %d feed-forward broadcasts, and the study has %d and %d", limits.Shots, limits.Broadcasts, shots, broadcasts)
	}
}
