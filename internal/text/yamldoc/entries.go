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

// IsText reports whether the value is a single one.
func (n Node) IsText() bool { return n.Present() && n.raw.Kind == yaml.ScalarNode && !isNull(n.raw) }

// WithText returns a single value with the given text at this value's place.
func (n Node) WithText(text string) Node {
	return Node{n.doc, &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text, Line: n.raw.Line, Column: n.raw.Column}}
}
