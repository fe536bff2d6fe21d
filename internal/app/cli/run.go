package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/report"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/display"
	"github.com/qgossip/qgossip/verify"
)

func (a *app) runCommand() *cobra.Command {
	var s settings
	var pics pictures
	var statePath string
	cmd := &cobra.Command{
		Use:   "run PROTOCOL",
		Short: "Compile, prove, simulate and compare with the ideal channel",
		Long: `Compile the protocol to OpenQASM, prove that text, simulate it with the ancillas
traced out, compare the result with the ideal channel, and report on consensus.`,
		Args: arguments("PROTOCOL"),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, o, err := a.load(args[0], &s, pics.paths(statePath)...)
			if err != nil {
				return err
			}
			if statePath != "" && o.Shots > 0 {
				return diag.Hinted("leave out --state or --shots", "sampled shots give no density matrix")
			}
			r, err := experiment.Run(cmd.Context(), p, o)
			if err != nil {
				return err
			}
			a.warn(r.Compiled.Warnings...)
			a.warnOfTaskLimits(o.Compile.Device, r.Compiled, o.Shots)
			a.warn(r.Warnings...)
			if err := a.saveState(cmd.Context(), statePath, r.State); err != nil {
				return err
			}
			return a.showRun(cmd, &pics, r, o)
		},
	}
	s.addProtocolFlags(cmd)
	s.addDeviceFlag(cmd)
	s.addCircuitFlags(cmd)
	s.addBareFlag(cmd)
	s.addBackendFlag(cmd)
	s.addNoiseFlags(cmd)
	cmd.Flags().BoolVar(&s.options.Correlators, "correlators", false, "add ⟨σ⊗σ⟩ for each two nodes")
	s.addConsensusFlag(cmd)
	s.addToleranceFlag(cmd)
	shotsFlag(cmd, &s.options.Shots)
	s.addLevelFlag(cmd)
	stateFlag(cmd, &statePath)
	pics.addFlags(cmd, "values", "heatmap", "distance", "nodes", "network", "chip", "circuit")
	return cmd
}

func (a *app) showRun(cmd *cobra.Command, pics *pictures, r *experiment.Report, o experiment.Options) error {
	word, status := "UNDECIDED", error(undecided)
	if r.Agrees != nil && *r.Agrees {
		word, status = "agrees with the ideal channel", nil
	} else if r.Agrees != nil {
		word, status = "DISAGREES with the ideal channel", disagreement
	}
	result := struct {
		*experiment.Report
		Circuit costJSON  `json:"circuit"`
		Proof   proofJSON `json:"proof"`
	}{r, costOf(r.Compiled, o.Compile.Device), proofOf(r.Proof)}
	describe := func(s *summary.Summary) {
		describeProtocol(s, r.Outcome)
		describeCost(s, r.Compiled, o.Compile.Device)
		s.Fact("Verdict", "%s", word)
		describeSimulated(s, r, o)
		if r.Proof.Verdict == verify.Equal {
			s.Fact("Proof", "equal for every input state: diamond distance ≤ %s", display.UpperBound(r.Proof.DiamondBound))
		} else {
			s.Fact("Proof", "%s: %s", r.Proof.Verdict, r.Proof.Reason)
		}
		describeValues(s, r, o)
	}
	return a.showAndDraw(cmd, pics, &report.Report{Protocol: r.Protocol, Options: o, Run: r}, result, describe, status)
}

// describeValues keeps apart what the state holds and what a readout makes of it.
func describeValues(s *summary.Summary, r *experiment.Report, o experiment.Options) {
	columns, pairs := []valueColumn{{title: "at the end", values: r.Expectations}}, "⟨σ⊗σ⟩"
	if r.Sampled != nil {
		columns[0].standardErrors = r.StandardErrors
	}
	read := "after readout"
	switch {
	case o.Noise && r.Sampled != nil:
		columns[0].title, pairs, read = "sampled, after readout", pairs+" sampled, after readout", "predicted, after readout"
	case o.Noise:
		columns[0].title, pairs = "at the end, before readout", pairs+" before readout"
	}
	if r.ReadExpectations != nil {
		columns = append(columns, valueColumn{title: read, values: r.ReadExpectations})
	}
	describeOutcome(s, r.Outcome, columns...)
	describePairs(s, pairs, r.Protocol.Network, r.Pairs)
	describePairs(s, "⟨σ⊗σ⟩ "+read, r.Protocol.Network, r.ReadPairs)
}

func describeSimulated(s *summary.Summary, r *experiment.Report, o experiment.Options) {
	switch {
	case r.Sampled != nil && o.Noise:
		s.Fact("With noise", "%s from the device would give p = %.3g against the ideal (%s backend)", diag.Count(r.Shots, "shot"), r.PValue, r.Backend)
	case r.Sampled != nil:
		s.Fact("Sampled", "%s, p = %.3g at the level %g (%s backend)", diag.Count(r.Shots, "shot"), r.PValue, o.Level, r.Backend)
	case r.DistanceToIdeal == nil && o.Noise:
		s.Fact("With noise", "the nodes' values below are the device's, %s (%s backend)", within(*r.ErrorBound), r.Backend)
	case r.DistanceToIdeal == nil:
	case !o.Noise:
		s.Fact("Simulated", "%.2g from the ideal state (%s backend)", *r.DistanceToIdeal, r.Backend)
	default:
		distances := fmt.Sprintf("the device would end %.3g from the ideal state", *r.DistanceToIdeal)
		if r.TraceDistanceToIdeal != nil {
			distances += fmt.Sprintf(", %.3g in trace distance", *r.TraceDistanceToIdeal)
		}
		s.Fact("With noise", "%s (%s backend)", distances, r.Backend)
	}
}
