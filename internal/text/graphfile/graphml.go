package graphfile

import (
	"cmp"
	"slices"
	"strings"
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
		case "nodelabel": // yEd's
			if owner = e.within("node"); valueOf(owner.found, "label") == "" {
				owner.found = append(owner.found, attribute{"label", e.content()})
			}
		case "edgelabel":
			owner = e.within("edge")
			owner.found = append(owner.found, attribute{"EdgeLabel", e.content()})
		case "node":
			if isStructure(e) {
				return b.node(e.line, e.get("id"), slices.Concat(usual["all"], usual["node"], e.found))
			}
		case "edge":
			if isStructure(e) {
				arc := e.get("directed") == "true" || e.get("directed") == "" && e.within("graph").get("edgedefault") == "directed"
				return b.edge(e.line, e.ends(), arc, slices.Concat(usual["all"], usual["edge"], inlineAttributes(e), e.found))
			}
		case "hyperedge":
			return failAt(e.line, "write a group of nodes under the key neighborhoods", "a hyperedge is not read")
		}
		return nil
	})
}

// isStructure reports whether the element is GraphML's own, and not part of what a program keeps in data or a default.
func isStructure(e *element) bool { return e.within("data", "default").name == "" }

// inlineAttributes returns those that stand in an edge's tag, as a weight often does, though not in the standard.
func inlineAttributes(edge *element) (found []attribute) {
	for _, a := range edge.own {
		if !strings.HasSuffix(a.Name.Local, "port") {
			found = append(found, attribute{a.Name.Local, a.Value})
		}
	}
	return found
}
