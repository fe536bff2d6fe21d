package device

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

func graphOf(d *Device) *simple.UndirectedGraph {
	g := simple.NewUndirectedGraph()
	for _, l := range d.Links {
		g.SetEdge(simple.Edge{F: simple.Node(l.From), T: simple.Node(l.To)})
	}
	return g
}

func TestBuiltinShapes(t *testing.T) {
	for _, want := range []struct {
		name                  string
		qubits, pairs, degree int
	}{
		{"line-2", 2, 1, 1}, {"line-20", 20, 19, 2}, {"ring-2", 2, 1, 1}, {"ring-3", 3, 3, 2}, {"ring-12", 12, 12, 2},
		{"grid-4x4", 16, 24, 4}, {"Grid-5×1", 5, 4, 2}, {"all_to_all-8", 8, 28, 7},
		// A patch of R by C hexagons has 2(RC+R+C) corners and 3RC+2R+2C-1 sides.
		{"heavy-hex-1x1", 6 + 6, 12, 2}, {"heavy-hex-2x1", 10 + 11, 22, 3}, {"heavy-hex-3x3", 30 + 38, 76, 3}, {"heavy-hex-4x2", 28 + 35, 70, 3},
		{"ibm-heron", 156, 176, 3}, {"ibm-eagle", 127, 144, 3}, {"iqm", 20, 30, 4},
		{"rigetti", 108, 195, 4}, {"ionq", 36, 630, 35}, {"quantinuum", 56, 1540, 55},
	} {
		d := mustOpen(t, want.name)
		wantSound(t, d)
		g, degree := graphOf(d), 0
		for nodes := g.Nodes(); nodes.Next(); {
			degree = max(degree, g.From(nodes.Node().ID()).Len())
		}
		if g.Nodes().Len() != want.qubits || g.Edges().Len() != want.pairs || degree != want.degree || len(topo.ConnectedComponents(g)) != 1 {
			t.Errorf("got %d qubits, %d pairs and degree %d, want %+v in one piece", g.Nodes().Len(), g.Edges().Len(), degree, want)
		}
		if !d.Typical || len(d.Warnings) > 0 {
			t.Errorf("%s: typical is %t, with the warnings %q", want.name, d.Typical, d.Warnings)
		}
	}
}

func TestEveryListedBuiltinOpens(t *testing.T) {
	for _, s := range Builtins() {
		wantSound(t, mustOpen(t, strings.NewReplacer("N", "7", "R", "2", "C", "3").Replace(s.Name)))
	}
}

func TestDirectionsAndLabels(t *testing.T) {
	if got := len(mustOpen(t, "ibm-eagle").Links); got != 144 {
		t.Errorf("ecr runs one way on each of 144 pairs, but there are %d links", got)
	}
	if got := len(mustOpen(t, "ibm-heron").Links); got != 352 {
		t.Errorf("cz runs both ways on each of 176 pairs, but there are %d links", got)
	}
	if d := mustOpen(t, "iqm"); !d.Qubits[0].Dead || d.Qubits[20].Dead {
		t.Error("IQM's labels run from 1 to 20")
	}
}

func TestBadNames(t *testing.T) {
	for name, want := range map[string]string{
		"line-1000000000":                  "limit of 1000000 qubits",
		"line-" + strings.Repeat("9", 400): "limit of 1000000 qubits",
		"grid-4294967296x4294967296":       "limit of 1000000 qubits",
		"heavy-hex-1000x1000":              "limit of 1000000 qubits",
		"all-to-all-2001":                  "limit of 2000000 linked pairs",
		"line-1":                           "no usable link",
		"heavy-hex-0x5":                    "no usable link",
		"grid-16":                          "write grid-RxC",
		"line-2x3":                         "write line-N",
		"heavyhex":                         "write heavy-hex-RxC",
		"ibm-herron":                       `did you mean "ibm-heron"?`,
		"":                                 "choose from line-N",
		"testdata":                         "holds no conf_*.json",
	} {
		_, err := Open(name)
		wantError(t, err, want)
	}
}
