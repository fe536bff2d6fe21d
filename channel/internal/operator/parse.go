package operator

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/qgossip/qgossip/internal/diag"
)

const (
	maxNesting = 100
	// maxWork bounds the factors that are written while products are multiplied out.
	maxWork = 1 << 21
)

var (
	numberPattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	// lettersPattern takes either a letter and its node, or one letter for each node.
	lettersPattern = regexp.MustCompile(`^([ixyzIXYZ]+)(\d*)`)
)

const example = `write a sum of products such as "z0*z1 - 0.5*x2", or one of I, X, Y, Z for each node`

// Parse reads an observable of a network with the given number of nodes.
func Parse(text string, nodes int) (Sum, error) { return ParseOn(text, nodes, "node") }

// ParseOn is Parse with another noun for a node, in its messages.
func ParseOn(text string, nodes int, noun string) (Sum, error) {
	p := &parser{text: text, nodes: nodes, noun: noun}
	sum, err := p.sum(0)
	if err != nil {
		return nil, err
	}
	if p.peek(); p.at < len(text) {
		return nil, p.unexpected()
	}
	for word, coefficient := range sum {
		if math.IsInf(coefficient, 0) || math.IsNaN(coefficient) {
			return nil, p.fail(0, "", "a coefficient is too large")
		}
		if coefficient == 0 {
			delete(sum, word)
		}
	}
	return sum, nil
}

type parser struct {
	text, noun      string
	nodes, at, work int
}

func (p *parser) fail(at int, hint, format string, args ...any) error {
	return &diag.Error{
		Msg: "observable: " + fmt.Sprintf(format, args...), Hint: hint,
		Source: p.text, Column: utf8.RuneCountInString(p.text[:at]) + 1,
	}
}

func (p *parser) unexpected() error {
	if p.at == len(p.text) {
		return p.fail(p.at, example, "the text ends too soon")
	}
	found, _ := utf8.DecodeRuneInString(p.text[p.at:])
	return p.fail(p.at, example, "unexpected %q", found)
}

// peek skips space and returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	rest := strings.TrimLeftFunc(p.text[p.at:], unicode.IsSpace)
	if p.at = len(p.text) - len(rest); rest == "" {
		return 0
	}
	return rest[0]
}

func (p *parser) sum(depth int) (Sum, error) {
	total := Sum{}
	for first := true; ; first = false {
		sign := 1.0
		switch next := p.peek(); {
		case next == '-':
			sign = -1
			p.at++
		case next == '+':
			p.at++
		case !first:
			return total, nil
		}
		product, err := p.product(depth)
		if err != nil {
			return nil, err
		}
		for word, coefficient := range product {
			total[word] += sign * coefficient
		}
	}
}

// product reads factors. The * may be left out, but not before a number, where "z0 1" would mislead.
func (p *parser) product(depth int) (Sum, error) {
	total, err := p.factor(depth)
	for err == nil {
		next := p.peek()
		if next == '*' || next == '/' {
			p.at++
			p.peek()
		} else if !strings.ContainsRune("ixyzIXYZ(", rune(next)) {
			break
		}
		start := p.at
		var right Sum
		if right, err = p.factor(depth); err != nil {
			break
		}
		if next == '/' {
			if len(right) != 1 || right[""] == 0 {
				return nil, p.fail(start, "", "only a number other than 0 can divide")
			}
			right[""] = 1 / right[""]
		}
		total, err = p.multiply(total, right, start)
	}
	return total, err
}

func (p *parser) multiply(left, right Sum, at int) (Sum, error) {
	product, rightWords := Sum{}, slices.Sorted(maps.Keys(right))
	for _, a := range slices.Sorted(maps.Keys(left)) {
		for _, b := range rightWords {
			if p.work += 1 + a.Len() + b.Len(); p.work > maxWork {
				return nil, diag.PastLimit(p.fail(at, "", "multiplied out, it passes the limit of %d factors", maxWork))
			}
			factors := append(a.Factors(), b.Factors()...)
			word := wordOf(factors)
			for i := 1; i < len(factors); i++ {
				if factors[i].Node == factors[i-1].Node {
					return nil, p.fail(at, "", "a product has two operators on %s %d", p.noun, factors[i].Node)
				}
			}
			product[word] += left[a] * right[b]
		}
	}
	return product, nil
}

func (p *parser) factor(depth int) (Sum, error) {
	if p.peek() == '(' {
		if depth == maxNesting {
			return nil, diag.PastLimit(p.fail(p.at, "", "brackets nest deeper than the limit of %d", maxNesting))
		}
		p.at++
		inner, err := p.sum(depth + 1)
		if err != nil {
			return nil, err
		}
		if p.peek() != ')' {
			return nil, p.unexpected()
		}
		p.at++
		return inner, nil
	}
	start := p.at
	if number := numberPattern.FindString(p.text[start:]); number != "" {
		p.at += len(number)
		value, err := strconv.ParseFloat(number, 64)
		if err != nil {
			return nil, p.fail(start, "", "the number is too large")
		}
		return Sum{"": value}, nil
	}
	match := lettersPattern.FindStringSubmatch(p.text[start:])
	if match == nil {
		return nil, p.unexpected()
	}
	p.at += len(match[0])
	word, err := p.word(strings.ToLower(match[1]), match[2], start)
	return Sum{word: 1}, err
}

// word reads one letter with the number of its node, or one letter for each node.
func (p *parser) word(letters, number string, at int) (Word, error) {
	first := 0
	switch {
	case number == "" && len(letters) != p.nodes:
		return "", p.fail(at, example, "expected one letter for each of the %d %ss, and found %d", p.nodes, p.noun, len(letters))
	case number != "" && len(letters) > 1:
		return "", p.fail(at, example, "a %s's number follows a single letter", p.noun)
	case number != "":
		var err error
		if first, err = strconv.Atoi(number); err != nil || first >= p.nodes {
			return "", p.fail(at+1, fmt.Sprintf("the %ss are 0 to %d", p.noun, p.nodes-1), "there is no such %s", p.noun)
		}
	}
	var factors []Factor
	for i, letter := range []byte(letters) {
		if letter != 'i' {
			factors = append(factors, Factor{first + i, letter})
		}
	}
	return wordOf(factors), nil
}
