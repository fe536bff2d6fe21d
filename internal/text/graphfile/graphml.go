package graphfile

import (
	"cmp"
	"slices"
)

// readGraphML takes the nodes and edges of nested graphs too, as one network.
func (b *builder) readGraphML(text string) error {
	keys, usual := map[string]string{}, defaults{}
	keyName := func(key *element) string { return cmp.Or(key.get("attr.name"), key.get("id")) }
	return walkXML(text, "graphml", func(e *element) error {
		switch owner := e.parent; e.name {
		case "key":
			keys[e.get("id")] = keyName(e)
		case "default":
			return usual.add(cmp.Or(owner.get("for"), "all"), attribute{keyName(owner), e.content()}, e.line)
		case "data":
			owner.found = append(owner.found, attribute{cmp.Or(keys[e.get("key")], e.get("key")), e.content()})
		case "NodeLabel": // yEd's
			if owner = e.within("node"); valueOf(owner.found, "label") == "" {
				owner.found = append(owner.found, attribute{"label", e.content()})
			}
		case "node":
			if owner.name == "graph" {
				return b.node(e.line, e.get("id"), slices.Concat(usual["all"], usual["node"], e.found))
			}
		case "edge":
			if owner.name == "graph" {
				arc := e.get("directed") == "true" || e.get("directed") == "" && owner.get("edgedefault") == "directed"
				own := []attribute{{"weight", e.get("weight")}} // outside the standard, but often written
				return b.edge(e.line, e.ends(), arc, slices.Concat(usual["all"], usual["edge"], own, e.found))
			}
		case "hyperedge":
			return failAt(e.line, "write a group of nodes under the key neighborhoods", "a hyperedge is not read")
		}
		return nil
	})
}
