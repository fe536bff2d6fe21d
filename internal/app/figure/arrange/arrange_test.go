package arrange

import (
	"math"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/device"
)

// chip returns a built-in device's graph, with its labels multiplied by a factor to scramble them.
func chip(t *testing.T, name string, factor int) Graph {
	t.Helper()
	d, err := device.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	n := len(d.Qubits)
	var links [][2]int
	for _, l := range d.Links {
		links = append(links, [2]int{l.From * factor % n, l.To * factor % n})
	}
	return New(n, links)
}

// extremes returns the longest link, and the least distance between vertices that have none.
func extremes(g Graph, at []Point) (longest, nearest float64) {
	nearest = math.Inf(1)
	for v := range g {
		for w := range v {
			if d := at[v].Distance(at[w]); slices.Contains(g[v], w) {
				longest = max(longest, d)
			} else {
				nearest = min(nearest, d)
			}
		}
	}
	return longest, nearest
}

func TestLatticesAreExact(t *testing.T) {
	for _, name := range []string{"grid-5x7", "heavy-hex-3x3", "ibm-heron", "ibm-eagle"} {
		g := chip(t, name, 1)
		if longest, nearest := extremes(g, g.Place()); longest != 1 || nearest < math.Sqrt2-1e-12 {
			t.Errorf("%s: links up to %g long, and strangers %g apart", name, longest, nearest)
		}
	}
}

func TestNeighboursAreNearestInAnyNumbering(t *testing.T) {
	for _, name := range []string{"grid-5x6", "heavy-hex-2x3", "ibm-eagle", "ring-12", "line-9"} {
		g := chip(t, name, 23)
		at := g.Place()
		if longest, nearest := extremes(g, at); !(longest < nearest) {
			t.Errorf("%s: links up to %g long, and strangers %g apart", name, longest, nearest)
		}
		if !slices.Equal(at, g.Place()) {
			t.Errorf("%s: two arrangements differ", name)
		}
	}
}

func TestNoTwoVerticesMeet(t *testing.T) {
	star := [][2]int{{0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5}, {0, 6}}
	for _, g := range []Graph{
		New(1, nil), New(2, nil), New(5, nil), New(7, star), New(9, star), New(4, [][2]int{{0, 1}, {2, 3}}),
		chip(t, "all-to-all-6", 1), chip(t, "line-500", 1), chip(t, "ring-500", 1),
	} {
		at := g.Place()
		for v := range at {
			for w := range v {
				if d := at[v].Distance(at[w]); !(d > 0.5) {
					t.Fatalf("of %d vertices, %d and %d are %g apart", len(g), v, w, d)
				}
			}
		}
	}
}
