package graphfile

import (
	"html"
	"regexp"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
)

// gmlScanner splits GML into brackets, quoted strings and words.
type gmlScanner struct {
	rest string
	line int
}

// next returns the next token, with its quotes if it has them, and "" at the end.
func (s *gmlScanner) next() string {
	for s.rest != "" {
		size, skip := 1, false
		switch s.rest[0] {
		case ' ', '\t', '\n':
			skip = true
		case '#':
			size, skip = strings.IndexByte(s.rest, '\n'), true
		case '[', ']':
		case '"':
			if size = strings.IndexByte(s.rest[1:], '"'); size >= 0 {
				size += len(`""`)
			}
		default:
			size = strings.IndexAny(s.rest, " \t\n[]\"")
		}
		if size < 0 {
			size = len(s.rest)
		}
		token := s.rest[:size]
		s.rest, s.line = s.rest[size:], s.line+strings.Count(token, "\n")
		if !skip {
			return token
		}
	}
	return ""
}

// gmlList is an open list, with the values that stand directly in it.
type gmlList struct {
	key    string
	line   int
	values []attribute
}

var gmlEntity = regexp.MustCompile(`&#?\w+;`)

// readGML takes repeated labels and repeated edges, which the Topology Zoo has without declaring a multigraph.
func (b *builder) readGML(text string) error {
	s, open, graphs := gmlScanner{text, 1}, []gmlList{{}}, 0
	for key := s.next(); key != ""; key = s.next() {
		inner := &open[len(open)-1]
		if key == "]" && len(open) > 1 {
			if err := b.closeGML(open[1:]); err != nil {
				return err
			}
			open = open[:len(open)-1]
			continue
		}
		line := s.line
		if strings.ContainsAny(key[:1], `[]"`) {
			return failAt(line, `within a GML string, write a quote as &quot;`, "expected a key, found %.40s", key)
		}
		switch value := s.next(); {
		case value == "" || value == "]":
			return failAt(line, "", "the key %.40q has no value", key)
		case value != "[":
			value = strings.Trim(value, `"`)
			if strings.Contains(value, "&") {
				value = gmlEntity.ReplaceAllStringFunc(value, html.UnescapeString)
			}
			inner.values = append(inner.values, attribute{key, value})
		case len(open) > maxDepth:
			return diag.PastLimit(failAt(line, "", "the lists nest deeper than the limit of %d", maxDepth))
		default:
			if key = strings.ToLower(key); len(open) == 1 && key == "graph" {
				if graphs++; graphs > 1 {
					return secondGraph(line)
				}
			}
			open = append(open, gmlList{key: key, line: line})
		}
	}
	if inner := open[len(open)-1]; len(open) > 1 {
		return failAt(inner.line, "", "the list %.40q is never closed: the file ends too soon", inner.key)
	}
	return nil
}

// closeGML takes in the last of the lists, each of which lies in the one before.
func (b *builder) closeGML(path []gmlList) error {
	list := path[len(path)-1]
	switch {
	case len(path) == 1 && (list.key == "node" || list.key == "edge"):
		return failAt(list.line, "a ] above it may be one too many", "this %s stands outside the graph", list.key)
	case path[0].key != "graph" || len(path) > 2:
	case len(path) == 1:
		b.directed = valueOf(list.values, "directed") == "1"
	case list.key == "node":
		return b.node(list.line, valueOf(list.values, "id"), list.values)
	case list.key == "edge" && timesGiven(list.values, "source")+timesGiven(list.values, "target") > 2:
		return failAt(list.line, "give each edge a list of its own", "this edge has more than one source or target")
	case list.key == "edge":
		return b.edge(list.line, [2]string{valueOf(list.values, "source"), valueOf(list.values, "target")}, false, list.values)
	}
	return nil
}

func timesGiven(values []attribute, name string) (times int) {
	for _, a := range values {
		if a.name == name {
			times++
		}
	}
	return times
}
