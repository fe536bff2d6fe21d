package graphfile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// sample is a file's text with what the protocol says about it.
type sample struct {
	text string
	Options
}

func (s sample) parse() (*Graph, error) {
	s.MaxNodes, s.MaxEdges = 1000, 10
	return Parse("e", s.text, s.Options)
}

// outline writes the declared nodes, then the edges with each weight but 1.
func outline(g *Graph) string {
	text := strings.Join(g.Nodes, ",") + "|"
	for _, e := range g.Edges {
		text += " " + e.Ends[0] + "-" + e.Ends[1]
		if e.Weight != 1 {
			text += fmt.Sprint("*", e.Weight)
		}
		if e.Alpha != nil {
			text += fmt.Sprint("@", *e.Alpha)
		}
	}
	return text
}

// expect checks the graph, and that its notes hold the given words, one each.
func expect(t *testing.T, s sample, want string, notes ...string) {
	t.Helper()
	g, err := s.parse()
	if err != nil {
		t.Errorf("%q: %v", s.text, err)
		return
	}
	noted := slices.EqualFunc(g.Notes, notes, func(n Note, words string) bool { return strings.Contains(n.In("e"), words) })
	if got := outline(g); got != want || !noted {
		t.Errorf("%q:\n got %s %v\nwant %s %q", s.text, got, g.Notes, want, notes)
	}
}

func expectRefusal(t *testing.T, s sample, want string) {
	t.Helper()
	if _, err := s.parse(); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.200q: got %v, want %q", s.text, err, want)
	}
}

// documents all hold the path Ash, Élm, Oak with weights 1 and 2.5, and Yew on its own.
var documents = []string{
	`<?xml version='1.0' encoding='ISO-8859-1'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><key id="d0" for="edge" attr.name="weight"><default>2.5</default></key>
<graph edgedefault="undirected"><edge source="Ash" target="Élm"><data key="d0">1</data></edge>
<node id="Ash"/><node id="&#201;lm"/><node id="Oak"/><node id="Yew"/><edge source="Élm" target="Oak"/></graph></graphml>`,
	`<!-- igraph --><graphml><key id="v_name" for="node" attr.name="name"/><key id="e_weight" for="edge" attr.name="Weight"/><graph edgedefault="undirected">
<node id="n0"><data key="v_name">Ash</data></node><node id="n1"><data key="v_name"><![CDATA[Élm]]></data></node>
<node id="n2"><data key="g"><y:ShapeNode><y:NodeLabel>Oak<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node><node id="n3"><data key="v_name">Yew</data></node>
<edge source="n0" target="n1"/><edge source="n1" target="n2"><data key="e_weight"> 2.5 </data></edge></graph></graphml>`,
	`<gexf version="1.3"><graph defaultedgetype="undirected"><attributes class="edge"><attribute id="0" title="kind"/></attributes>
<nodes><node id="a" label="Ash"/><node id="b" label="Élm"><viz:size value="3"/></node><node id="c" label="Oak"/><node id="Yew"/></nodes>
<edges><edge id="0" source="a" target="b"/><edge id="1" source="b" target="c" weight="2.5"><attvalues><attvalue for="0" value="x"/></attvalues></edge></edges></graph></gexf>`,
	`Creator "igraph ] #"
Version 1
graph
[ # a comment
  node [ id 0 label "Ash" graphics [ id 9 ] ] node [ id 1 label "&#201;lm" ] node [ id 5 name "Oak" ] node [ id 3 label "Yew"]
  edge [ source 0 target 1 ] edge [ source 1 target 5 weight 2.5E0 ]
]`,
	`{"directed": false, "graph": {"x": NaN}, "nodes": [{"id": "Ash"}, {"id": "\u00c9lm"}, {"id": "Oak"}, {"id": "Yew"}],
"edges": [{"source": "Ash", "target": "Élm", "key": 0}, {"source": "Élm", "target": "Oak", "weight": 2.5}]}`,
	`{"links": [{"source": 0, "target": 1}, {"source": 1, "target": 2, "weight": 2.5}], "nodes": [{"name": "Ash"}, {"name": "Élm"}, {"name": "Oak"}, {"name": "Yew"}]}`,
	`{"nodes": [{"id": "Ash"}, {"id": "Élm"}, {"id": "Oak"}, {"id": "Yew"}], "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2, "weight": 2.5}]}`,
	`{"nodes": [{"id": "Ash"}, {"id": "Élm"}, {"id": "Oak"}, {"id": "Yew"}],
"adjacency": [[{"id": "Élm"}], [{"id": "Ash"}, {"id": "Oak", "weight": 2.5}], [{"id": "Élm", "weight": 2.5}], []]}`,
	`{"attrs": null, "nodes": [{"id": 0, "data": {"name": "Ash"}}, {"id": 1, "data": {"name": "Élm"}}, {"id": 2, "data": {"name": "Oak"}}, {"id": 3, "data": {"name": "Yew"}}],
"links": [{"source": 0, "target": 1, "id": 0, "data": null}, {"source": 1, "target": 2, "id": 1, "data": {"weight": "2.5"}}]}`,
	`graph [ node [ id 0 label "Ash" ID 1 ] node [ id 1 label "Élm" ID 0 Label "tree" ] node [ id 2 label "Oak" ] node [ id 3 label "Yew" ]
edge [ source 0 target 1 Source 3 ] edge [ source 1 target 2 weight 2.5 Weight 9 ] ]`,
	`<graphml><graph><nodes><node id="Ash"/><node id="Élm"><data key="x"><node/></data></node><Node id="Oak"/><node id="Yew"/></nodes>
<edges><edge source="Ash" target="Élm" sourceport="1"/><Edge source="Élm" target="Oak" weight="2.5"/></edges></graph></graphml>`,
	`graph [ node [ id "Ash" ] node [ id "Élm" ] Node [ id "Oak" ] node [ id "Yew" ] edge [ source "Ash" target "Élm" ] Edge [ Source "Élm" Target "Oak" Weight 2.5 ] ]`,
	`{"nodes": [{"id": "Ash"}, {"id": "Élm"}, {"id": "Oak"}, {"id": "Yew"}],
"links": [{"source": {"id": "Ash", "index": 0}, "target": {"id": "Élm"}}, {"source": {"id": "Élm"}, "target": {"id": "Oak"}, "weight": 2.5, "index": 1}]}`,
	"#x.py\n# GMT today\n# \nAsh 1\nÉlm {}\nÉlm 1\nOak {'weight': 2.5}\nOak 0\nYew 0\n",
	",Ash,Élm,Oak,Yew\nAsh,0.0,1.0,0.0,0.0\nÉlm,1.0,0.0,2.5,0.0\nOak,0.0,2.5,0.0,0.0\nYew,0.0,0.0,0.0,0.0\n",
	"tree;Oak;Élm;Ash;Yew\nAsh;;1\nÉlm;2,5;;1\nOak;;2,5\nYew;;;;\n",
	"\"Ash\" \"Élm\" \"Oak\" \"Yew\"\n\"Ash\" 0 1 0 0\n\"Élm\" 1 0 2.5 0\n\"Oak\" 0 2.5 0 0\n\"Yew\" 0 0 0 0\n",
	"Ash,Élm,Oak,Yew\n0,1,0,0\n0,0,2.5,0\n0,0,0,0\n0,0,0,0\n",
	"Ash\t0\t1\t0\t0\nÉlm\t1\t0\t2.5\t0\nOak\t0\t2.5\t0\t0\nYew\t0\t0\t0\t0\n",
}

// matrices are the same network without names.
var matrices = []string{
	"0 1 0 0\n1 0 2.5 0\n0 2.5 0 0\n0 0 0 0\n",
	"[[0.  1.  0.  0. ]\n [1.  0.  2.5 0. ]\n [0.  2.5 0.  0. ]\n [0.  0.  0.  0. ]]\n",
	",0,1,2,3\n0,0,1,0,0\n1,1,0,2.5,0\n2,0,2.5,0,0\n3,0,0,0,0\n",
	",1,0,0\n1,,2.5,0\n0,2.5,,0\n0,0,0,\n",
	"My network\nMay 2026;;;\n\n0;1;0;0\n1;0;2,5;0\n0;2,5;0;0\n0;0;0;0\n",
	"0,1,2,3\n0,1,0,0\n1,0,2.5,0\n0,2.5,0,0\n0,0,0,0\n",
	"\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",0,1,0,0\n\"2\",1,0,2.5,0\n\"3\",0,2.5,0,0\n\"4\",0,0,0,0\n",
	"%%MatrixMarket matrix coordinate real symmetric\n% note\n\n4 4 3\n3 2 2.5\n2 1 1\n4 1 0\n",
	"%MatrixMarket MATRIX coordinate real general\n4 4 4\n2 1 1\n1 2 1\n3 2 2.5\n2 3 2.5E0\n",
	"%%MatrixMarket matrix array real symmetric\n4 4\n0\n1\n0\n0\n0\n2.5\n0\n0\n0\n0\n",
	"%%MatrixMarket matrix array real general\n4 4\n0\n1\n0\n0\n1\n0\n2.5\n0\n0\n2.5\n0\n0\n0\n0\n0\n0\n",
}

func TestEveryFormatGivesTheSameNetwork(t *testing.T) {
	for want, texts := range map[string][]string{"Ash,Élm,Oak,Yew| Ash-Élm Élm-Oak*2.5": documents, "0,1,2,3| 0-1 1-2*2.5": matrices} {
		for _, text := range texts {
			for _, variant := range []string{text, "\n\n" + text + "\n\n", strings.TrimSpace(text), strings.ReplaceAll(text, "\n", " \n")} {
				expect(t, sample{text: variant}, want)
			}
		}
	}
}

func TestWhatAGraphLosesIsNoted(t *testing.T) {
	const nodes = `node [ id 0 label "A" kind "p" ] node [ id 1 label "B" kind "q" ] node [ id 2 label "B" kind "r" ] `
	gml := func(rest string, o Options) sample { return sample{"graph [ " + nodes + rest + " ]", o} }
	ids := Options{NameBy: "id"}
	expect(t, gml("edge [ source 0 target 1 ] edge [ source 1 target 0 ]", Options{}), "A,B (1),B (2)| A-B (1) B (1)-A", "2 nodes share")
	expect(t, gml("edge [ source 0 target 1 alpha 0.25 ]", Options{NameBy: "kind"}), "p,q,r| p-q@0.25")
	expect(t, gml("edge [ source 0 target 1 weight 2 ] edge [ source 1 target 0 weight 3 ] edge [ source 2 target 2 ] directed 1", ids),
		"0,1,2| 0-1*3", "both ways counts once", "the larger is taken", "1 self-loop")
	expect(t, gml("edge [ source 0 target 1 value 4 id 7 ]", ids), "0,1,2| 0-1", `under ["value"] are not used`)
	expect(t, gml("edge [ source 0 target 1 value 4 ] edge [ source 1 target 2 ]", Options{NameBy: "id", Weight: "value"}), "0,1,2| 0-1*4 1-2", "for 1 edge")
	expect(t, sample{text: `<gexf><graph><nodes><node id="0" start="1"/></nodes></graph></gexf>`}, "0|", "changes in time")
	const drawn = `<graphml><graph><edge source="a" target="b" cost="4"><data><y:EdgeLabel>2.5</y:EdgeLabel></data></edge></graph></graphml>`
	expect(t, sample{text: drawn}, "| a-b", `under ["cost" "EdgeLabel"] are not used`)
	expect(t, sample{drawn, Options{Weight: "EdgeLabel"}}, "| a-b*2.5")
	expect(t, sample{text: "1 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n"}, "0,1,2,3| 0-1 1-2", "1 self-loop")
	expect(t, sample{text: "0 1 0 0\n1 0 1 0\n0 0 0 0\n0 0 0 0\n"}, "0,1,2,3| 0-1 1-2", "not symmetric")
	expect(t, sample{"%%MatrixMarket matrix array real skew-symmetric\n3 3\n-1\n0\n2\n", Options{Weight: "none"}}, "0,1,2| 0-1 1-2")
	expect(t, sample{text: `{"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "links": [{"source": [0, 0], "target": [0, 1]}]}`}, "(0, 0),(0, 1)| (0, 0)-(0, 1)")
}

func TestBadDocumentsAreRefusedWithTheirPlace(t *testing.T) {
	const market = "%%MatrixMarket matrix coordinate "
	const laughs = `<!DOCTYPE graphml [<!ENTITY a "aa"><!ENTITY b "&a;&a;"><!ENTITY file SYSTEM "other.txt">]>` + "\n"
	for text, want := range map[string]string{
		laughs + `<graphml><graph><node id="&b;"/></graph></graphml>`:                     "e:2: this is not valid XML",
		laughs + `<graphml><graph><node id="a">&file;</node></graph></graphml>`:           "e:2: this is not valid XML",
		"<graphml>" + strings.Repeat("<graph><node>", 100_000):                            "nest deeper",
		"graph [" + strings.Repeat(" a [", 100_000):                                       "nest deeper",
		`{"a":` + strings.Repeat("[", 100_000):                                            "max depth",
		"<graphml><graph>\n<node id='a'/>":                                                "e:2: this is not valid XML",
		"<graphml><graph/>\n<graph/></graphml>":                                           "e:2: a second graph",
		"<graphml><graph><hyperedge/></graph></graphml>":                                  "hyperedge",
		"<graphml><graph><node id='a'/>\n<edge source='a' target='b'/></graph></graphml>": `e:2: this edge names the node "b"`,
		"graph [ node [ id 1 ]\nnode [ id 1 ] ]":                                          "e:2: two nodes have the id",
		"graph [\nnode [ id 1 ]":                                                          "e:1: the list \"graph\" is never closed",
		"graph [" + strings.Repeat("node [ id 1 ]", 1001):                                 "limit of 1000 nodes",
		"{\"nodes\": [{\"id\": 1}],\n\"links\": [\n{\"source\": 1}]}":                     "e:3: this edge lacks",
		"graph [ ]\nedge [ source 1 target 2 ]":                                           "e:2: this edge stands outside",
		"graph [ edge [ source 1 target 2 target 3 ] ]":                                   "more than one source or target",
		`{"links": [{"source": {}, "target": {}}]}`:                                       "an object without an id",
		"% bip unweighted\n1 1\n1 2\n":                                                    "e:1: this is a bipartite graph",
		`{"nodes": []}`:                                                                   "not a node-link graph",
		market + "real general\n3 3 2\n1 2 1\n":                                           "promises 2 entries, and has 1",
		market + "real general\n3 4 0\n":                                                  "e:2: the matrix is 3 by 4",
		market + "real general\n3 3 1\n0 2 1\n":                                           "e:3: expected a row and a column from 1 to 3",
		market + "real general\n3 3 1\n1 2 -1\n":                                          "weight: none",
		market + "complex general\n":                                                      "weight: none",
		market + "pattern general\n9999999999 9999999999 0\n":                             "limit of 1000 nodes",

		"/* x */ strict graph G {\na -- b\n}": "Graphviz",
		"*Vertices 2\n*Edges\n1 2\n":          "Pajek",
		"c x\np edge 2 1\ne 1 2\n":            "DIMACS",
		">>graph6<<Bg\n":                      "graph6",
		"nodedef>name VARCHAR\na\n":           "GDF",
		`{"elements": {"nodes": []}}`:         "Cytoscape",
		"<?xml version='1.0'?><svg/>":         "neither GraphML nor GEXF",
	} {
		expectRefusal(t, sample{text: text}, want)
	}
	expectRefusal(t, sample{documents[0], Options{Weight: "cost"}}, `no edge has a "cost"`)
	expectRefusal(t, sample{documents[0], Options{NameBy: "city"}}, `no node has a "city"`)
	expectRefusal(t, sample{documents[0], Options{Format: gexf}}, "expected the element <gexf>")
}

func TestCompressedAndBinaryFiles(t *testing.T) {
	packed := func(content []byte) []byte {
		var data bytes.Buffer
		w, _ := gzip.NewWriterLevel(&data, gzip.BestSpeed)
		if _, err := w.Write(content); err != nil || w.Close() != nil {
			t.Fatal(err)
		}
		return data.Bytes()
	}
	whole := packed([]byte("0 1\r\n"))
	for want, data := range map[string][]byte{
		"0 1\n": whole, "cannot unpack": whole[:len(whole)-3], "larger than the limit": packed(make([]byte, maxBytes+1)),
		"a tar archive": packed(append(make([]byte, 257), "ustar"...)), "a zip archive": []byte("PK\x03\x04\x00"),
	} {
		path := filepath.Join(t.TempDir(), "edges")
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		if text, err := ReadText(path); text != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("got %q and %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range slices.Concat(documents, matrices, edgeLists, []string{
		`<!DOCTYPE gexf [<!ENTITY a "&a;">]><gexf><graph><node id="&a;"><nodes><node id="b"/></nodes></node></graph></gexf>`,
		"0: 1 2\n1: 2\n", "4 1\n0 1\n", "# a b c\n5\t5\t1\n7\t5\t1\n",
	}) {
		f.Add(text, uint8(0), "")
	}
	f.Add("a b\n0 1 2\n", uint8(0x53), "3")
	f.Fuzz(func(t *testing.T, text string, choice uint8, weight string) {
		formats := append([]string{""}, Formats...)
		o := Options{Format: formats[int(choice&15)%len(formats)], Header: []*bool{nil, new(true), new(false), nil}[choice>>4&3], Weight: weight}
		g, err := sample{text, o}.parse()
		if err != nil {
			return
		}
		for _, e := range g.Edges {
			declared := g.Nodes == nil || slices.Contains(g.Nodes, e.Ends[0]) && slices.Contains(g.Nodes, e.Ends[1])
			if e.Ends[0] == "" || e.Ends[1] == "" || e.Line < 1 || !(e.Weight >= 0) || !declared || len(g.Edges) > 10 {
				t.Fatalf("accepted %+v in %+v", e, g)
			}
		}
	})
}
