package schedule

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

var topologies = []string{"path", "ring", "star", "complete", "grid"}

// topologyAliases are other names in common use.
var topologyAliases = map[string]string{
	"line": "path", "linear": "path", "chain": "path", "cycle": "ring", "circle": "ring",
	"all-to-all": "complete", "fully-connected": "complete", "full": "complete", "clique": "complete",
}

var aliasSpelling = strings.NewReplacer(" ", "-", "_", "-")

// topology is a named family of networks.
type topology struct {
	name string
	cols int // of a grid
}

// edges lists the topology's edges in the order that a cyclic schedule takes them.
func (t topology) edges(nodes int) ([]Edge, error) {
	if t.name == "complete" && nodes*(nodes-1)/2 > maxEdges {
		return nil, errTooManyEdges
	}
	if t.name == "grid" && nodes%t.cols != 0 {
		return nil, fmt.Errorf("%d nodes do not fill a grid of %d columns", nodes, t.cols)
	}
	var edges []Edge
	join := func(j, k int) {
		if k < nodes {
			edges = append(edges, Edge{Nodes: [2]int{j, k}, Weight: 1})
		}
	}
	for j := range nodes {
		switch t.name {
		case "path", "ring":
			join(j, j+1)
		case "star":
			join(0, j+1)
		case "complete":
			for k := j + 1; k < nodes; k++ {
				join(j, k)
			}
		case "grid":
			if (j+1)%t.cols != 0 {
				join(j, j+1)
			}
			join(j, j+t.cols)
		}
	}
	if t.name == "ring" && nodes > 2 {
		join(nodes-1, 0)
	}
	return edges, nil
}

// Resize returns the protocol on another number of nodes. The network must come
// from a topology, of which a grid keeps its columns, and the initial state must
// be ghz, w, a pattern that repeats to fill the nodes, or a default with exceptions.
func (p *Protocol) Resize(nodes int) (*Protocol, error) {
	if nodes == p.Network.Nodes {
		return p, nil
	}
	switch {
	case p.Network.shape.name == "" || len(p.Network.Neighborhoods) > 0 || p.Schedule.Kind == Explicit:
		return nil, errors.New("only a network given by its topology alone, with a schedule that is not explicit, can change size")
	case p.Initial.Kind == Amplitudes || p.Initial.Kind == Prepared:
		return nil, fmt.Errorf("an initial state given as %s cannot change size", p.Initial.Kind)
	}
	if err := checkNodeCount(nodes); err != nil {
		return nil, err
	}
	resized := *p
	resized.Network.Nodes, resized.Network.Names = nodes, nil
	var err error
	if resized.Network.Edges, err = p.Network.shape.edges(nodes); err != nil {
		return nil, err
	}
	if p.Initial.Kind == Product {
		if resized.Initial.Locals, err = p.Initial.resized(nodes); err != nil {
			return nil, err
		}
	}
	return &resized, cmp.Or(resized.checkLength(), resized.checkLocalOperations())
}
