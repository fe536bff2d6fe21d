package yamldoc

import (
	"fmt"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/qgossip/qgossip/internal/diag"
)

// Map is a mapping whose keys have been checked.
type Map struct {
	Node
	values map[string]Node
}

var keySpelling = strings.NewReplacer("-", "_", " ", "_", "neighbour", "neighbor", "α", "alpha")

// Map reads a mapping that may hold the given lower-case keys. Letter case,
// hyphens and British spelling do not matter; unknown and repeated keys are errors.
func (n Node) Map(keys ...string) Map {
	m := Map{Node: n, values: map[string]Node{}}
	if !n.is(yaml.MappingNode, "keys and values") {
		return m
	}
	firstLine := map[string]int{}
	var merged []Node
	for i := 0; i+1 < len(n.raw.Content); i += 2 {
		key, value := n.doc.node(n.raw.Content[i]), n.doc.node(n.raw.Content[i+1])
		name := keySpelling.Replace(strings.ToLower(key.Text()))
		switch line, repeated := firstLine[name]; {
		case repeated:
			key.Fail(fmt.Sprintf("duplicate key %q: line %d gives it too", name, line), "keep one of them")
		case name == "<<" && value.IsList():
			merged = value.List()
		case name == "<<":
			merged = []Node{value}
		case slices.Contains(keys, name):
			m.values[name] = value
		case i > 0 && joinedByComma(n.raw.Content[i-1], key.raw):
			n.doc.node(n.raw.Content[i-1]).failDecimalComma(key)
		default:
			key.Fail(fmt.Sprintf("unknown key %.40q", key.raw.Value), diag.Choices(name, keys))
		}
		firstLine[name] = key.raw.Line
	}
	for _, other := range merged {
		for name, value := range other.Map(keys...).values {
			if _, given := m.values[name]; !given {
				m.values[name] = value
			}
		}
	}
	return m
}

// Get returns the value of a key, which may be absent.
func (m Map) Get(key string) Node { return Node{m.doc, m.values[key].raw} }

// Need returns the value of a key, and records an error if it is absent.
func (m Map) Need(key, hint string) Node {
	if m.Present() && !m.Get(key).Present() {
		m.Fail(fmt.Sprintf("the key %q is missing", key), hint)
	}
	return m.Get(key)
}

// OneOf returns the one of the keys that is given, or "". Two are an error.
func (m Map) OneOf(keys ...string) (string, Node) {
	found := ""
	for _, key := range keys {
		if !m.Get(key).Present() {
			continue
		}
		if found != "" {
			m.Get(key).Fail(fmt.Sprintf("%q and %q exclude each other", found, key), "keep one of them")
		}
		found = key
	}
	return found, m.Get(found)
}

// CheckVersion refuses a document whose key "version" is above the newest that the
// caller reads. Call it first: a later format's new keys would only confuse.
func (d *Document) CheckVersion(newest int) {
	for i := 0; d.Root().IsMap() && i+1 < len(d.root.Content); i += 2 {
		if !strings.EqualFold(d.root.Content[i].Value, "version") {
			continue
		}
		value := d.node(d.root.Content[i+1])
		if version := value.Int(); version < 1 || version > newest {
			value.Fail(fmt.Sprintf("this release reads format versions up to %d, not %d", newest, version),
				"a file from a later release needs that release")
		}
	}
}
