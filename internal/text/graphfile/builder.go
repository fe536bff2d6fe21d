package graphfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
)

// noWeight is the Options.Weight that gives every edge the weight 1.
const noWeight = "none"

// builder gathers what a reader finds, and does what all formats have in common.
type builder struct {
	Options
	graph    Graph
	declared []node

	// arcs says of each edge whether it has a direction, and directed that all have.
	arcs     []bool
	directed bool
	// mirrored says that the format may list an edge from both ends, as a matrix does.
	mirrored bool
	loops    tally

	// decimalComma says that the file is from where 1.500 can mean 1500.
	decimalComma bool
	// exactNames keeps an attribute "Weight" from being the weight.
	exactNames bool
	weighted   int
	unweighted tally
	// unused lists the edges' other attributes, and numeric says which hold only numbers.
	unused  []string
	numeric map[string]bool
}

// attribute is a named value of a node or an edge, as text.
type attribute struct{ name, value string }

// valueOf returns the last value with the name, or else with the name in another letter case.
func valueOf(attributes []attribute, name string) (value string) {
	for _, a := range slices.Backward(attributes) {
		if a.name == name {
			return a.value
		} else if value == "" && strings.EqualFold(a.name, name) {
			value = a.value
		}
	}
	return value
}

// tally counts cases of one kind, and keeps the line of the first.
type tally struct{ count, line int }

func (t *tally) add(line int) { t.count, t.line = t.count+1, cmp.Or(t.line, line) }

func (b *builder) note(line int, format string, args ...any) {
	b.graph.Notes = append(b.graph.Notes, Note{line, fmt.Sprintf(format, args...)})
}

func (b *builder) weightName() string   { return cmp.Or(b.Weight, "weight") }
func (b *builder) ignoresWeights() bool { return strings.EqualFold(b.Weight, noWeight) }

func (b *builder) tooManyEdges() error {
	return diag.TooLarge("", "the file lists more than the limit of %d edges", b.MaxEdges)
}

// edge adds an edge, or with arc a directed one.
func (b *builder) edge(line int, ends [2]string, arc bool, attributes []attribute) error {
	switch {
	case ends[0] == "" || ends[1] == "":
		return failAt(line, "", "this edge lacks its source or its target")
	case ends[0] == ends[1]:
		b.loops.add(line)
		return nil
	case len(b.arcs) >= 2*b.MaxEdges: // each may be listed both ways
		return b.tooManyEdges()
	}
	e := Edge{Line: line, Ends: ends, Weight: 1}
	weight, alpha := b.pick(attributes)
	var err error
	if weight == "" {
		b.unweighted.add(line)
	} else {
		b.weighted++
		if e.Weight, err = b.decimal(weight); err == nil && e.Weight < 0 {
			err = fmt.Errorf("%s is below 0", weight)
		}
		if err != nil {
			return failAt(line, "to read the edges without their weights, write weight: none", "weight: %v", err)
		}
	}
	if alpha != "" {
		e.Alpha = new(float64)
		if *e.Alpha, err = b.decimal(alpha); err != nil {
			return failAt(line, "", "alpha: %v", err)
		}
	}
	b.graph.Edges, b.arcs = append(b.graph.Edges, e), append(b.arcs, arc)
	return nil
}

// pick returns an edge's weight and α, and keeps track of its other attributes.
func (b *builder) pick(attributes []attribute) (weight, alpha string) {
	const mostTracked = 100
	has := func(name string) bool {
		return slices.ContainsFunc(attributes, func(a attribute) bool { return a.name == name && a.value != "" })
	}
	exact := b.exactNames || has(b.weightName())
	for _, a := range attributes {
		is := func(name string, exact bool) bool { return a.name == name || !exact && strings.EqualFold(a.name, name) }
		switch numeric, seen := b.numeric[a.name]; {
		case a.value == "":
		case is(b.weightName(), exact) && !b.ignoresWeights():
			weight = a.value
		case is("alpha", b.exactNames):
			alpha = a.value
		case seen:
			b.numeric[a.name] = numeric && isNumber(a.value)
		case len(b.unused) < mostTracked:
			if b.numeric == nil {
				b.numeric = map[string]bool{}
			}
			b.unused, b.numeric[a.name] = append(b.unused, a.name), isNumber(a.value)
		}
	}
	return weight, alpha
}

// decimal also takes a decimal comma, which within one cell can mean nothing
// else unless it could separate thousands.
func (b *builder) decimal(text string) (float64, error) {
	if (b.decimalComma || strings.Contains(text, ",")) && number.MayGroupThousands(text) {
		return 0, fmt.Errorf("%q could have a decimal mark or a thousands separator: write 1500, or 1.5", text)
	}
	return looseNumber(text)
}

func looseNumber(text string) (float64, error) {
	if len(text) == 1 && '0' <= text[0] && text[0] <= '9' { // most cells of a matrix
		return float64(text[0] - '0'), nil
	}
	if pointed, err := number.WithPoint(text, true); err == nil {
		text = pointed
	}
	return number.Float(text)
}

func isNumber(text string) bool {
	_, err := looseNumber(text)
	return err == nil
}

func (b *builder) finish() error {
	b.mergeArcs()
	switch {
	case len(b.graph.Edges) > b.MaxEdges:
		return b.tooManyEdges()
	case len(b.graph.Nodes) > b.MaxNodes:
		return b.tooManyNodes()
	case len(b.graph.Edges)+len(b.declared)+len(b.graph.Nodes) == 0:
		return errors.New("the file lists no edge between two nodes")
	}
	if b.loops.count > 0 {
		b.note(b.loops.line, "left out %s from a node to itself, where an exchange does nothing", diag.Count(b.loops.count, "self-loop"))
	}
	return cmp.Or(b.checkWeights(), b.nameNodes())
}

// identifiers are attributes whose numbers measure nothing.
var identifiers = []string{"", "id", "key", "index", "label", "source", "target", "networkx_key", "edge id", "edge label", "unnamed: 0"}

// checkWeights reports weights that were asked for and not found, or found and not asked for.
func (b *builder) checkWeights() error {
	numbers := slices.DeleteFunc(slices.Clone(b.unused), func(name string) bool {
		canBeWeights := b.numeric[name] || strings.Contains(heading(name), "weight")
		return !canBeWeights || slices.Contains(identifiers, strings.ToLower(name))
	})
	switch {
	case b.ignoresWeights() || len(b.graph.Edges) == 0:
	case b.Weight != "" && b.weighted == 0:
		hint := "remove the key weight"
		if len(numbers) > 0 {
			hint = diag.Choices(b.Weight, numbers)
		}
		return diag.Hinted(hint, "no edge has a %.40q to take as its weight", b.Weight)
	case b.Weight != "" && b.unweighted.count > 0:
		b.note(b.unweighted.line, "no %.40q is given for %s, so the weight there is 1", b.Weight, diag.Count(b.unweighted.count, "edge"))
	case b.weighted == 0 && len(numbers) > 0:
		b.note(0, "the numbers under %.40q are not used, and every weight is 1; to take them as the weights write weight: %.40[2]s, or else weight: none",
			numbers[:min(len(numbers), 5)], numbers[0])
	}
	return nil
}

// mergeArcs makes one edge of an arc and its reverse, since an exchange has no direction.
func (b *builder) mergeArcs() {
	var merged, unequal tally
	arcs, kept := 0, b.graph.Edges[:0]
	unpaired := map[[2]string][]int{}
	for i, e := range b.graph.Edges {
		reverse := [2]string{e.Ends[1], e.Ends[0]}
		if waiting := unpaired[reverse]; len(waiting) > 0 && (b.directed || b.arcs[i]) && sameAlpha(kept[waiting[0]], e) {
			first := &kept[waiting[0]]
			if merged.add(e.Line); first.Weight != e.Weight {
				unequal.add(e.Line)
			}
			first.Weight, unpaired[reverse] = max(first.Weight, e.Weight), waiting[1:]
			continue
		}
		if b.directed || b.arcs[i] {
			arcs, unpaired[e.Ends] = arcs+1, append(unpaired[e.Ends], len(kept))
		}
		kept = append(kept, e)
	}
	b.graph.Edges, b.arcs, b.directed = kept, make([]bool, len(kept)), false
	switch oneWay := arcs - merged.count; {
	case merged.count == 0:
	case !b.mirrored:
		b.note(merged.line, "an exchange has no direction, so an edge that is listed both ways counts once: %s", diag.Count(merged.count, "such edge"))
	case oneWay > 0:
		b.note(0, "the file is not symmetric: it has %s from one end only, taken like the others", diag.Count(oneWay, "edge"))
	}
	if unequal.count > 0 {
		b.note(unequal.line, "the two directions of %s differ in weight: the larger is taken", diag.Count(unequal.count, "edge"))
	}
}

func sameAlpha(a, b Edge) bool {
	return a.Alpha == b.Alpha || a.Alpha != nil && b.Alpha != nil && *a.Alpha == *b.Alpha
}
