package cli

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
)

// weightedNetwork writes a network as YAML, with a weight for each edge and then each neighborhood.
func weightedNetwork(n schedule.Network, weights []float64) string {
	if weights == nil || len(weights) != len(n.Edges)+len(n.Neighborhoods) {
		return ""
	}
	list := func(nodes ...int) string {
		labels := make([]string, len(nodes))
		for i, node := range nodes {
			if labels[i] = n.Name(node); n.Names != nil {
				quoted, _ := json.Marshal(labels[i]) // a JSON string is YAML too, and cannot fail
				labels[i] = string(quoted)
			}
		}
		return "[" + strings.Join(labels, ", ") + "]"
	}
	var b strings.Builder
	nodes := fmt.Sprint(n.Nodes)
	if n.Names != nil {
		nodes = list(number.UpTo(n.Nodes)...)
	}
	fmt.Fprintf(&b, "network:\n  nodes: %s\n", nodes)
	if n.Dimension > 2 {
		fmt.Fprintf(&b, "  dimension: %d\n", n.Dimension)
	}
	for i, e := range n.Edges {
		if i == 0 {
			b.WriteString("  edges:\n")
		}
		fmt.Fprintf(&b, "    - {nodes: %s, weight: %.6g", list(e.Nodes[:]...), weights[i])
		if e.Alpha != nil {
			fmt.Fprintf(&b, ", alpha: %v", *e.Alpha)
		}
		b.WriteString("}\n")
	}
	for i, h := range n.Neighborhoods {
		if i == 0 {
			b.WriteString("  neighborhoods:\n")
		}
		fmt.Fprintf(&b, "    - nodes: %s\n      weight: %.6g\n      permutations: [", list(h.Step.Nodes...), weights[len(n.Edges)+i])
		moves := make([]string, len(h.Step.Moves))
		for k, m := range h.Step.Moves {
			moves[k] = fmt.Sprintf("{to: %s, p: %v}", list(m.To...), m.P)
		}
		b.WriteString(strings.Join(moves, ", ") + "]\n")
	}
	return b.String()
}
