package results

import (
	"encoding/json"
	"strings"
	"unicode/utf8"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

type kind uint8

const (
	word   kind = iota // a number or a name, without quotes
	quoted             // a string
	bitRow             // a list of 0 and 1, or of truth values, kept as a string of digits
	list
	object // items has each key and then its value
)

// value is a piece of JSON or of a Python literal. The zero value stands for one that is absent.
type value struct {
	kind  kind
	at    int32
	text  string
	items []value
}

func (v value) present() bool {
	return v.kind != word || v.text != "" && v.text != "null" && v.text != "None"
}

func (v value) entries(yield func(key, item value) bool) {
	for i := 0; v.kind == object && i < len(v.items) && yield(v.items[i], v.items[i+1]); {
		i += 2
	}
}

// get follows keys down through objects, in any letter case, and looks through
// the wrappers that IBM's encoder puts around its types.
func (v value) get(path ...string) value {
	if len(path) == 0 {
		for key, item := range v.entries {
			if key.text == "__value__" {
				return item
			}
		}
		return v
	}
	for key, item := range v.get().entries {
		if strings.EqualFold(key.text, path[0]) {
			return item.get(path[1:]...)
		}
	}
	return value{}
}

// elements returns a list's items, spelling out those of a row of bits.
func (v value) elements() []value {
	if v.kind == list {
		return v.items
	}
	var items []value
	for i := 0; v.kind == bitRow && i < min(len(v.text), maxValues); i++ {
		items = append(items, value{at: v.at, text: v.text[i : i+1]})
	}
	return items
}

// parser reads JSON, and what Python prints: single quotes, tuples, and calls such
// as Counter({…}) or np.int64(3), which stand for their first argument.
type parser struct {
	source
	at, values int32
}

const formatHint = "a result is JSON, or a dictionary as Python prints it, such as {\"0101\": 498, \"1010\": 502}"

func parseLiteral(s source) (value, error) {
	p := &parser{source: s}
	if p.peek() == 0 {
		return value{}, s.fault(formatHint, "the file is empty")
	}
	v, err := p.value(0)
	switch {
	case err != nil:
		return v, err
	case v.kind == word || v.kind == quoted:
		return v, p.errorAt(v.at, formatHint, "expected { or [")
	case p.peek() != 0:
		return v, p.errorAt(p.at, "save one result in each file", "there is more text after the result")
	}
	return v, nil
}

// peek skips spaces, comments and Markdown's fences, and returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	for int(p.at) < len(p.text) {
		switch next := p.text[p.at]; {
		case next == ' ' || next == '\n' || next == '\t' || next == '\r':
			p.at++
		case strings.HasPrefix(p.text[p.at:], "\u00a0"):
			p.at += 2
		case next == '#', next == '/' && strings.HasPrefix(p.text[p.at:], "//"), next == '`' && strings.HasPrefix(p.text[p.at:], "```"):
			line, _, _ := strings.Cut(p.text[p.at:], "\n")
			p.at += int32(len(line))
		default:
			return next
		}
	}
	return 0
}

func (p *parser) value(depth int) (value, error) {
	next := p.peek()
	if p.values++; p.values > maxValues {
		return value{}, diag.PastLimit(p.errorAt(p.at, "save counts in place of single shots", "the file has more values than the limit of %d", maxValues))
	}
	// What has been read is copied as it grows, and again into the counts.
	const between, bytesPerValue = 1 << 16, 128
	if p.values%between == 0 {
		if err := memory.Require(bytesPerValue*float64(p.values), "reading "+p.name, ""); err != nil {
			return value{}, err
		}
	}
	if depth > maxDepth {
		return value{}, diag.PastLimit(p.errorAt(p.at, "", "the brackets nest deeper than the limit of %d", maxDepth))
	}
	switch next {
	case '{':
		return p.object(depth)
	case '[':
		return p.list(']', depth)
	case '(':
		return p.list(')', depth)
	case '"', '\'':
		return p.quoted(next)
	}
	v := value{at: p.at}
	if v.text = p.word(); v.text == "" {
		return v, p.unexpected("a value")
	}
	if v.text == "..." {
		return v, p.errorAt(v.at, "save it whole, as with json.dump(array.tolist(), file)", "the printed result leaves out some of its shots")
	}
	if p.peek() == '(' {
		return p.call(depth)
	}
	return v, nil
}

func (p *parser) word() string {
	start := p.at
	for ; int(p.at) < len(p.text); p.at++ {
		c := p.text[p.at]
		if letter := c | 0x20; (c < '0' || c > '9') && (letter < 'a' || letter > 'z') && c != '_' && c != '.' && c != '+' && c != '-' {
			break
		}
	}
	return p.text[start:p.at]
}

func (p *parser) unexpected(wanted string) error {
	if p.peek() == 0 {
		return p.errorAt(p.at, "it may have been cut short", "expected %s, and the file ends", wanted)
	}
	if found, _ := utf8.DecodeRuneInString(p.text[p.at:]); strings.ContainsRune("“”‘’", found) {
		return p.errorAt(p.at, "use straight quotes", "expected %s, found a curly quote", wanted)
	}
	return p.errorAt(p.at, formatHint, "expected %s", wanted)
}

// sequence calls item for each thing between an opening bracket and its end.
func (p *parser) sequence(end byte, item func() error) error {
	for p.at++; p.peek() != end; {
		if err := item(); err != nil {
			return err
		}
		if next := p.peek(); next == ',' {
			p.at++
		} else if next != end {
			return p.unexpected("a comma or " + string(end))
		}
	}
	p.at++
	return nil
}

func (p *parser) list(end byte, depth int) (value, error) {
	v := value{kind: list, at: p.at}
	var bits []byte // while every item so far is one
	err := p.sequence(end, func() error {
		item, err := p.value(depth + 1)
		if bit := bitOf(item); bit != 0 && v.items == nil {
			bits, p.values = append(bits, bit), p.values-1
			return err
		}
		if v.items == nil {
			v.items, p.values = value{kind: bitRow, at: v.at, text: string(bits)}.elements(), p.values+int32(len(bits))
		}
		v.items = append(v.items, item)
		return err
	})
	if v.items == nil && bits != nil {
		v.kind, v.text = bitRow, string(bits)
	}
	return v, err
}

func bitOf(v value) byte {
	if v.kind == word {
		switch v.text {
		case "0", "0.", "0.0", "false", "False":
			return '0'
		case "1", "1.", "1.0", "true", "True":
			return '1'
		}
	}
	return 0
}

func (p *parser) object(depth int) (value, error) {
	v, seen := value{kind: object, at: p.at}, map[string]int32{}
	err := p.sequence('}', func() error {
		key, err := p.value(depth + 1)
		if err != nil {
			return err
		}
		if first, repeated := seen[key.text]; repeated && key.kind < list {
			return p.errorAt(key.at, "if the counts are of several jobs, add them up",
				"the key %.40q is repeated from line %d", key.text, 1+strings.Count(p.text[:first], "\n"))
		}
		if seen[key.text] = key.at; p.peek() != ':' {
			return p.unexpected("a colon")
		}
		p.at++
		item, err := p.value(depth + 1)
		v.items = append(v.items, key, item)
		return err
	})
	return v, err
}

func (p *parser) call(depth int) (first value, err error) {
	first.at = p.at
	err = p.sequence(')', func() error {
		argument, err := p.value(depth + 1)
		if err == nil && p.peek() == '=' {
			p.at++
			_, err = p.value(depth + 1)
		} else if !first.present() {
			first = argument
		}
		return err
	})
	return first, err
}

func (p *parser) quoted(quote byte) (value, error) {
	v, escaped := value{kind: quoted, at: p.at}, false
	for p.at++; int(p.at) < len(p.text) && p.text[p.at] != quote && p.text[p.at] != '\n'; p.at++ {
		if p.text[p.at] == '\\' {
			p.at, escaped = p.at+1, true
		}
	}
	if int(p.at) >= len(p.text) || p.text[p.at] != quote {
		return v, p.errorAt(v.at, "", "the string has no closing quote")
	}
	v.text = p.text[v.at+1 : p.at]
	if p.at++; escaped && json.Unmarshal([]byte(`"`+asJSON.Replace(v.text)+`"`), &v.text) != nil {
		return v, p.errorAt(v.at, "", "the string has a bad escape")
	}
	return v, nil
}

// asJSON rewrites Python's escapes, and leaves JSON's as they are.
var asJSON = strings.NewReplacer(`\\`, `\\`, `\"`, `\"`, `\'`, `'`, `"`, `\"`, `\x`, `\u00`)
