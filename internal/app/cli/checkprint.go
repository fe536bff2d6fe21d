package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

func printCheck(w io.Writer, r *experiment.CheckReport) {
	word, prediction := "agrees with", "the ideal channel"
	if !r.Agrees {
		word = "DISAGREES with"
	}
	if r.Noisy {
		prediction = "the noisy prediction"
	}
	fmt.Fprintf(w, "Verdict\t%s %s: p = %.3g at the level %g\n", word, prediction, r.PValue, r.Level)
	for _, basis := range r.Bases {
		if len(r.Bases) > 1 {
			fmt.Fprintf(w, "\nBasis\t%s, p = %.3g alone\n", basis.Basis, basis.PValue)
		}
		printFit(w, r, basis)
	}
	if len(r.Bases) > 1 {
		printDetection(w, r)
	}
	fmt.Fprintln(w)
	for _, note := range r.Notes {
		fmt.Fprintln(w, "Note:", note)
	}
	if len(r.Bases) == 1 {
		fmt.Fprintln(w, "Note: one basis sees no coherence; x=FILE y=FILE z=FILE estimates each node's state")
	}
}

func printFit(w io.Writer, r *experiment.CheckReport, fit *experiment.BasisFit) {
	network := r.Protocol.Network
	name := func(node int) string { return diag.Printable(network.Name(node)) }
	fmt.Fprintf(w, "Counts\t%s, read as %s with bit 0 %smost\n", diag.Count(fit.Shots, "shot"), fit.Format, fit.BitOrder)
	fmt.Fprintf(w, "Tested\t%s\n", map[string]string{
		"distribution": "the whole distribution, each node and each pair",
		"pairs":        "each node and each pair; the whole distribution is too large",
		"nodes":        "each node; the pairs are too many",
	}[fit.Tested])
	if fit.Forbidden > 0 {
		fmt.Fprintf(w, "Forbidden\t%s gave an outcome that the prediction rules out\n", diag.Count(fit.Forbidden, "shot"))
	}
	if alpha := fit.Alpha; alpha != nil {
		model := "with noise"
		if fit.AlphaOfIdeal {
			model = "for the ideal channel"
		}
		fmt.Fprintf(w, "Best α\t%.3f (%.3f to %.3f) %s; the protocol has %g\n", alpha.Value, alpha.Low, alpha.High, model, r.Protocol.Schedule.Alpha)
	} else {
		fmt.Fprintln(w, "Best α\tnone: the prediction does not depend on the schedule's α")
	}
	var worst []string
	for _, node := range fit.Worst[:min(3, len(fit.Worst))] {
		worst = append(worst, fmt.Sprintf("%s (%+.4f)", name(node), fit.Nodes[node].Measured-fit.Nodes[node].Predicted))
	}
	fmt.Fprintf(w, "Deviate most\tnodes %s\n", strings.Join(worst, ", "))
	if pair := fit.WorstPair; pair != nil {
		fmt.Fprintf(w, "Worst pair\tnodes %s and %s gave %d and %d in %.4f of the shots, for a predicted %.4f\n",
			name(pair.Nodes[0]), name(pair.Nodes[1]), pair.Outcomes[0], pair.Outcomes[1], pair.Measured, pair.Predicted)
	}

	observable := observableName(schedule.Observable{Name: fit.Basis})
	fmt.Fprintf(w, "\nnode\t%s predicted\tmeasured\t%.4g%% interval\tp alone\n", observable, 100*(1-r.Level/float64(len(r.Bases))))
	shown := 0
	for node, n := range fit.Nodes {
		if len(fit.Nodes) <= shownNodes || node < shownNodes-len(fit.Worst) || slices.Contains(fit.Worst, node) {
			fmt.Fprintf(w, "%s\t%s\t%s\t%+.4f to %+.4f\t%.2g\n", name(node), signed(n.Predicted), signed(n.Measured), n.Low, n.High, n.PValue)
			shown++
		}
	}
	if shown < len(fit.Nodes) {
		fmt.Fprintf(w, "… and %d more in --json\n", len(fit.Nodes)-shown)
	}
}

func printDetection(w io.Writer, r *experiment.CheckReport) {
	found, network := r.Consensus, r.Protocol.Network
	fmt.Fprintf(w, "\nThe measured state, with intervals that hold together at %.4g%%:\n\nnode\t⟨x⟩\t⟨y⟩\t⟨z⟩\n", 100*(1-r.Level))
	for node, components := range found.States[:min(network.Nodes, shownNodes)] {
		fmt.Fprint(w, diag.Printable(network.Name(node)))
		for _, c := range components {
			if c == nil {
				fmt.Fprint(w, "\tnot measured")
			} else {
				fmt.Fprintf(w, "\t%+.3f (%+.3f to %+.3f)", c.Value, c.Low, c.High)
			}
		}
		fmt.Fprintln(w)
	}
	if network.Nodes > shownNodes {
		fmt.Fprintf(w, "… and %d more in --json\n", network.Nodes-shownNodes)
	}
	fmt.Fprintln(w, "\nconsensus\tdistance\tinterval\truled out")
	for i, bounds := range []verify.Bounds{found.EC, found.RSC, found.SSC, found.SMC} {
		distance := "?"
		if bounds.Distance != nil {
			distance = fmt.Sprintf("%.4f", *bounds.Distance)
		}
		fmt.Fprintf(w, "%s\t%s\t%.4f to %.4f\t%s\n", notionNames[i], distance, bounds.Low, bounds.High, yesOrNo(bounds.RuledOut))
	}
	switch {
	case found.SSC.RuledOut && found.RSC.RuledOut:
		fmt.Fprintln(w, "\nSSC is ruled out, because the nodes' states differ.")
	case found.SSC.RuledOut:
		fmt.Fprintln(w, "\nSSC is ruled out, because pairs of nodes differ in their correlations.")
	case found.SSC.High < 1:
		fmt.Fprintln(w, "\nSSC is bounded, because the nodes mostly give one and the same outcome in some basis.")
	default:
		fmt.Fprintln(w, "\nSSC is neither ruled out nor shown.")
	}
	fmt.Fprintln(w, "These counts can refute SSC, but can show it only for nodes that agree in every shot\nof some basis. Any other symmetric state takes tomography of the whole network.")
}
