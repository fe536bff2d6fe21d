package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

func describeCheck(s *summary.Summary, r *experiment.CheckReport) {
	word, prediction := "agrees with", "the ideal channel"
	if !r.Agrees {
		word = "DISAGREES with"
	}
	if r.Noisy {
		prediction = "the noisy prediction"
	}
	s.Fact("Verdict", "%s %s: p = %.3g at the level %g", word, prediction, r.PValue, r.Level)
	for _, basis := range r.Bases {
		if len(r.Bases) > 1 {
			s.Section()
			s.Fact("Basis", "%s, p = %.3g alone", basis.Basis, basis.PValue)
		}
		describeFit(s, r, basis)
	}
	if len(r.Bases) > 1 {
		describeDetection(s, r)
	}
	if r.Entanglement != nil {
		describeEntanglement(s, r)
	}
	s.Section()
	s.Notes(r.Notes...)
	if len(r.Bases) == 1 {
		s.Notes("one basis sees no coherence; x=FILE y=FILE z=FILE estimates each node's state")
	}
}

func describeFit(s *summary.Summary, r *experiment.CheckReport, fit *experiment.BasisFit) {
	network := r.Protocol.Network
	name := network.Name
	s.Fact("Counts", "%s, read as %s with bit 0 %smost", diag.Count(fit.Shots, "shot"), fit.Format, fit.BitOrder)
	s.Fact("Tested", "%s", map[string]string{
		"distribution": "the whole distribution, each node and each pair",
		"pairs":        "each node and each pair; the whole distribution is too large",
		"nodes":        "each node; the pairs are too many",
	}[fit.Tested])
	if fit.NoisyModel != nil {
		s.Fact("Prediction", "with noise, after readout, %s (%s backend)", within(fit.ErrorBound), fit.Backend)
	}
	if c := fit.Conserved; c != nil {
		s.Fact("Conserved", "the outcomes' sum, p = %.2g alone; their parity, %s for a predicted %s, p = %.2g alone",
			c.SumPValue, signed(c.MeasuredParity), signed(c.PredictedParity), c.ParityPValue)
	}
	if fit.Forbidden > 0 {
		s.Fact("Forbidden", "%s gave an outcome that the prediction rules out", diag.Count(fit.Forbidden, "shot"))
	}
	if alpha := fit.Alpha; alpha != nil {
		model := "with noise"
		if fit.AlphaOfIdeal {
			model = "for the ideal channel"
		}
		s.Fact("Best α", "%.3f (%.3f to %.3f) %s; the protocol has %g", alpha.Value, alpha.Low, alpha.High, model, r.Protocol.Schedule.Alpha)
	} else {
		s.Fact("Best α", "none: every α explains these counts alike")
	}
	var worst []string
	for _, node := range fit.Worst[:min(3, len(fit.Worst))] {
		worst = append(worst, fmt.Sprintf("%s (%+.4f)", name(node), fit.Nodes[node].Measured-fit.Nodes[node].Predicted))
	}
	s.Fact("Deviate most", "nodes %s", strings.Join(worst, ", "))
	if pair := fit.WorstPair; pair != nil {
		s.Fact("Worst pair", "nodes %s and %s gave %d and %d in %.4f of the shots, for a predicted %.4f",
			name(pair.Nodes[0]), name(pair.Nodes[1]), pair.Outcomes[0], pair.Outcomes[1], pair.Measured, pair.Predicted)
	}

	observable := observableName(schedule.Observable{Name: fit.Basis})
	s.Table("node", observable+" predicted", "measured", fmt.Sprintf("%.4g%% interval", 100*(1-r.Level/float64(len(r.Bases)))), "p alone")
	shown := 0
	for node, n := range fit.Nodes {
		if len(fit.Nodes) <= shownNodes || node < shownNodes-len(fit.Worst) || slices.Contains(fit.Worst, node) {
			s.Row(name(node), signed(n.Predicted), signed(n.Measured), fmt.Sprintf("%+.4f to %+.4f", n.Low, n.High), fmt.Sprintf("%.2g", n.PValue))
			shown++
		}
	}
	if shown < len(fit.Nodes) {
		s.Say("… and %d more in --json", len(fit.Nodes)-shown)
	}
	if fit.Correlations != nil {
		describePairs(s, "⟨σ⊗σ⟩ measured", network, fit.Values)
	}
}

const onlyByErrors = "but the start is separable and gossip entangles nothing: the device's errors did it, perhaps in turning to the bases"

func describeEntanglement(s *summary.Summary, r *experiment.CheckReport) {
	found := r.Entanglement
	s.Table("witness", "value", "interval", "if separable", "shown")
	for _, w := range found.Witnesses[:min(len(found.Witnesses), shownNodes)] {
		name, side := w.Formula, "at most"
		if w.Nodes != nil {
			name += fmt.Sprintf(" of nodes %s and %s", r.Protocol.Network.Name(w.Nodes[0]), r.Protocol.Network.Name(w.Nodes[1]))
		}
		if w.AtLeast {
			side = "at least"
		}
		s.Row(name, fmt.Sprintf("%.3f", w.Value), fmt.Sprintf("%.3f to %.3f", w.Low, w.High), fmt.Sprintf("%s %.4g", side, w.Threshold()), yesOrNo(w.Shown))
	}
	if len(found.Witnesses) > shownNodes {
		s.Say("… and %d more in --json", len(found.Witnesses)-shownNodes)
	}
	if !found.Shown {
		s.Paragraph("Entanglement is not shown, which does not rule it out.")
		return
	}
	if r.Protocol.Initial.Kind == schedule.Product {
		s.Paragraph("A witness is passed, %s.", onlyByErrors)
		return
	}
	s.Paragraph("The measured state is entangled, at the level %g for all the witnesses together.", r.Level)
	s.Say("Gossip entangles nothing: this is what survived, and an idle device would keep it too.")
}

func describeDetection(s *summary.Summary, r *experiment.CheckReport) {
	found, network := r.Consensus, r.Protocol.Network
	s.Paragraph("The measured state, with intervals that hold together at %.4g%%:", 100*(1-r.Level))
	s.Table("node", "⟨x⟩", "⟨y⟩", "⟨z⟩")
	for node, components := range found.States[:min(network.Nodes, shownNodes)] {
		row := []string{network.Name(node)}
		for _, c := range components {
			if c == nil {
				row = append(row, "not measured")
			} else {
				row = append(row, fmt.Sprintf("%+.3f (%+.3f to %+.3f)", c.Value, c.Low, c.High))
			}
		}
		s.Row(row...)
	}
	if network.Nodes > shownNodes {
		s.Say("… and %d more in --json", network.Nodes-shownNodes)
	}
	s.Table("consensus", "distance", "interval", "ruled out")
	for i, bounds := range []verify.Bounds{found.EC, found.RSC, found.SSC, found.SMC} {
		distance := "?"
		if bounds.Distance != nil {
			distance = fmt.Sprintf("%.4f", *bounds.Distance)
		}
		s.Row(notionNames[i], distance, fmt.Sprintf("%.4f to %.4f", bounds.Low, bounds.High), yesOrNo(bounds.RuledOut))
	}
	switch {
	case found.SSC.RuledOut && found.RSC.RuledOut:
		s.Paragraph("SSC is ruled out, because the nodes' states differ.")
	case found.SSC.RuledOut:
		s.Paragraph("SSC is ruled out, because pairs of nodes differ in their correlations.")
	case found.SSC.High < 1:
		s.Paragraph("SSC is bounded, because the nodes mostly give one and the same outcome in some basis.")
	default:
		s.Paragraph("SSC is neither ruled out nor shown.")
	}
	s.Say("These counts can refute SSC, but can show it only for nodes that agree in every shot")
	s.Say("of some basis. Any other symmetric state takes tomography of the whole network.")
}
