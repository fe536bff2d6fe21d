package graphfile

import (
	"fmt"
	"strings"
	"testing"
)

func TestEveryLayoutGivesTheSameEdges(t *testing.T) {
	for _, text := range []string{
		"0 1\n1 2 2.5\n",
		"# from networkx\n0 1 {}\n1 2 {'colour': 'red', 'weight': 2.5}\n",
		"0,1,{}\n1,2,{'weight': np.float64(2.5)}\n",
		"0\t1\t\n1\t2\t5/2",
		"Source,Target,Weight\n0, 1,\n\n,,\n1, 2, 2.5\n",
		",source,target,weight\n0,0,1,1\n1,1,2,2.5\n",
		"My network\n\nsep=;\nweight;from;to;note\n1;0;1;\n2,5;1;2;\"a; b\"\n",
		"\"node 1\",\"node 2\",\"weight\"\n\"0\",\"1\",\"1\"\n\"1\",\"2\",\"2,5\"\n",
	} {
		rows, err := Parse("e.csv", text, 10)
		got := ""
		for _, r := range rows {
			got += fmt.Sprint(r.Ends, r.Weight, ";")
		}
		if err != nil || got != "[0 1] 1;[1 2] 2.5;" {
			t.Errorf("%q: got %s, %v", text, got, err)
		}
	}
}

func TestTuplesAreNames(t *testing.T) {
	rows, err := Parse("e", "(0, 0) (0, 1) {'alpha': 0.25}\n", 10)
	if err != nil || rows[0].Ends != [2]string{"(0, 0)", "(0, 1)"} || *rows[0].Alpha != 0.25 {
		t.Errorf("got %v, %v", rows, err)
	}
}

func TestWhatIsAmbiguousIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"0,1\n1,2,2,5\n":            "e.csv:2: this line has 4 fields",
		"0;1;1,500\n":               "e.csv:1: weight: \"1,500\" could have",
		"0;1;2,5\n1;2;1.500\n":      "e.csv:2: weight: \"1.500\" could have",
		"source,weight\na,2\n":      "e.csv:1: this header does not name both ends",
		"source,target\n":           "lists no edge",
		"left,right\n0,1\n":         "e.csv:1: this line looks like a header",
		"0 1\n2\n":                  "e.csv:2: expected the two nodes",
		"# nothing\n":               "lists no edge",
		strings.Repeat("0 1\n", 11): "limit of 10 edges",
	} {
		if _, err := Parse("e.csv", text, 10); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("source;target;weight;alpha\n0;1;2,5;1/4\n")
	f.Add("(0, 0) \"b\" {'weight': 2}\n")
	f.Fuzz(func(t *testing.T, text string) {
		rows, _ := Parse("e", text, 100)
		for _, r := range rows {
			if r.Ends[0] == "" || r.Ends[1] == "" || r.Line < 1 {
				t.Fatalf("accepted %+v", r)
			}
		}
	})
}
