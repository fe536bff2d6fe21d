package graphfile

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
)

// element is an open XML element, with its name in lower case. Its text is known once it closes.
type element struct {
	name   string
	line   int
	own    []xml.Attr
	parent *element
	text   []byte
	// found collects what the elements within it say of a node or an edge.
	found []attribute
}

func (e *element) get(name string) string {
	for _, a := range e.own {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e *element) ends() [2]string { return [2]string{e.get("source"), e.get("target")} }
func (e *element) content() string { return strings.TrimSpace(string(e.text)) }

// within returns the nearest element around e with one of the names, or else the nameless document.
func (e *element) within(names ...string) *element {
	for e = e.parent; e.parent != nil; e = e.parent {
		for _, name := range names {
			if e.name == name {
				return e
			}
		}
	}
	return e
}

// walkXML visits each element of a document with the given root as it closes. The
// decoder expands no entity that a document declares, and opens no other file.
func walkXML(text, root string, closed func(*element) error) error {
	trimmed := strings.TrimLeft(text, " \t\n")
	skipped := strings.Count(text[:len(text)-len(trimmed)], "\n")
	decoder := xml.NewDecoder(strings.NewReader(trimmed))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	open, depth, graphs := &element{}, 0, 0
	for {
		line, _ := decoder.InputPos()
		line += skipped
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return failAt(syntax.Line+skipped, "", "this is not valid XML: %.200s", syntax.Msg)
		} else if err != nil {
			return failAt(line, "", "this is not valid XML: %.200v", err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			open, depth = &element{name: strings.ToLower(t.Name.Local), line: line, own: t.Attr, parent: open}, depth+1
			if depth == 2 && open.name == "graph" {
				graphs++
			}
			switch {
			case depth > maxDepth:
				return diag.PastLimit(failAt(line, "", "the elements nest deeper than the limit of %d", maxDepth))
			case depth == 1 && open.name != root:
				return failAt(line, "", "expected the element <%s>, found <%.40s>", root, open.name)
			case graphs > 1:
				return secondGraph(line)
			}
		case xml.CharData:
			open.text = append(open.text, t...)
		case xml.EndElement:
			if err := closed(open); err != nil {
				return err
			}
			open, depth = open.parent, depth-1
		}
	}
}

func secondGraph(line int) error {
	return failAt(line, "keep one graph in a file", "a second graph starts here")
}

// defaults are the values that a file gives to each node or edge without its own.
type defaults map[string][]attribute

func (d defaults) add(kind string, a attribute, line int) error {
	// Each one is looked at for every edge.
	const most = 200
	if d[kind] = append(d[kind], a); len(d[kind]) > most {
		return diag.PastLimit(failAt(line, "", "more than the limit of %d attributes have a default", most))
	}
	return nil
}
