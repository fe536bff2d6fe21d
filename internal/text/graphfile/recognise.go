package graphfile

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
)

// preamble is what may stand before a format's mark: empty lines and comments.
const preamble = `\A(?:\s*(?:#|%|//).*\n)*\s*`

// signature tells a format by the start of its text, or else by the end of the file's name.
type signature struct {
	format     string
	start      *regexp.Regexp
	extensions []string
}

func marked(format, start string, extensions ...string) signature {
	return signature{format, regexp.MustCompile(start), extensions}
}

var readFormats = []signature{
	marked(matrixMarket, `(?i)\A\s*%%? ?MatrixMarket`),
	marked(graphML, `(?s)\A\s*(<[?!].*)?<(\w+:)?graphml[\s>]`),
	marked(gexf, `(?s)\A\s*(<[?!].*)?<(\w+:)?gexf[\s>]`),
	marked(gml, preamble+`(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+)*graph\s*(?:#.*\s*)*\[`),
	marked(nodeLink, preamble+`\{\s*(["}]|'\w+':)`),
	{format: adjacencyList, extensions: []string{".adjlist", ".multiline_adjlist"}},
}

var otherFormats = []signature{
	marked("Graphviz's DOT", `(?is)`+strings.ReplaceAll(preamble, ".*", `[^\n]*`)+`(/\*.*?\*/\s*)?(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{`),
	marked("Pajek's format", `(?i)`+preamble+`\*(vertices|network)\b`),
	marked("a DIMACS graph", `\A(c( .*)?\n|\n)*p +[a-z]+ +\d+ +\d+`),
	marked("LEDA's format", preamble+`LEDA\.GRAPH`),
	marked("graph6 or sparse6", `\A>>(di)?(graph|sparse)6<<`, ".g6", ".s6", ".d6", ".graph6", ".sparse6"),
	marked("GUESS's GDF", `(?i)\A\s*nodedef>`),
	marked("UCINET's DL", `(?i)\A\s*dl[\s,]+n[rc]?\s*=`),
	marked("Netdraw's VNA", `(?i)\A\s*\*(node|tie) (data|properties)`),
	marked("Tulip's TLP", `\A\s*\(tlp\s`),
	marked("XGMML", `(?s)\A\s*<.*XGMML`),
	marked("XML that is neither GraphML nor GEXF", `\A\s*<(\?xml|!DOCTYPE|!--|html|svg|graph\s)`),
	marked("a Harwell-Boeing or Rutherford-Boeing matrix", `(?i)\A.*\n[ \d]+\n[rcpi][suhzr][ae] [ \d]+\n *\(`),
	marked("a Git LFS pointer in place of the file", `\Aversion https://git-lfs`),
	marked("a YAML document", preamble+`(---\s+)?(network|nodes|edges):\s`),
	{format: "Cytoscape's SIF", extensions: []string{".sif"}},
	{format: "the LGL format", extensions: []string{".lgl"}},
	{format: "METIS's format", extensions: []string{".metis"}},
	{format: "the Trivial Graph Format", extensions: []string{".tgf"}},
}

// recognise returns the format that a file is marked as, or "" for a table, whose shape must tell.
func recognise(path, text string) (string, error) {
	const reach = 1 << 14
	start := text[:min(len(text), reach)]
	name := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".bz2")
	for _, fits := range []func(signature) bool{
		func(s signature) bool { return s.start != nil && s.start.MatchString(start) },
		func(s signature) bool { return slices.Contains(s.extensions, filepath.Ext(name)) },
	} {
		if i := slices.IndexFunc(readFormats, fits); i >= 0 {
			return readFormats[i].format, nil
		}
		if i := slices.IndexFunc(otherFormats, fits); i >= 0 {
			return "", notRead(otherFormats[i].format)
		}
	}
	return "", nil
}

func notRead(format string) error {
	return diag.Hinted("save the network as GraphML, GML, GEXF or an edge list; if it is one, name it with the key format", "this is %s, which is not read", format)
}
