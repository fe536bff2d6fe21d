package graphfile

import (
	"cmp"
	"slices"
)

// readGEXF reads versions 1.0 to 1.3. Of a graph that changes in time it takes all that ever exists.
func (b *builder) readGEXF(text string) error {
	titles, usual := map[[2]string]string{}, defaults{}
	var timed tally
	title := func(declaration *element) string { return cmp.Or(declaration.get("title"), declaration.get("id")) }
	err := walkXML(text, "gexf", func(e *element) error {
		if e.name == "spell" || e.name == "slice" || cmp.Or(e.get("start"), e.get("end"), e.get("timestamp"), e.get("timestamps"), e.get("intervals")) != "" {
			timed.add(e.line)
		}
		switch e.name {
		case "attribute":
			titles[[2]string{e.parent.get("class"), e.get("id")}] = title(e)
		case "default":
			return usual.add(e.within("attributes").get("class"), attribute{title(e.parent), e.content()}, e.line)
		case "attvalue":
			owner, id := e.within("node", "edge"), cmp.Or(e.get("for"), e.get("id"))
			owner.found = append(owner.found, attribute{cmp.Or(titles[[2]string{owner.name, id}], id), e.get("value")})
		case "node":
			return b.node(e.line, e.get("id"), slices.Concat(usual["node"], e.found, []attribute{{"label", cmp.Or(e.get("label"), valueOf(e.found, "label"))}}))
		case "edge":
			arc := cmp.Or(e.get("type"), e.within("graph").get("defaultedgetype")) == "directed"
			return b.edge(e.line, e.ends(), arc, slices.Concat(usual["edge"], []attribute{{"weight", e.get("weight")}, {"label", e.get("label")}}, e.found))
		}
		return nil
	})
	if timed.count > 0 {
		b.note(timed.line, "the graph changes in time: every node and edge is taken, with the last of its values")
	}
	return err
}
