package graphfile

import (
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
)

// nodeLinkReader streams the lists of a JSON object, so that each item has its line.
type nodeLinkReader struct {
	*builder
	text    string
	decoder *json.Decoder
	// line is that of the offset.
	offset, line int
	// anonymous says that some node has no id, so that links may give positions.
	anonymous bool
}

// pythonNumbers are what Python writes though JSON has no such thing. Strings are matched to pass over them.
var pythonNumbers = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity`)

// readNodeLink reads NetworkX's node_link_data and adjacency_data, and the files of rustworkx and D3.
func (b *builder) readNodeLink(text string) error {
	if strings.Contains(text, "NaN") || strings.Contains(text, "Infinity") {
		text = pythonNumbers.ReplaceAllStringFunc(text, func(found string) string {
			if found[0] == '"' {
				return found
			}
			return strconv.Quote(found)
		})
	}
	// This also bounds the nesting.
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), &struct{}{})); ok {
		return diag.At("", text, max(0, min(int(syntax.Offset), len(text))-1), "", "this is not valid JSON: "+syntax.Error())
	}
	r := nodeLinkReader{builder: b, text: text, decoder: json.NewDecoder(strings.NewReader(text)), line: 1}
	r.decoder.UseNumber()
	if err := r.readObject(); err != nil {
		return err
	}
	r.resolvePositions()
	return nil
}

func (r *nodeLinkReader) readObject() error {
	var seen []string
	start, _ := r.decoder.Token() // the text is valid, so no token fails
	for start == json.Delim('{') && r.decoder.More() {
		token, _ := r.decoder.Token()
		key, _ := token.(string)
		var err error
		switch key {
		case "nodes":
			err = r.objects(key, r.readNode)
		case "links", "edges", "adjacency":
			if seen = append(seen, key); len(seen) > 1 {
				return failAt(r.nextLine(), "keep one of them", "both %q and %q list edges", seen[0], key)
			}
			err = r.readEdges(key)
		case "directed":
			var value any
			err = r.decoder.Decode(&value)
			r.directed = value == true
		case "elements":
			return notRead("Cytoscape's JSON")
		default:
			err = r.decoder.Decode(new(json.RawMessage))
		}
		if err != nil {
			return err
		}
	}
	if seen == nil {
		return diag.Hinted("write it with NetworkX's node_link_data", `this JSON is not a node-link graph: it has no list "links" or "edges"`)
	}
	return nil
}

// nextLine returns the line on which the next value starts.
func (r *nodeLinkReader) nextLine() int {
	start := len(r.text) - len(strings.TrimLeft(r.text[r.decoder.InputOffset():], " \t\n,:"))
	r.offset, r.line = start, r.line+strings.Count(r.text[r.offset:start], "\n")
	return r.line
}

// items calls read for each item of the list that comes next.
func (r *nodeLinkReader) items(key string, read func() error) error {
	line := r.nextLine()
	if start, _ := r.decoder.Token(); start != json.Delim('[') {
		return failAt(line, "", "expected a list under %q", key)
	}
	for r.decoder.More() {
		if err := read(); err != nil {
			return err
		}
	}
	_, err := r.decoder.Token()
	return err
}

func (r *nodeLinkReader) objects(key string, visit func(line int, values []attribute) error) error {
	return r.items(key, func() error {
		line := r.nextLine()
		var object map[string]any
		if r.decoder.Decode(&object) != nil {
			return failAt(line, "", "expected an object for each of %q", key)
		}
		var values []attribute
		// Gephi and rustworkx, among others, keep names and weights one level down.
		for _, key := range []string{"attributes", "data", "properties", "metadata"} {
			if inner, ok := object[key].(map[string]any); ok {
				values = append(values, flatten(inner)...)
			}
		}
		return visit(line, append(values, flatten(object)...))
	})
}

func flatten(object map[string]any) (values []attribute) {
	for _, name := range slices.Sorted(maps.Keys(object)) {
		values = append(values, attribute{name, plainText(object[name], 0)})
	}
	return values
}

// someObject is the text of a value that has no plain one.
const someObject = "{…}"

// plainText writes a list as the tuple that it was in Python.
func plainText(value any, depth int) string {
	const deepest = 4
	switch v := value.(type) {
	case string:
		return v
	case json.Number:
		return v.String()
	case bool:
		return strconv.FormatBool(v)
	case []any:
		if depth < deepest {
			parts := make([]string, len(v))
			for i := range v {
				parts[i] = plainText(v[i], depth+1)
			}
			return "(" + strings.Join(parts, ", ") + ")"
		}
	case map[string]any: // after a layout, D3 has the nodes themselves at a link's ends
		if id := cmp.Or(plainText(v["id"], depth+1), plainText(v["index"], depth+1)); id != "" {
			return id
		}
	case nil:
		return ""
	}
	return someObject
}

func (r *nodeLinkReader) readNode(line int, values []attribute) error {
	id := cmp.Or(valueOf(values, "id"), valueOf(values, "key"))
	if id == "" {
		id, r.anonymous = strconv.Itoa(len(r.declared)), true
	}
	return r.node(line, id, values)
}

func (r *nodeLinkReader) readEdges(key string) error {
	if key != "adjacency" {
		return r.objects(key, func(line int, values []attribute) error {
			ends := [2]string{valueOf(values, "source"), valueOf(values, "target")}
			if slices.Contains(ends[:], someObject) {
				return failAt(line, "", "an end of this edge is an object without an id")
			}
			return r.edge(line, ends, false, values)
		})
	}
	r.mirrored = true
	from := -1
	return r.items(key, func() error {
		if from++; from >= len(r.declared) {
			return failAt(r.nextLine(), `"nodes" must come first`, "this list of neighbours belongs to no node")
		}
		return r.objects(key, func(line int, values []attribute) error {
			return r.edge(line, [2]string{r.declared[from].id, valueOf(values, "id")}, true, values)
		})
	})
}

// resolvePositions takes the links' ends as positions, as older files have them, or
// as the names of nodes without ids, where no end is an id.
func (r *nodeLinkReader) resolvePositions() {
	others := map[string]string{}
	for i, n := range r.declared {
		if r.anonymous {
			others[n.label] = n.id
		} else {
			others[strconv.Itoa(i)] = n.id
		}
	}
	for _, n := range r.declared {
		delete(others, n.id)
	}
	if slices.ContainsFunc(r.graph.Edges, func(e Edge) bool { return others[e.Ends[0]] == "" || others[e.Ends[1]] == "" }) {
		return
	}
	for i, e := range r.graph.Edges {
		r.graph.Edges[i].Ends = [2]string{others[e.Ends[0]], others[e.Ends[1]]}
	}
}
