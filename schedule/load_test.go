package schedule

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

const clean = `network:
  nodes: 4
  topology: path
initial: "0110"
schedule:
  kind: cyclic
  alpha: 0.25
  steps: 12
observable: z
`

func parse(t testing.TB, text string) *Protocol {
	t.Helper()
	p, err := Parse("p.yaml", text)
	if err != nil {
		t.Fatal(err)
	}
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	return p
}

func edit(from, to string) string { return strings.Replace(clean, from, to, 1) }

func TestOtherSpellingsGiveTheCleanProtocol(t *testing.T) {
	want := parse(t, clean).Hash()
	for _, text := range []string{
		edit(`"0110"`, "0110"), edit(`"0110"`, "|0110>"), edit(`"0110"`, "|0,1,1,0⟩ # it's a ket"), edit(`"0110"`, `"|0110>"`),
		edit(`"0110"`, "“0110”"), edit(`"0110"`, "[0, 1, |1>, {bloch: [0, 0, 1]}]"),
		edit("0.25", "1/4"), edit("0.25", "25%"), edit("0.25", "'.25'"), edit("alpha", "α"),
		edit("12", "012"), edit("12", "12.0"), edit("12", "1.2e1"),
		edit("topology: path", "edges: [[0, 1], [1,2], {nodes: [2, 3], weight: 1}]"),
		edit("nodes: 4\n  topology: path", "edges: [[0, 1], [1, 2], [2, 3]]"),
		edit("nodes: 4\n  topology: path", "{topology: grid, rows: 1, cols: 4}"),
		edit("kind: cyclic", "<<: {kind: cyclic, steps: 1}"), edit("observable: z", "observable: {bloch: [0, 0, 2]}"),
		edit("observable: z", "observable: {matrix: [[1, 0], [[0, 0], -1]]}"),
		strings.ToUpper(clean), strings.ReplaceAll(clean, "  ", "\u00a0\u00a0"), "version: 1\n" + clean, "---\n" + clean + "---\n",
	} {
		if got := parse(t, text).Hash(); got != want {
			t.Errorf("read differently:\n%s", text)
		}
	}
	for _, text := range []string{edit("0.25", "0.26"), edit("0110", "0111"), edit("12", "13"), edit("path", "ring"), edit(": z", ": x")} {
		if parse(t, text).Hash() == want {
			t.Errorf("the hash missed a change:\n%s", text)
		}
	}
}

func TestListsWithoutSpacesHoldNoDecimalComma(t *testing.T) {
	for _, initial := range []string{
		"{amplitudes: [0.6, 0, 0, 0.8]}", "{amplitudes: [1, 0, 0, -1]}", "{amplitudes: [[0, 1], 0, 0, [1, 0]]}",
		"{amplitudes: [1/2, 0, 0, 1e-1]}", "[{bloch: [0.5, 0, 0]}, {bloch: [0, 0, -1]}]",
	} {
		text := "network: {nodes: 2}\ninitial: " + initial
		if parse(t, strings.ReplaceAll(text, ", ", ",")).Hash() != parse(t, text).Hash() {
			t.Errorf("%s is read differently without its spaces", initial)
		}
	}
}

func TestUnquotedKetsStayAsTyped(t *testing.T) {
	for _, ket := range []string{"0110", "0010", "1000", "+-rl", "-", "-+", "10"} {
		locals := parse(t, edit(`"0110"`, ket)).Initial.Locals
		for node, local := range locals {
			if want := letters[string(ket[node%len(ket)])]; local.Bloch != want || len(locals) != 4 {
				t.Errorf("%s: node %d is %v", ket, node, local.Bloch)
			}
		}
	}
}

func TestFaultsNameTheirPlaceAndCause(t *testing.T) {
	laughs := "a0: &a0 [x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		laughs += fmt.Sprintf("a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 8))
	}
	hood := func(body string) string { return edit("topology: path", "neighbourhoods: [{"+body+"}]") }
	for _, c := range []struct{ text, place, cause string }{
		{edit("alpha", "alpah"), "7:3", `did you mean "alpha"`},
		{edit("0.25", "1.5"), "7:10", "outside [0, 1]"},
		{edit("0.25", "0,25"), "7:10", "comma"},
		{edit("0.25", ".nan"), "7:10", "expected a number"},
		{edit("0.25", ""), "7:9", "found nothing"},
		{edit("12", "1.000"), "8:10", "thousands"},
		{edit("12", "1e12"), "8:10", "limit of 10000000 steps"},
		{edit("steps: 12", "rounds: 9999999"), "8:11", "limit of 10000000 steps"},
		{edit("12", "-1"), "8:10", "negative"},
		{edit("12", "12\n  rounds: 2"), "9:11", "exclude each other"},
		{edit("12", "12\n  Steps: 2"), "9:3", "duplicate key"},
		{edit("12", "12\n  order: random"), "9:10", "kind: matching"},
		{edit("  alpha", "\talpha"), "7:1", "tab"},
		{edit("path", "[path"), "3", "not valid YAML"},
		{edit("path", "pth"), "3:13", `did you mean "path"`},
		{edit("path", "path\n  rows: 2"), "4:9", "belongs to a grid"},
		{edit("path", "grid\n  rows: 2\n  cols: 3"), "2:10", "has 6 nodes, not 4"},
		{edit("4\n  topology: path", "1000000000\n  topology: complete"), "2:10", "limit of 100000 nodes"},
		{edit("4\n  topology: path", "100000\n  topology: complete"), "3:13", "limit of 1000000 edges"},
		{edit("topology: path", "edges: [[1, 2], [3, 4]]"), "3:23", "numbered from 1"},
		{edit("nodes: 4\n  topology: path", "edges: [[1, 2], [3, 4]]"), "2:10", "numbered from 1"},
		{edit("topology: path", "edges: [[2, 2]]"), "3:11", "self-loop"},
		{edit("topology: path", "edges: [[0, 1, 2]]"), "3:11", "2 nodes, not 3"},
		{edit("topology: path", "edges: [{nodes: [0, 1], alpha: 0,5}]"), "3:34", "decimal comma"},
		{edit("4\n  topology: path", "[ann, bob, cy, di]\n  edges: [[ann, bbo]]"), "3:17", `did you mean "bob"`},
		{edit("4", "[a, b, a, c]"), "2:17", "name of its own"},
		{hood("nodes: [0, 1, 2], permutations: [{to: [1, 1, 0], p: 1}]"), "3:54", "not a permutation"},
		{hood("nodes: [0, 1], permutations: [{to: [1, 0], p: 0.6}, {to: [0, 1], p: 0.6}]"), "3:50", "add up to 1.2"},
		{edit("0110", "011"), "4:10", "does not repeat to fill 4"},
		{edit("0110", "0120"), "4:10", "no level 2"},
		{edit("0110", "ghx"), "4:10", `did you mean "ghz"`},
		{edit(`"0110"`, "{amplitudes: [0,6, 0,8]}"), "4:24", "decimal comma"},
		{edit(`"0110"`, "{amplitudes: [1, 0]}"), "4:10", "need 16 amplitudes"},
		{edit(`"0110"`, "{amplitudes: [0, 0]}"), "4:23", "cannot be normalised"},
		{edit(`"0110"`, "[0, 0, 0, {bloch: [1, 1, 0]}]"), "4:20", "more than 1"},
		{edit(": z", ": {matrix: [[0, 1], [0, 0]]}"), "9:13", "Hermitian"},
		{edit("cyclic", "explicit\n  sequence: [[0, 2]]"), "7:14", "no edge between 0 and 2"},
		{"version: 2\nnovelty: 1\n" + clean, "1:10", "versions up to 1"},
		{clean + "---\n" + clean, "11:1", "second document"},
		{strings.Repeat("[", 1_000_000), "1", "nested deeper"},
		{"a: &a [*a]", "1:8", "nested deeper"},
		{laughs, "7", "aliases expand"},
	} {
		_, err := Parse("p.yaml", c.text)
		if err == nil || !strings.HasPrefix(err.Error(), "p.yaml:"+c.place+":") || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("want %q at %s, got: %v", c.cause, c.place, err)
		}
	}
}

func TestNamesThatAreNumbersAreNeverPositions(t *testing.T) {
	p := parse(t, edit("4\n  topology: path", "[1, 2, 3, Zoë]\n  edges: [[1, 2], [3, Zoe\u0308]]"))
	if got := [][2]int{p.Network.Edges[0].Nodes, p.Network.Edges[1].Nodes}; !reflect.DeepEqual(got, [][2]int{{0, 1}, {2, 3}}) {
		t.Errorf("edges %v", got)
	}
	if w := p.Warnings(); len(w) != 1 || !strings.Contains(w[0], "{1, 2}, {3, Zoë}") {
		t.Errorf("warnings %q", w)
	}
}

func TestAmplitudesAreNormalised(t *testing.T) {
	got := parse(t, "network: {nodes: 1}\ninitial: {amplitudes: [3, [0, 4]]}").Initial.Amplitudes
	if !(math.Abs(real(got[0])-0.6)+math.Abs(imag(got[1])-0.8) <= 1e-15) {
		t.Errorf("got %v", got)
	}
}

func TestEdgesFromAFileBesideTheProtocol(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "my network")
	if err := os.Mkdir(dir, 0o755); err != nil {
		t.Fatal(err)
	}
	load := func(edges string) (*Protocol, error) {
		if err := os.WriteFile(filepath.Join(dir, "e.csv"), []byte(edges), 0o644); err != nil {
			t.Fatal(err)
		}
		return Parse(filepath.Join(dir, "p.yaml"), edit("topology: path", "edges: e.csv"))
	}
	if p, err := load("source,target\r\n0,1\r\n1,2\r\n2,3\r\n"); err != nil || p.Hash() != parse(t, clean).Hash() {
		t.Errorf("not the path of 4: %v", err)
	}
	if _, err := load("1 2\n2 3\n3 4\n"); err == nil || !strings.Contains(err.Error(), "e.csv:3: there is no node 4") {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(clean)
	f.Add(edit("topology: path", "dimension: 3\n  neighborhoods: [{nodes: [0, 1, 2], permutations: [{to: [1, 2, 0], p: 1/3}]}]"))
	f.Add(edit("cyclic", "explicit\n  sequence: [&e [0, 1], {nodes: *e, alpha: 1}]"))
	f.Add(edit("cyclic", "matching\n  order: random"))
	f.Add("{network: {nodes: [a, b], edges: [[a, b]]}, initial: {amplitudes: [1, 0, [0, 1], 0]}, observable: {matrix: [[1, 2], [2, 1]]}}")
	f.Fuzz(func(t *testing.T, text string) {
		p, err := Parse(filepath.Join(t.TempDir(), "p.yaml"), text)
		if err != nil {
			return
		}
		if err := p.Validate(); err != nil {
			t.Fatalf("Parse passed what Validate refuses: %v", err)
		}
		p.Warnings()
		p.Observable.Rotation()
		_, _ = p.WithSteps(3).Steps() // refused without an edge
	})
}
