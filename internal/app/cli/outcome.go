package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// shownNodes is how many nodes fit on a screen.
const shownNodes = 16

var notionNames = [...]string{"EC, equal expectations", "RSC, equal reduced states", "SSC, a symmetric state", "SMC, equal measurements"}

func stateFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "state", "", "save the final density matrix to this `file`, for NumPy")
}

func (a *app) saveState(ctx context.Context, path string, rho *state.Density) error {
	if path != "" && rho == nil {
		return errors.New("there is no density matrix to save: it is too large to hold, or shots were sampled\nhint: leave out --state")
	}
	return a.save(ctx, path, func(w io.Writer) error { return rho.WriteNPY(w) })
}

func printProtocol(w io.Writer, out *experiment.Outcome) {
	p := out.Protocol
	nodes := diag.Count(p.Network.Nodes, "node")
	if p.Network.Dimension > 2 {
		nodes += fmt.Sprintf(" of %d levels", p.Network.Dimension)
	}
	fmt.Fprintf(w, "Protocol\t%s, %s, %s\n", nodes, diag.Count(out.Steps, "step"), scheduleName(p))
}

// scheduleName leaves out an α that no step takes.
func scheduleName(p *schedule.Protocol) string {
	if !p.UsesAlpha() {
		return string(p.Schedule.Kind)
	}
	return fmt.Sprintf("%s, α = %g", p.Schedule.Kind, p.Schedule.Alpha)
}

// printOutcome prints each node's value and the notions of consensus. The
// standard errors of the final values may be nil.
func printOutcome(w io.Writer, out *experiment.Outcome, standardErrors []float64) {
	network := out.Protocol.Network
	fmt.Fprintf(w, "\nnode\t%s at the start\tat the end\n", observableName(out.Protocol.Observable))
	for node := range min(network.Nodes, shownNodes) {
		fmt.Fprintf(w, "%s\t%s\t%s", diag.Printable(network.Name(node)), signed(out.Start[node]), signed(out.Expectations[node]))
		if standardErrors != nil {
			fmt.Fprintf(w, " ± %.6f", standardErrors[node])
		}
		fmt.Fprintln(w)
	}
	if network.Nodes > shownNodes {
		fmt.Fprintf(w, "…\t(%d more in --json)\t\n", network.Nodes-shownNodes)
	}

	fmt.Fprintln(w, "\nconsensus\tholds\tdistance")
	for i, notion := range []*channel.Notion{out.Consensus.EC, out.Consensus.RSC, out.Consensus.SSC, out.Consensus.SMC} {
		if notion == nil {
			fmt.Fprintf(w, "%s\t?\tnot computed\n", notionNames[i])
		} else {
			fmt.Fprintf(w, "%s\t%s\t%.3g\n", notionNames[i], yesOrNo(notion.Holds), notion.Distance)
		}
	}
	if out.DistanceToLimit != nil {
		fmt.Fprintf(w, "\nDistance to the limit: %.3g\n", *out.DistanceToLimit)
	}
	for _, note := range out.Notes {
		fmt.Fprintln(w, "Note:", note)
	}
}

func observableName(o schedule.Observable) string {
	if len(o.Name) == 1 {
		return "⟨" + o.Name + "⟩"
	}
	return "⟨σ⟩"
}
