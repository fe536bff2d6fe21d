package device

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// The largest device. Links are counted in each direction.
const (
	maxQubits = 1_000_000
	maxLinks  = 4_000_000
)

// Summary names a built-in device, or with N, R and C for numbers, a family of them.
type Summary struct {
	Name, Description string
}

var profiles = []struct {
	Summary
	family *family
	layout func() layout
}{
	{Summary{"ibm-heron", "156 qubits, heavy-hex; cz, sx, rz; reset and feed-forward"}, &heron, heronLayout},
	{Summary{"ibm-eagle", "127 qubits, heavy-hex; directed ecr, sx, rz; reset and feed-forward; retired in April 2026"}, &eagle, eagleLayout},
	{Summary{"iqm", "20 qubits from label 1, square lattice; cz, prx; reset by feedback"}, &iqm, garnetLayout},
	{Summary{"rigetti", "108 qubits, square lattice; cz, rx, rz; no reset"}, &rigetti, func() layout { return grid(12, 9) }},
	{Summary{"ionq", "36 qubits, all-to-all; zz, gpi, gpi2; no reset"}, &ionq, func() layout { return allToAll(36) }},
	{Summary{"quantinuum", "56 qubits, all-to-all; RZZ, U1q, rz; reset and feed-forward"}, &quantinuum, func() layout { return allToAll(56) }},
}

// topology is a layout of any size. One that is sized by N alone ignores its second number.
type topology struct {
	name, size, description string
	// count gives the qubits and the pairs, or a little more, before anything is built.
	count  func(a, b float64) (qubits, pairs float64)
	layout func(a, b int) layout
}

func countChain(n, _ float64) (qubits, pairs float64) { return n, n }

var topologies = []topology{
	{"line", "N", "N qubits in a row", countChain, func(n, _ int) layout { return line(n) }},
	{"ring", "N", "N qubits in a circle", countChain, func(n, _ int) layout { return ring(n) }},
	{
		"grid", "RxC", "R rows of C qubits",
		func(r, c float64) (float64, float64) { return r * c, 2 * r * c }, grid,
	},
	{
		"heavy-hex", "RxC", "R rows of C hexagons, with a qubit on each corner and each side",
		func(r, c float64) (float64, float64) { return 5*r*c + 4*(r+c) - 1, 6*r*c + 4*(r+c) - 2 }, heavyHex,
	},
	{
		"all-to-all", "N", "N qubits, each linked to every other",
		func(n, _ float64) (float64, float64) { return n, n * (n - 1) / 2 }, func(n, _ int) layout { return allToAll(n) },
	},
}

// Builtins lists the devices that need no file. All have typical figures.
func Builtins() []Summary {
	var all []Summary
	for _, t := range topologies {
		all = append(all, Summary{t.name + "-" + t.size, t.description})
	}
	for _, p := range profiles {
		all = append(all, p.Summary)
	}
	return all
}

var (
	builtinSpelling = strings.NewReplacer("_", "-", "×", "x")
	sizedName       = regexp.MustCompile(`^([a-z-]+)-(\d+)(?:x(\d+))?$`)
)

func canonicalName(name string) string {
	return builtinSpelling.Replace(strings.ToLower(strings.TrimSpace(name)))
}

// builtin returns the device with that name, or nil and no error if there is none.
func builtin(name string) (*Device, error) {
	name = canonicalName(name)
	for _, p := range profiles {
		if p.Name == name {
			return p.family.build(name, p.layout()), nil
		}
	}
	switch l, found, err := namedLayout(name); {
	case !found:
		return nil, nil
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	default:
		return generic.build(name, l), nil
	}
}

// namedLayout builds a topology from a name such as "grid-3x4".
func namedLayout(name string) (l layout, found bool, err error) {
	parts := sizedName.FindStringSubmatch(name)
	for _, t := range topologies {
		if parts != nil && parts[1] == t.name && (parts[3] == "") == (t.size == "N") {
			l, err = t.sized(parts[2], parts[3])
			return l, true, err
		}
	}
	return layout{}, false, nil
}

// sized builds the layout from two runs of digits, of which the second may be empty.
func (t *topology) sized(first, second string) (layout, error) {
	// Digits always parse, to infinity if there are too many.
	a, _ := strconv.ParseFloat(first, 64)
	b := 1.0
	if second != "" {
		b, _ = strconv.ParseFloat(second, 64)
	}
	switch qubits, pairs := t.count(a, b); {
	case a == 0 || b == 0 || qubits < 2:
		return layout{}, fmt.Errorf("%w: that size gives fewer than two qubits", errNoUsableLink)
	case qubits > maxQubits:
		return layout{}, errTooManyQubits
	case 2*pairs > maxLinks:
		return layout{}, errTooManyLinks
	}
	return t.layout(int(a), int(b)), nil
}
