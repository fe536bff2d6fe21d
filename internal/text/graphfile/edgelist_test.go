package graphfile

import (
	"strconv"
	"strings"
	"testing"
)

// edgeLists all hold the path 0, 1, 2 with weights 1 and 2.5.
var edgeLists = []string{
	"0 1\n1 2 2.5\n",
	"# from networkx\n0 1 {}\n1 2 {'colour': 'red', 'weight': 2.5} # last\n",
	"0,1,{}\n1,2,{'weight': np.float64(2.5)}\n",
	"0\t1\t\n1\t2\t5/2",
	"Source,Target,Weight\n0, 1,\n\n,,\nSource,Target,Weight\n1, 2, 2.5\n",
	",source,target,weight\n0,0,1,1\n1,1,2,2.5\n",
	"My network\n\nsep=;\nweight;from;to;note\n1;0;1;\n2,5;1;2;\"a; b\"\n",
	"\"node 1\",\"node 2\",\"weight\"\n\"0\",\"1\",\"1\"\n\"1\",\"2\",\"2,5\"\n",
	"source,target,note,weight\n0,1,see # 4,1\n1,2,#fff,2.5 # the last, and heavy\n",
	"\"from\" \"to\" \"weight\"\n\"1\" 0 1 1\n\"2\" 1 2 2.5\n",
	"\"\",\"V1\",\"V2\",\"weight\"\n\"1\",0,1,1\n\"2\",1,2,2.5\n",
	"% sym weighted\n%\n0 1 1\n1 2 2,5\n",
	"0 - 1\n1 -- 2 2.5\n",
	"(0, 1),\n(1, 2, {'weight': 2.5})\n",
	"[(0, 1), (1, 2, 2.5)]\n",
}

func TestEveryLayoutGivesTheSameEdges(t *testing.T) {
	for _, text := range edgeLists {
		expect(t, sample{text: text}, "| 0-1 1-2*2.5")
	}
}

const stampLines = "#x.py\n# GMT today\n# \n"

func TestTablesWithOneReading(t *testing.T) {
	for text, want := range map[string]string{
		"(0, 0) (0, 1) {'alpha': 0.25}\n":             "| (0, 0)-(0, 1)@0.25",
		"(0, 0),(0, 1)\n":                             "| (0, 0)-(0, 1)",
		"Ash,Elm # backbone\nElm,Oak\n":               "| Ash-Elm Elm-Oak",
		"0 - 1\n1 - 2\n":                              "| 0-1 1-2",
		",0,1\n0,a,b\n1,b,c\n":                        "| a-b b-c",
		"a -- b;\nb -- c;\n":                          "| a-b b-c",
		"[\n [0, 1],\n [1, 2]\n]\n":                   "| 0-1 1-2",
		"0-1\n1-2\n":                                  "| 0-1 1-2",
		"a->b\nb->c\n":                                "| a-b b-c",
		"[0, 1]\n[1, 2]\n":                            "| 0-1 1-2",
		"['a', 'b']\n['b', 'c']\n":                    "| a-b b-c",
		"node1,node2\nnode2,node3\n":                  "| node1-node2 node2-node3",
		"\"Room #a\",C#\nC#,\"New York\"\n":           "| Room #a-C# C#-New York",
		"a b {'weight': 2, 'x': {'weight': 5}}\n":     "| a-b*2",
		"a b {'x': {'y': {}, 'weight': 5}}\n":         "| a-b",
		"a b {'x': 'a, weight: 5', weight: 2}\n":      "| a-b*2",
		"source target {}\ntarget a {}\n":             "| source-target target-a",
		"source,target,weight,weight\na,b,2,3\n":      "| a-b*2",
		",0.5,1.5\n0.5,0.0,2.0\n1.5,2.0,0.0\n":        "0.5,1.5| 0.5-1.5*2",
		stampLines + "Room 1,Room 2\nRoom 2\n":        "Room 1,Room 2| Room 1-Room 2",
		stampLines + "New York\tSan Jose\nSan Jose\n": "New York,San Jose| New York-San Jose",
		stampLines + "(0, 0),(0, 1)\n(0, 1)\n":        "(0, 0),(0, 1)| (0, 0)-(0, 1)",
		stampLines + "source target\ntarget\n":        "source,target| source-target",
		"0: 1, 2\n1: 0\n2: 0\n3:\n":                   "0,1,2,3| 0-1 0-2",
	} {
		expect(t, sample{text: text}, want)
	}
}

// Each table gets a note on its second reading, and the keys give that reading without one.
func TestTablesWithTwoReadings(t *testing.T) {
	yes, no := Options{Header: new(true)}, Options{Header: new(false)}
	for _, c := range []struct {
		text, first, note string
		keys              Options
		second            string
	}{
		{"node1,node2\nAsh,Elm\nElm,Oak\n", "| Ash-Elm Elm-Oak", "e:1: this line is read as a header", no, "| node1-node2 Ash-Elm Elm-Oak"},
		{"tree,next\nAsh,Elm\n", "| tree-next Ash-Elm", "can be a header", yes, "| Ash-Elm"},
		{"u,v\nx,y\n", "| u-v x-y", "can be a header", yes, "| x-y"},
		{"source target\ntarget a\n", "| target-a", "a node below has one of its names", no, "| source-target target-a"},
		{"a b\nfrom to\nb c\n", "| b-c", "e:1: this is read as a title", no, "| a-b from-to b-c"},
		{"0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "0,1,2,3| 0-1 0-2*2 0-3*3 1-2 2-3", "can be names", yes, "1,2,3| 1-2 2-3"},
		{"a,b,c\n0,1,2\n0,0,1\n0,0,0\n", "a,b,c| a-b a-c*2 b-c", "can be a list of edges", Options{Format: matrix}, "a,b,c| a-b a-c*2 b-c"},
		{"(0, 1)\t2.5\n(1, 0)\t2.5\n", "| (0, 1)-2.5 (1, 0)-2.5", "an edge and its weight", Options{Format: edgeList}, "| (0, 1)-2.5 (1, 0)-2.5"},
		{"0,1\n1,2\n2,O\n", "| 0-1 1-2 2-O", `e:3: "O" is the only node that is no number`, Options{Format: edgeList}, "| 0-1 1-2 2-O"},
		{"# weight,source,target\n1,0,7\n", "| 1-0*7", "has them elsewhere", no, "| 1-0*7"},
		{"from,to,Weight (km)\na,b,2 km\n", "| a-b", "are not used", Options{Weight: "none"}, "| a-b"},
		{"u w v\nv\nw\n", "u,v,w| u-w u-v", "read as an adjacency list", Options{Format: adjacencyList}, "u,v,w| u-w u-v"},
		{stampLines + "0 1 2.5\n1 2 3\n", "| 0-1*2.5 1-2*3", "NetworkX starts", Options{Format: edgeList}, "| 0-1*2.5 1-2*3"},
		{"0,1\n2,3\n3,4\n", "| 0-1 2-3 3-4", "can be a header", Options{Header: new(true), NodesGiven: true}, "| 2-3 3-4"},
		{"3 2\n0 1\n1 2\n", "| 3-2 0-1 1-2", "can count the nodes", yes, "| 0-1 1-2"},
		{",2,3\n2,,5\n3,5,\n", "2,3| 2-3*5", "can be weights", no, "0,1,2| 0-1*2 0-2*3 1-2*5"},
		{"u,v,w\n0,1,9\n1,2,1\n", "| 0-1 1-2", "weight: w", Options{Weight: "w"}, "| 0-1*9 1-2"},
		{"0 1 {'cost': 9}\n", "| 0-1", "weight: cost", Options{Weight: "cost"}, "| 0-1*9"},
		{"0 1 2\n1 3\n2 3\n", "| 0-1*2 1-3 2-3", "can be a neighbour", Options{Format: adjacencyList}, "0,1,2,3| 0-1 0-2 1-3 2-3"},
		{"0 1 2\n1 2\n2 3\n3\n", "0,1,2,3| 0-1 0-2 1-2 2-3", "read as an adjacency list", Options{Format: adjacencyList}, "0,1,2,3| 0-1 0-2 1-2 2-3"},
		{"0 1 1217567877\n", "| 0-1*1.217567877e+09", "can be times", Options{Weight: "none"}, "| 0-1"},
		{"# FromNodeId\tToNodeId\tSign\n0\t1\t2\n", "| 0-1*2", `calls it "Sign"`, Options{Weight: "3"}, "| 0-1*2"},
		{"hub lab 1\nhub lab 2\n", "| hub-lab hub-lab*2", "e:2: the third field", Options{Weight: "3"}, "| hub-lab hub-lab*2"},
		{"0 17\n17 940\n", "| 0-17 17-940", "941 nodes, 938 of them without an edge; write format: snap", Options{Format: snap}, "0,17,940| 0-17 17-940"},
		{"0 1\n1 2\n2 1\n", "| 0-1 1-2 2-1", "e:3: an edge that is listed both ways", Options{Format: edgeList}, "| 0-1 1-2 2-1"},
		{"3 2\n2 1\n", "1,2,3| 3-2 2-1", "name_by: id", Options{NodesGiven: true}, "| 3-2 2-1"},
	} {
		expect(t, sample{text: c.text}, c.first, c.note)
		expect(t, sample{c.text, c.keys}, c.second)
	}
	expect(t, sample{"3 2\n5 70\n70 9\n", Options{Format: snap}}, "2,3,5,9,70| 3-2 5-70 70-9", "can count the nodes")
	expect(t, sample{text: "Ash,Elm\nELM,Ash\n"}, "| Ash-Elm ELM-Ash", `e:2: "Elm" and "ELM" are read as two nodes`)
	expect(t, sample{text: "Ash - Elm, 2\n"}, "| Ash - Elm-2", "is read as one name")
	expect(t, sample{text: "0 1 2\n1 0\n2 0\n"}, "| 0-1*2 1-0 2-0", "can be a neighbour", "both ways")
	expect(t, sample{text: ",source,target\nsource,0,1\ntarget,1,2\n"}, "| 0-1 1-2", "format: matrix")
	const small = "0,1,0\n1,0,1\n0,1,0\n"
	expect(t, sample{text: small}, "| 0-1*0 1-0 0-1*0", "a list of 3 edges, but can be an adjacency matrix of 3 nodes", "both ways")
	expect(t, sample{small, Options{Format: matrix}}, "0,1,2| 0-1 1-2")
	expect(t, sample{text: "Ash,Elm #backbone\n"}, "| Ash-Elm", "can be part of a name")
	expect(t, sample{text: "Room #1,Room #2\n"}, "| Room #1-Room #2", "the start of a comment")
	expect(t, sample{"7,9,-1,1289241911\n", Options{Weight: "none", Format: snap}}, "7,9| 7-9")
}

func TestANameThatCanBeOtherSyntaxIsNotedUnlessQuoted(t *testing.T) {
	for _, name := range []string{"// end", "% note", "a|b", "a->b", "b;c", "Site: A", "B:", "- a", "1. a", "<0", "NA", "nan"} {
		const above = "from,to\nAsh,Elm\nElm,"
		expect(t, sample{text: above + name}, "| Ash-Elm Elm-"+name, "e:3: "+strconv.Quote(name)+" is read as one name")
		expect(t, sample{text: above + strconv.Quote(name)}, "| Ash-Elm Elm-"+name)
	}
	expect(t, sample{text: "Site: A,Hub\nSite: B,Hub\n"}, "| Site: A-Hub Site: B-Hub", "is read as one name")
	expect(t, sample{text: "New York,Elm\nElm,New  York\n"}, "| New York-Elm Elm-New  York", "are read as two nodes")
	expect(t, sample{text: "a: b(2)\nb: a(2)\n"}, "a,b,b(2),a(2)| a-b(2) b-a(2)", "one with its weight")
	expect(t, sample{"0\t1 2\n1\t2\n", Options{Format: adjacencyList}}, "0,1,1 2,2| 0-1 2 1-2", "can be several")
}

func TestPublicCollectionsAreTakenAsTheyCome(t *testing.T) {
	expect(t, sample{text: "# FromNodeId\tToNodeId\n305\t17\n17\t305\n17\t17\n17\t940\n940\t17\n"},
		"17,305,940| 305-17 17-940", "names of 3 nodes", "e:3: an exchange has no direction", "e:4: left out 1 self-loop")
	expect(t, sample{text: "0 1\n1 0\n2 2\n"}, "0,1,2| 0-1", "counts once", "1 self-loop")
}

func TestWhatIsAmbiguousIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"0,1\n1,2,2,5\n":                        "e:2: this line has 4 fields",
		"0;1;1,500\n":                           "e:1: weight: \"1,500\" could have",
		"0;1;2,5\n1;2;1.500\n":                  "e:2: weight: \"1.500\" could have",
		"source,weight\na,2\n":                  "e:1: this header does not name both ends",
		"source,target\n":                       "lists no edge",
		"left,right\n0,1\n":                     "e:1: this line looks like a header",
		"3\n0 1\n1 2\n":                         "e:1: this line seems to count",
		"0 1\n2\n":                              "e:2: expected the two nodes",
		"0,1,1\n1,0,1\n1,1,0\n":                 "an adjacency matrix of 3 nodes, or a list of 3 edges",
		"hub lab 1 {}\nhub lab 2 {}\n":          "e:1: 3 words stand before the edge's attributes",
		"New York Boston\n":                     "a name with a space",
		"0 1\n1 - 2\n":                          `e:2: "-" would be the name`,
		"0,1\n[1, 2]\n":                         `e:2: "[1" would be the name`,
		"0 1 2,5\n1 2 1,5\n":                    `e:1: "0 1 2" would be the name`,
		"0,1,0,0\n1,0,NA,0\n0,1,0,1\n0,0,1,0\n": `e:2: expected a number, found "NA"`,
		"NA,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0\n": "e:1: the first row and column are neither",
		stampLines + "New York Oslo\nOslo\n":    `e:4: "York" has no line of its own`,
		"# nothing\n":                           "lists no edge",
		strings.Repeat("0 1\n", 11):             "limit of 10 edges",
	} {
		expectRefusal(t, sample{text: text}, want)
	}
}
