package schedule

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// withNetwork reads a protocol with these keys under network, and the text of any file that they name.
func withNetwork(keys, file string) (*Protocol, error) {
	text := fmt.Sprintf("network: {%s}\ninitial: w\nschedule: {kind: random, steps: 3}\n", keys)
	return ParseWith("p.yaml", text, func(string) (string, error) { return file, nil })
}

func describeNetwork(n Network) string {
	text := fmt.Sprint(n.Nodes, n.Names)
	for _, e := range n.Edges {
		text += fmt.Sprintf(" %d-%d", e.Nodes[0], e.Nodes[1])
		if e.Weight != 1 {
			text += fmt.Sprint("*", e.Weight)
		}
	}
	return text
}

func TestNetworksAsPeopleWriteThem(t *testing.T) {
	const path, square = "4 [] 0-1 1-2 2-3", "0,1,0\n1,0,1\n0,1,0\n"
	const named = `graph [ node [ id 0 label "A" ] node [ id 1 label "B" ] node [ id 2 label "C" ] edge [ source 0 target 2 ] edge [ source 1 target 2 ] ]`
	for _, c := range []struct{ keys, file, want string }{
		{"edges: [0-1, 1-2, 2-3]", "", path},
		{"edges: [(0, 1), (1,2), '(2, 3)']", "", path},
		{"edges: [0 -- 1, 1->2, {nodes: 2 3}]", "", path},
		{"edges: [New York-Oslo, Oslo - Saint-Denis]", "", "3 [New York Oslo Saint-Denis] 0-1 1-2"},
		{"nodes: 4, topology: line", "", path},
		{"nodes: 4, topology: Chain", "", path},
		{"nodes: 4, topology: cycle", "", path + " 3-0"},
		{"nodes: 3, topology: all-to-all", "", "3 [] 0-1 0-2 1-2"},
		{"nodes: [New York, Oslo], topology: all to all", "", "2 [New York Oslo] 0-1"},

		{"edges: e, format: matrix", square, "3 [] 0-1 1-2"},
		{"edges: e, format: matrix, nodes: [1, 2, 3]", square, "3 [1 2 3] 0-1 1-2"},
		{"edges: e, weight: w", "u,v,w\n0,1,9\n1,2,1\n", "3 [] 0-1*9 1-2"},
		{"edges: e, header: yes", "node1,node2\nAsh,Elm\nElm,Oak\n", "3 [Ash Elm Oak] 0-1 1-2"},
		{"edges: e, name_by: id", "305 17\n17 940\n", "3 [17 305 940] 1-0 0-2"},
		{"edges: e.adjlist", "0 1 2\n2 3\n1 2\n3\n", "4 [] 0-1 0-2 2-3 1-2"},
		{"edges: e", named, "3 [A B C] 0-2 1-2"},
		{"edges: e, nodes: 3", named, "3 [A B C] 0-2 1-2"},
		{"edges: e, nodes: [C, B, A]", named, "3 [C B A] 2-0 1-0"},
		{"edges: e, name_by: id", named, "3 [] 0-2 1-2"},
	} {
		p, err := withNetwork(c.keys, c.file)
		if err != nil {
			t.Errorf("%s: %v", c.keys, err)
		} else if got := describeNetwork(p.Network); got != c.want || p.Warnings() != nil {
			t.Errorf("%s: got %s with %q, want %s", c.keys, got, p.Warnings(), c.want)
		}
	}
	for keys, want := range map[string]string{
		"nodes: [A B C D], topology: path":           "put commas between the names: [A, B, C, D]",
		"nodes: [Ash Elm], edges: [[Ash, Elm]]":      "put commas between the names",
		"nodes: [Ash Elm, Oak], edges: [[Ash, Oak]]": "only commas separate names",
		"nodes: A B C, topology: path":               "with commas between them",
		"edges: [0-1-2]":                             "2 nodes, not 3",
		"edges: [(0, 1, 2), (1, 2)]":                 "2 nodes, not 3",
		"edges: [0-1], weight: w":                    "says how to read a file",
		"edges: e, nodes: 4":                         "e has 3 nodes, not 4",
		"edges: e, nodes: [A, B, D]":                 `e has a node "C"`,
	} {
		if _, err := withNetwork(keys, named); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}

func TestDoubtsBecomeWarnings(t *testing.T) {
	for keys, want := range map[string]string{
		"edges: e":                        "e: the numbers are read as positions, so there are 941 nodes",
		"nodes: [A B, C], topology: path": `p.yaml:1:19: "A B" is the name of one node`,
	} {
		p, err := withNetwork(keys, "0 17\n17 940\n")
		if err != nil {
			t.Fatal(err)
		}
		if !slices.ContainsFunc(p.Warnings(), func(w string) bool { return strings.HasPrefix(w, want) }) {
			t.Errorf("%s: got %q, want %q", keys, p.Warnings(), want)
		}
	}
}
