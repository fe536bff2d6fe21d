package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/summary"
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
		return diag.Hinted("leave out --state", "there is no density matrix to save: it is too large to hold, or shots were sampled")
	}
	return a.save(ctx, path, func(w io.Writer) error { return rho.WriteNPY(w) })
}

func describeProtocol(s *summary.Summary, out *experiment.Outcome) {
	p := out.Protocol
	nodes := diag.Count(p.Network.Nodes, "node")
	if p.Network.Dimension > 2 {
		nodes += fmt.Sprintf(" of %d levels", p.Network.Dimension)
	}
	s.Fact("Protocol", "%s, %s, %s", nodes, diag.Count(out.Steps, "step"), scheduleName(p))
}

// scheduleName leaves out an α that no step takes.
func scheduleName(p *schedule.Protocol) string {
	name := string(p.Schedule.Kind)
	if p.UsesAlpha() {
		name += fmt.Sprintf(", α = %g", p.Schedule.Alpha)
	} else if p.Schedule.Kind == schedule.Continuous {
		name += fmt.Sprintf(" for a time of %.6g", p.Time())
	}
	if len(p.Local) > 0 {
		name += ", with " + diag.Count(len(p.Local), "local operation")
	}
	return name
}

// valueColumn is a value for each node. Its standard errors may be nil.
type valueColumn struct {
	title                  string
	values, standardErrors []float64
}

// describeOutcome gives each node's value at the start and in the columns, and the notions of consensus.
func describeOutcome(s *summary.Summary, out *experiment.Outcome, columns ...valueColumn) {
	network, header := out.Protocol.Network, []string{"node", observableName(out.Protocol.Observable) + " at the start"}
	if c := out.Continuous; c != nil && c.Expectations != nil {
		columns = append(columns, valueColumn{title: "ideal, unsliced", values: c.Expectations})
	}
	for _, column := range columns {
		header = append(header, column.title)
	}
	s.Table(header...)
	for node := range min(network.Nodes, shownNodes) {
		cells := []string{network.Name(node), signed(out.Start[node])}
		for _, column := range columns {
			cell := signed(column.values[node])
			if column.standardErrors != nil {
				cell += fmt.Sprintf(" ± %.6f", column.standardErrors[node])
			}
			cells = append(cells, cell)
		}
		s.Row(cells...)
	}
	if network.Nodes > shownNodes {
		s.Row(append([]string{"…", fmt.Sprintf("(%d more in --json)", network.Nodes-shownNodes)}, make([]string, len(columns))...)...)
	}

	if c := out.Continuous; c != nil && c.SlicingError != nil && c.StateDistance != nil {
		s.Paragraph("Slicing error: %.3g in a node's value, and %.3g in the whole state", *c.SlicingError, *c.StateDistance)
	} else if c != nil && c.SlicingError != nil {
		s.Paragraph("Slicing error: %.3g in a node's value", *c.SlicingError)
	}

	s.Table("consensus", "holds", "distance")
	for i, notion := range []*channel.Notion{out.Consensus.EC, out.Consensus.RSC, out.Consensus.SSC, out.Consensus.SMC} {
		if notion == nil {
			s.Row(notionNames[i], "?", "not computed")
		} else {
			s.Row(notionNames[i], yesOrNo(notion.Holds), fmt.Sprintf("%.3g", notion.Distance))
		}
	}
	if out.DistanceToLimit != nil {
		s.Paragraph("Distance to the limit: %.3g", *out.DistanceToLimit)
	}
	s.Notes(out.Notes...)
}

// describePairs gives the corner of a table of each two nodes, if there is one.
func describePairs(s *summary.Summary, title string, network schedule.Network, pairs [][]float64) {
	if pairs == nil {
		return
	}
	names := make([]string, min(len(pairs), shownNodes/2))
	for node := range names {
		names[node] = network.Name(node)
	}
	s.Table(append([]string{title}, names...)...)
	for i, name := range names {
		cells := make([]string, len(names))
		for j := range cells {
			if i != j {
				cells[j] = signed(pairs[i][j])
			}
		}
		s.Row(append([]string{name}, cells...)...)
	}
	if len(names) < len(pairs) {
		s.Say("The other nodes are in --json.")
	}
}

func observableName(o schedule.Observable) string {
	if len(o.Name) == 1 {
		return "⟨" + o.Name + "⟩"
	}
	return "⟨σ⟩"
}
