package schedule

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
)

// labels turns what a file calls a node into its number.
type labels struct {
	network *Network
	byName  map[string]int
	// numeric says that some name is a number, so that a number is never a position.
	numeric bool
}

// canonical makes one name of an accent typed in either of Unicode's two ways.
func canonical(name string) string { return norm.NFC.String(name) }

// add names the next node.
func (l *labels) add(name string) error {
	name = canonical(name)
	if _, taken := l.byName[name]; taken || name == "" {
		return fmt.Errorf("each node needs a name of its own, and %q is not one", name)
	}
	if l.byName == nil {
		l.byName = map[string]int{}
	}
	_, err := number.Int(name)
	l.numeric = l.numeric || err == nil
	l.byName[name] = l.network.Nodes
	l.network.Names = append(l.network.Names, name)
	l.network.Nodes++
	return checkNodeCount(l.network.Nodes)
}

func (l *labels) find(label string) (int, error) {
	if node, named := l.byName[canonical(label)]; named {
		return node, nil
	}
	node, err := number.Int(label)
	if err == nil && !l.numeric {
		return node, l.network.checkNode(node)
	}
	if named, ok := l.byName[strconv.Itoa(node)]; ok && err == nil { // 2.0 for the node named 2
		return named, nil
	}
	hint := diag.Suggest(label, l.network.Names)
	within := slices.IndexFunc(l.network.Names, func(name string) bool { return slices.Contains(strings.Fields(name), label) })
	switch {
	case l.byName == nil:
		hint = "the nodes are numbered; to name them, list the names under nodes"
	case within >= 0:
		hint = fmt.Sprintf("%.60q is one name; only commas separate names", l.network.Names[within])
	case hint == "":
		hint = "use the names listed under nodes, or those of the network's file"
	}
	return 0, &diag.Error{Msg: fmt.Sprintf("there is no node %.40q", label), Hint: hint}
}

// infer settles the nodes of a network that lists only edges: numbers from 0, or
// names in the order of their first appearance.
func (l *labels) infer(used []string) error {
	numbers := make([]int, 0, len(used))
	for _, label := range used {
		if node, err := number.Int(label); err == nil {
			numbers = append(numbers, node)
		}
	}
	if len(numbers) > 0 && len(numbers) == len(used) {
		if lowest := slices.Min(numbers); lowest != 0 {
			return &diag.Error{
				Msg:  fmt.Sprintf("the nodes seem to be numbered from %d: no edge has a node 0", lowest),
				Hint: fmt.Sprintf("name them, as in nodes: [%d, %d, ...], or give their count if node 0 has no edge", lowest, lowest+1),
			}
		}
		l.network.Nodes = min(slices.Max(numbers), maxNodes) + 1
		return checkNodeCount(l.network.Nodes)
	}
	for _, label := range used {
		if _, known := l.byName[canonical(label)]; !known {
			if err := l.add(label); err != nil {
				return err
			}
		}
	}
	return checkNodeCount(l.network.Nodes)
}
