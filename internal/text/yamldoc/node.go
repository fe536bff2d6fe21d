package yamldoc

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"

	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
)

// Node is a value with its place, or stands for one that is absent.
type Node struct {
	doc *Document
	raw *yaml.Node
}

func (d *Document) node(raw *yaml.Node) Node {
	if raw != nil && raw.Kind == yaml.AliasNode {
		raw = raw.Alias
	}
	return Node{d, raw}
}

// Present reports whether the file gives this value.
func (n Node) Present() bool { return n.raw != nil }

// IsMap reports whether the value is a mapping.
func (n Node) IsMap() bool { return n.Present() && n.raw.Kind == yaml.MappingNode }

// IsList reports whether the value is a list.
func (n Node) IsList() bool { return n.Present() && n.raw.Kind == yaml.SequenceNode }

// Failed reports whether the document has an error.
func (n Node) Failed() bool { return n.doc.err != nil }

// Error returns an error at this value without recording it. The hint may be empty.
func (n Node) Error(msg, hint string) *diag.Error {
	e := &diag.Error{File: n.doc.name, Msg: msg, Hint: hint}
	if n.Present() {
		e.Line, e.Column, e.Source = n.raw.Line, n.raw.Column, diag.LineOf(n.doc.text, n.raw.Line)
	}
	return e
}

// Fail records an error at this value, unless there is one already.
func (n Node) Fail(msg, hint string) {
	if n.doc.err == nil {
		n.doc.err = n.Error(msg, hint)
	}
}

// Failf is Fail with a formatted message and no hint.
func (n Node) Failf(format string, args ...any) { n.Fail(fmt.Sprintf(format, args...), "") }

// Check records err, if it is not nil. It keeps its kind and its hint, and is placed
// at this value unless it names a file.
func (n Node) Check(err error) {
	if err == nil || n.Failed() {
		return
	}
	if cause := fault.Of(err); cause.File == "" {
		placed := n.Error(cause.Msg, cause.Hint)
		placed.Kind, placed.Details = cause.Kind, cause.Details
		err = placed
	}
	n.doc.err = err
}

// is reports whether the value can be read as the kind, and records why not.
func (n Node) is(kind yaml.Kind, wanted string) bool {
	if !n.Present() || n.Failed() {
		return false
	}
	if n.raw.Kind == kind && !isNull(n.raw) {
		return true
	}
	found := map[yaml.Kind]string{yaml.MappingNode: "keys and values", yaml.SequenceNode: "a list"}[n.raw.Kind]
	hint := ""
	if isNull(n.raw) {
		found = "nothing"
	} else if found == "" {
		found = fmt.Sprintf("%.40q", n.raw.Value)
		if kind == yaml.MappingNode && strings.Contains(n.raw.Value, ":") {
			hint = "put a space after each colon"
		}
	}
	n.Fail(fmt.Sprintf("expected %s, found %s", wanted, found), hint)
	return false
}

// Text returns a single value as typed, less any quotes that a word processor curled.
func (n Node) Text() string {
	if !n.is(yaml.ScalarNode, "a single value") {
		return ""
	}
	text := strings.TrimSpace(n.raw.Value)
	for _, quotes := range [][2]string{{"“", "”"}, {"‘", "’"}, {"„", "“"}} {
		if n.raw.Style == 0 && strings.HasPrefix(text, quotes[0]) && strings.HasSuffix(text, quotes[1]) {
			return text[len(quotes[0]) : len(text)-len(quotes[1])]
		}
	}
	return text
}

// Word returns the one of the choices that the value spells, in any letter case.
func (n Node) Word(what string, choices ...string) string {
	text := n.Text()
	if i := slices.IndexFunc(choices, func(c string) bool { return strings.EqualFold(c, text) }); i >= 0 {
		return choices[i]
	}
	if n.Present() {
		n.Fail(fmt.Sprintf("unknown %s %.40q", what, text), diag.Choices(text, choices))
	}
	return ""
}

// Bool reads true, false, yes or no.
func (n Node) Bool() bool {
	word := n.Word("answer", "true", "false", "yes", "no")
	return word == "true" || word == "yes"
}

// Float reads a finite number, which may be a fraction.
func (n Node) Float() float64 { return read(n, "a number", number.Float) }

// Int reads a whole number.
func (n Node) Int() int { return read(n, "a whole number", number.Int) }

// Uint64 reads a whole number that is not negative.
func (n Node) Uint64() uint64 {
	return read(n, "a whole number", func(text string) (uint64, error) {
		if value, err := strconv.ParseUint(text, 10, 64); err == nil {
			return value, nil
		}
		value, err := number.Int(text)
		if value < 0 {
			return 0, fmt.Errorf("expected 0 or more, found %d", value)
		}
		return uint64(value), err
	})
}

func read[T any](n Node, wanted string, parse func(string) (T, error)) (value T) {
	if n.is(yaml.ScalarNode, wanted) {
		var err error
		value, err = parse(n.Text())
		n.Check(err)
	}
	return value
}

// List returns the items of a list.
func (n Node) List() []Node {
	if !n.is(yaml.SequenceNode, "a list") {
		return nil
	}
	items := make([]Node, len(n.raw.Content))
	for i, raw := range n.raw.Content {
		items[i] = n.doc.node(raw)
	}
	return items
}

// Decimals is List for numbers that may have decimals. It refuses [0,6, 0,8],
// where the spacing suggests that some of the commas are decimal marks.
func (n Node) Decimals() []Node {
	items := n.List()
	tight, spaced := -1, false
	for i := 1; i < len(items); i++ {
		before, after := items[i-1].raw, items[i].raw
		if tight < 0 && joinedByComma(before, after) {
			tight = i - 1
		}
		// Only a plain value's end is known.
		spaced = spaced || before.Kind == yaml.ScalarNode && before.Style == 0 && !adjoins(before, after)
	}
	if tight >= 0 && spaced {
		items[tight].failDecimalComma(items[tight+1])
		return nil
	}
	return items
}

// joinedByComma reports whether two values are digits with only a comma between.
func joinedByComma(a, b *yaml.Node) bool {
	digits := func(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
	return digits(strings.TrimLeft(a.Value, "+-")) && digits(b.Value) && adjoins(a, b)
}

// adjoins reports whether one character parts the plain value a from b.
func adjoins(a, b *yaml.Node) bool {
	return a.Line == b.Line && a.Column+utf8.RuneCountInString(a.Value)+1 == b.Column
}

func (n Node) failDecimalComma(next Node) {
	n.Fail(fmt.Sprintf("%s,%s could be one number with a decimal comma, or two values", n.raw.Value, next.raw.Value),
		fmt.Sprintf("write %s.%s, or put a space after the comma", n.raw.Value, next.raw.Value))
}
