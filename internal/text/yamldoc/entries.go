package yamldoc

import "gopkg.in/yaml.v3"

// Entries returns the keys and values of a mapping whose keys are data, in the order written.
func (n Node) Entries() [][2]Node {
	if !n.is(yaml.MappingNode, "keys and values") {
		return nil
	}
	var entries [][2]Node
	for i := 0; i+1 < len(n.raw.Content); i += 2 {
		entries = append(entries, [2]Node{n.doc.node(n.raw.Content[i]), n.doc.node(n.raw.Content[i+1])})
	}
	return entries
}
