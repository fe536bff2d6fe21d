// Package yamldoc reads YAML for the project's file formats. It keeps each value's
// place for error messages and its text as typed, so 0110 never becomes a number.
//
// A Document remembers its first error. After one, readers return zero values,
// so a decoder can read on and look at Err once.
package yamldoc

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

const (
	// MaxBytes is the size limit of a YAML file. The parser takes up to a hundred
	// times that in memory.
	MaxBytes = 8 << 20
	// maxAliased bounds the values that aliases may add to a document.
	maxAliased = 1_000_000
	maxDepth   = 32
)

var tooDeep = fmt.Sprintf("values are nested deeper than the limit of %d", maxDepth)

// Document is a parsed file.
type Document struct {
	name, text string
	root       *yaml.Node
	err        error
}

// Parse parses one YAML document. The name is for messages.
func Parse(name, text string) (*Document, error) {
	// The parser's tree is far larger than the text: a node for each value, which one of these marks.
	// Brackets that never close are not counted, since the parser's depth limit stops them early.
	const bytesPerValue = 250
	values := 0
	for _, mark := range []string{",", ":", "- ", "\n", "]", "}"} {
		values += strings.Count(text, mark)
	}
	if err := memory.Require(bytesPerValue*float64(values), "reading "+name, ""); err != nil {
		return nil, err
	}
	// Text pasted from a web page is often indented with no-break spaces.
	d := &Document{name: name, text: strings.ReplaceAll(text, "\u00a0", " ")}
	decoder := yaml.NewDecoder(strings.NewReader(d.text))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, d.syntaxError(err)
		}
		switch content := document.Content[0]; {
		case isNull(content):
		case d.root != nil:
			Node{d, content}.Fail("a second document starts here", "keep one document in each file")
			return nil, d.err
		default:
			d.root = content
		}
	}
	if d.root == nil {
		return nil, &diag.Error{File: name, Msg: "the file is empty"}
	}
	budget := maxAliased
	d.checkExpansion(d.root, nil, 0, &budget)
	return d, d.err
}

// Root returns the document's top value.
func (d *Document) Root() Node { return d.node(d.root) }

// Err returns the first error that a reader met.
func (d *Document) Err() error { return d.err }

// checkExpansion walks the document as a reader would, through aliases. The depth
// limit also stops an alias that contains itself.
func (d *Document) checkExpansion(n, outerAlias *yaml.Node, depth int, budget *int) {
	if outerAlias != nil {
		*budget--
	}
	switch {
	case d.err != nil:
	case depth > maxDepth:
		Node{d, n}.Check(diag.TooLarge("", "%s", tooDeep))
	case *budget < 0:
		Node{d, outerAlias}.Check(diag.TooLarge("", "aliases expand to more than the limit of %d values", maxAliased))
	case n.Kind == yaml.AliasNode:
		d.checkExpansion(n.Alias, cmp.Or(outerAlias, n), depth, budget)
	default:
		for _, child := range n.Content {
			d.checkExpansion(child, outerAlias, depth+1, budget)
		}
	}
}

var (
	syntaxMessage = regexp.MustCompile(`^yaml: (?:line (\d+): )?(.*)$`)
	tabIndent     = regexp.MustCompile(`(?m)^ *\t[ \t]*[^#\s]`)
)

func (d *Document) syntaxError(err error) error {
	e := &diag.Error{File: d.name, Line: 1, Msg: "not valid YAML: " + err.Error()}
	if parts := syntaxMessage.FindStringSubmatch(err.Error()); parts != nil {
		e.Msg = "not valid YAML: " + parts[2]
		if line, err := strconv.Atoi(parts[1]); err == nil {
			e.Line = line
		}
		// The parser, unlike the scanner, counts lines from 0.
		if parts[1] != "" && strings.HasPrefix(parts[2], "did not find expected") && !strings.HasSuffix(parts[2], "break") {
			e.Line++
		}
	}
	switch at := tabIndent.FindStringIndex(d.text); {
	case at != nil:
		e.Line, e.Column = 1+strings.Count(d.text[:at[0]], "\n"), 1
		e.Source = diag.LineOf(d.text, e.Line)
		e.Msg, e.Hint = "this line is indented with a tab, which YAML does not allow", "indent with spaces"
	case strings.HasPrefix(diag.LineOf(d.text, e.Line), "```"):
		e.Hint = "remove the ``` lines, which belong to Markdown"
	case strings.Contains(e.Msg, "max depth"):
		e.Kind, e.Msg = fault.TooLarge, tooDeep
	default:
		e.Hint = "check the indentation, brackets and quotes from this line on"
	}
	return e
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }
