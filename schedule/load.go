package schedule

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/text/graphfile"
	"github.com/qgossip/qgossip/internal/text/textfile"
	"github.com/qgossip/qgossip/internal/text/yamldoc"
)

// formatVersion is the newest version of the protocol file.
const formatVersion = 1

// The keys of each mapping. A test holds the JSON Schema to them.
var (
	protocolKeys     = []string{"version", "network", "initial", "schedule", "local", "observable"}
	networkKeys      = append([]string{"nodes", "topology", "rows", "cols", "edges", "neighborhoods", "dimension"}, fileKeys...)
	edgeKeys         = []string{"nodes", "weight", "alpha"}
	neighborhoodKeys = []string{"nodes", "permutations", "weight"}
	scheduleKeys     = []string{"kind", "alpha", "steps", "rounds", "until", "seed", "order", "sequence", "time"}
	initialKeys      = []string{"amplitudes", "qasm", "default", "nodes"}
	localKeys        = []string{"nodes", "reset", "rotate", "measure", "p", "angle", "rate"}

	kinds = []string{string(Cyclic), string(Random), string(Matching), string(Synchronous), string(Explicit), string(Continuous)}
)

// Load reads a protocol file; the path "-" is standard input.
func Load(path string) (*Protocol, error) {
	text, err := textfile.Read(path, yamldoc.MaxBytes)
	if err != nil {
		return nil, err
	}
	return Parse(textfile.Name(path), text)
}

// Parse reads the text of a protocol file. The name is for messages, and files
// that the protocol refers to are looked for beside it.
func Parse(name, text string) (*Protocol, error) {
	return ParseWith(name, text, graphfile.ReadText)
}

// ParseWith is Parse for a protocol that is not kept in files: if it names an edge
// list, edgeList gives the text for that path.
func ParseWith(name, text string, edgeList func(path string) (string, error)) (*Protocol, error) {
	return decode(name, text, decoder{graph: graphfile.From(edgeList)})
}

func decode(name, text string, d decoder) (*Protocol, error) {
	doc, err := yamldoc.Parse(name, quoteKets(text))
	if err != nil {
		return nil, err
	}
	doc.CheckVersion(formatVersion)
	top := doc.Root().Map(protocolKeys...)
	d.dir, d.p = filepath.Dir(name), &Protocol{}
	d.network(top.Need("network", "add, for example, network: {nodes: 4, topology: path}"))
	if doc.Err() == nil {
		d.initial(top.Need("initial", `add, for example, initial: "10"`))
		d.schedule(top.Get("schedule"))
		d.localOperations(top.Get("local"))
		d.length.Check(d.p.checkLength())
		d.observable(top.Get("observable"))
	}
	if doc.Err() != nil {
		return nil, cmp.Or(d.likelyCause, doc.Err())
	}
	// The edges are small, but every use of them makes steps, graphs and tables.
	const bytesPerEdge = 800
	edges := len(d.p.Network.Edges)
	if err := memory.Require(bytesPerEdge*float64(edges), fmt.Sprintf("a network of %d edges", edges), ""); err != nil {
		return nil, err
	}
	return d.p, nil
}

// decoder fills a protocol from its document, which keeps the first error.
type decoder struct {
	dir    string
	p      *Protocol
	labels labels
	length yamldoc.Node // where the schedule's length is given
	graph  graphfile.Source
	// lettersOnly reads the initial ket as release 0.1.0 did.
	lettersOnly bool
	// likelyCause is a slip that is valid by itself, and explains any error after it.
	likelyCause error
}

// path resolves a file name against the protocol's folder. Backslashes count as
// separators, so that a protocol written on Windows works everywhere.
func (d *decoder) path(n yamldoc.Node) string {
	path := filepath.FromSlash(strings.ReplaceAll(n.Text(), `\`, "/"))
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(d.dir, path)
}
