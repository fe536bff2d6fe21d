package cli

import (
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/qgossip/qgossip/internal/app/report"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/study"
	"github.com/qgossip/qgossip/verify"
)

func (a *app) studyAnalyseCommand() *cobra.Command {
	var s settings
	var pics pictures
	var o study.Options
	var predict bool
	cmd := &cobra.Command{
		Use:     "analyse DIR",
		Aliases: []string{"analyze"},
		Short:   "Calibrate a study's results, and compare them with the model and the ideal",
		Long: `Read DIR/results/NAME.json for each circuit that has one, in any format that check reads.
Calibrate each node by the references, fit α and the rate of convergence, and
test for entanglement. The spelling analyze is accepted.`,
		Args: arguments("DIR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			opened, err := study.Open(args[0])
			if err != nil {
				return err
			}
			a.readingStudy(opened)
			if err := a.checkOutputs(pics.paths()...); err != nil {
				return err
			}
			if o.Options, err = a.experimentOptions(&s); err != nil {
				return err
			}
			o.NoPrediction, o.Correlators = !predict, o.Correlators || pics.figure == "correlators"
			found, err := opened.Analyse(cmd.Context(), o)
			if err != nil {
				return err
			}
			describe := func(out *summary.Summary) { describeAnalysis(out, opened, found) }
			drawn, err := report.OfStudy(opened, found, s.basis, o.Options)
			if err != nil {
				return err
			}
			return a.showAndDraw(cmd, &pics, drawn, found, describe, nil)
		},
	}
	cmd.Flags().BoolVar(&o.Rehearsal, "rehearsal", false, "read DIR/rehearsal/ in place of the device's results")
	cmd.Flags().BoolVar(&predict, "predict", true, "add the noise model's values, and with them the bias")
	cmd.Flags().BoolVar(&o.Correlators, "correlators", false, "add each pair's raw and ideal correlator to the JSON and the page")
	choiceFlag(cmd, &o.BitOrder, "bit-order", "where bit 0 stands (default: as the format has it)", "left", "right")
	s.addLevelFlag(cmd)
	cmd.Flags().Lookup("level").Usage = "the chance that an interval misses, or that entanglement is shown in error"
	s.addModelFlags(cmd)
	choiceFlag(cmd, &s.basis, "basis", "the basis of the figures (default: the observable's)", "x", "y", "z")
	pics.addFlags(cmd, "heatmap", "values", "nodes", "gain", "consensus", "conserved", "witnesses", "correlators", "network", "chip", "circuit")
	return cmd
}

// readingStudy keeps outputs off the study's own files, and off the place of any result still to come.
func (f *files) readingStudy(s *study.Study) {
	f.reading(s.Paths()...)
	for _, folder := range []string{filepath.Dir(s.ResultPath(s.Circuits[0], false)), filepath.Join(s.Dir, "jobs")} {
		_ = filepath.WalkDir(folder+string(filepath.Separator), func(path string, _ fs.DirEntry, _ error) error {
			f.reading(path)
			return nil
		})
	}
}

func describeAnalysis(out *summary.Summary, s *study.Study, r *study.Analysis) {
	source := "those in results/, of circuits for " + s.Device
	if r.Rehearsal {
		source = "A REHEARSAL on the noise model of " + s.Device + ", not a device's"
	} else if r.Simulated {
		source = "A SIMULATION of circuits for " + s.Device + ", not a device's"
	}
	out.Say("%s", finding(r))
	out.Fact("Counts", "%s", source)
	out.Fact("Study", "%s, %d of %s", diag.Count(s.Nodes, "node"), len(s.Circuits)-len(r.Missing), diag.Count(len(s.Circuits), "result"))
	if len(r.Missing) > 0 {
		out.Fact("Missing", "%s", someOf(r.Missing))
	}
	if r.Alpha != nil {
		out.Fact("α", "%s, where the protocol has %g", withInterval("%.3f", &r.Alpha.Estimate), r.Alpha.Protocol)
	}
	if r.Bias != nil {
		out.Fact("Bias", "up to about %.2g in a calibrated value, beyond its interval", max(*r.Bias, 1e-4))
	}
	if len(r.Entanglement) > 0 {
		out.Fact("Entanglement", "%s", entanglementFinding(s, r.Entanglement))
	}
	if len(r.Missing) < len(s.Circuits) {
		describeFits(out, r)
		describePoints(out, r)
		describeDistances(out, r)
		out.Paragraph("Errors are mean distances from the ideal. Intervals are of %.4g%%, and cover shot noise alone.", 100*(1-r.Level))
	}
	out.Section()
	out.Notes(r.Notes...)
}

func finding(r *study.Analysis) string {
	switch {
	case r.MeasuredError == nil && !r.Rehearsal:
		return "There is no result of the protocol's circuits yet. To read a rehearsal, add --rehearsal."
	case r.MeasuredError == nil:
		return "There is no rehearsal yet: study rehearse makes one."
	case r.CalibratedError == nil:
		return fmt.Sprintf("A node's measured value is %.2g from the ideal on average, and none could be calibrated.", *r.MeasuredError)
	}
	text := fmt.Sprintf("A node's value is %.2g from the ideal on average when calibrated, and %.2g as measured.", *r.CalibratedError, *r.MeasuredError)
	tooLow, all := 0, 0
	for _, p := range r.Points {
		tooLow, all = tooLow+len(p.GainTooLow), all+len(p.Gain)
	}
	if tooLow > 0 {
		text += fmt.Sprintf(" That leaves out %d of the %d values, whose gain is too low.", tooLow, all)
	}
	return text
}

func withInterval(format string, e *verify.Estimate) string {
	if e == nil {
		return "-"
	}
	return fmt.Sprintf(format+" ("+format+" to "+format+")", e.Value, e.Low, e.High)
}

func orDash(format string, value *float64) string {
	if value == nil || math.IsNaN(*value) {
		return "-"
	}
	return fmt.Sprintf(format, *value)
}

func describeFits(out *summary.Summary, r *study.Analysis) {
	if r.Alpha == nil && r.Rate == nil {
		return
	}
	out.Table("fit", "calibrated", "protocol", "noise model")
	if f := r.Alpha; f != nil {
		out.Row("α", withInterval("%.4f", &f.Estimate), orDash("%.4f", &f.Protocol), orDash("%.4f", f.Predicted))
	}
	if f := r.Rate; f != nil {
		out.Row("rate a step, over these depths", withInterval("%.3g", &f.Estimate), orDash("%.3g", &f.Protocol), orDash("%.3g", f.Predicted))
		out.Row("rate a step, in the long run", "-", orDash("%.3g", r.AsymptoticRate), "-")
	}
}

func entanglementFinding(s *study.Study, depths []study.Entanglement) string {
	var shown, carried []int
	for _, e := range depths {
		if e.Shown {
			shown = append(shown, e.Steps)
		}
		if len(e.Carried) > 0 {
			carried = append(carried, e.Steps)
		}
	}
	switch {
	case shown == nil:
		return "not shown at any depth, which does not rule it out"
	case s.Protocol.Initial.Kind == schedule.Product:
		return fmt.Sprintf("a witness is passed after %s steps, %s", someOf(shown), onlyByErrors)
	case carried == nil:
		return fmt.Sprintf("shown after %s steps; gossip makes none, and an idle device would keep it too", someOf(shown))
	}
	return fmt.Sprintf("shown after %s steps; after %s, on a pair whose initial state does not show it, so the steps carried it there", someOf(shown), someOf(carried))
}

// meanError is over the nodes that have a value.
func meanError(values, ideal study.Values) string {
	var errors []float64
	for node, value := range values {
		if !math.IsNaN(value) {
			errors = append(errors, math.Abs(value-ideal[node]))
		}
	}
	return orDash("%.4f", new(stat.Mean(errors, nil)))
}

func describePoints(out *summary.Summary, r *study.Analysis) {
	out.Table("steps", "basis", "gain (least)", "error: measured", "predicted", "calibrated", "bias", "mean: calibrated", "ideal")
	short := func(value float64) string { return strings.Replace(fmt.Sprintf("%+.3f", value), "-0.000", "+0.000", 1) }
	for _, p := range r.Points {
		gain, calibrated, mean := "-", meanError(p.Calibrated, p.Ideal), "-"
		if p.Gain != nil {
			gain = fmt.Sprintf("%.2f (%.2f)", stat.Mean(p.Gain, nil), floats.Min(p.Gain))
		}
		if low := len(p.GainTooLow); low == len(p.Ideal) {
			calibrated = "gain too low"
		} else if low > 0 {
			calibrated += fmt.Sprintf(" (%d too low)", low)
		}
		if c := p.Conserved; c != nil && c.Mean.Calibrated != nil {
			mean = fmt.Sprintf("%s ± %.3f", short(c.Mean.Calibrated.Value), c.Mean.Calibrated.High-c.Mean.Calibrated.Value)
		}
		out.Row(fmt.Sprint(p.Steps), p.Basis, gain, meanError(p.Measured, p.Ideal), meanError(p.Predicted, p.Ideal), calibrated, orDash("%.4f", p.Bias), mean, short(stat.Mean(p.Ideal, nil)))
	}
}

func describeDistances(out *summary.Summary, r *study.Analysis) {
	if len(r.Consensus) == 0 {
		return
	}
	out.Table("steps", "distance to EC: measured", "calibrated", "ideal", "to SMC: measured", "ideal")
	for _, c := range r.Consensus {
		out.Row(fmt.Sprint(c.Steps), orDash("%.3f", c.EC.Measured.Distance), withInterval("%.3f", c.EC.Calibrated), orDash("%.3f", c.EC.Ideal),
			orDash("%.3f", c.SMC.Measured.Distance), orDash("%.3f", c.SMC.Ideal))
	}
	if !slices.ContainsFunc(r.Entanglement, func(e study.Entanglement) bool { return e.Shown }) {
		return
	}
	const mostAtADepth = 4
	out.Table("steps", "witness that shows entanglement", "value", "separable")
	for _, e := range r.Entanglement {
		shown := slices.DeleteFunc(slices.Clone(e.Witnesses), func(w verify.EntanglementWitness) bool { return !w.Shown })
		for _, w := range shown[:min(len(shown), mostAtADepth)] {
			name, side := w.Formula, "≤"
			if w.Nodes != nil {
				name += fmt.Sprintf(" of nodes %d and %d", w.Nodes[0], w.Nodes[1])
			}
			if w.AtLeast {
				side = "≥"
			}
			out.Row(fmt.Sprint(e.Steps), name, withInterval("%.3g", &w.Estimate), fmt.Sprintf("%s %.4g", side, w.Threshold()))
		}
	}
}
