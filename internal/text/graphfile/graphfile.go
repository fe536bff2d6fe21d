// Package graphfile reads a network from the files that NetworkX, SciPy, Gephi, R,
// spreadsheets and public collections write.
//
// The content decides the format. Where two readings of a file fit, it is refused
// or gets a note that names both, and one of the Options settles it.
//
// XML, JSON and CSV are split by the standard library. Of these formats gonum has only
// GEXF 1.2, which it knows by that version's namespace and reads without line numbers.
package graphfile

import (
	"fmt"

	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

// The formats, as a protocol names them.
const (
	edgeList      = "edge-list"
	snap          = "snap"
	adjacencyList = "adjacency-list"
	matrix        = "matrix"
	matrixMarket  = "matrix-market"
	graphML       = "graphml"
	gml           = "gml"
	gexf          = "gexf"
	nodeLink      = "node-link"
)

// Formats lists the values of Options.Format.
var Formats = []string{edgeList, snap, adjacencyList, matrix, matrixMarket, graphML, gml, gexf, nodeLink}

// maxDepth bounds the nesting of XML and GML. Drawing programs reach about 15.
const maxDepth = 100

// Options are what a protocol says about its file. The zero value of each leaves it to the file.
type Options struct {
	Format string
	// Header says whether the first line of a table is other than data.
	Header *bool
	// Weight is the name of an attribute or a column, a column's number from 1, or "none".
	Weight string
	// NameBy is "id", or the attribute that names the nodes.
	NameBy string
	// NodesGiven says that the protocol lists or counts the nodes itself.
	NodesGiven bool

	MaxNodes, MaxEdges int
}

// Graph is a file as it was read. Sweeps and studies keep it, so its JSON names are a stored format.
type Graph struct {
	// Nodes has the names in order. It is empty if the edges alone give the nodes.
	Nodes []string `json:"nodes,omitempty"`
	// Unnamed says that Nodes are only the positions 0, 1, … of a matrix's rows.
	Unnamed bool   `json:"unnamed,omitempty"`
	Edges   []Edge `json:"edges"`
	Notes   []Note `json:"notes,omitempty"`
}

// Edge joins two nodes, given by name or number.
type Edge struct {
	Line   int       `json:"line,omitempty"`
	Ends   [2]string `json:"ends"`
	Weight float64   `json:"weight"`
	Alpha  *float64  `json:"alpha,omitempty"`
}

// Note is a warning about a line, or with Line 0 about the whole file.
type Note struct {
	Line int    `json:"line,omitempty"`
	Text string `json:"text"`
}

// In words the note for the file at path.
func (n Note) In(path string) string {
	return (&diag.Error{File: path, Line: n.Line, Msg: n.Text}).Headline()
}

// Source gives the graph of the file that a protocol names.
type Source func(path string, o Options) (*Graph, error)

// From returns the source that parses what read gives for a path.
func From(read func(path string) (string, error)) Source {
	return func(path string, o Options) (*Graph, error) {
		text, err := read(path)
		if err != nil {
			return nil, err
		}
		return Parse(path, text, o)
	}
}

// Parse reads the text of the file at path.
func Parse(path, text string, o Options) (*Graph, error) {
	const bytesPerByte = 20 // a table of single digits takes the most
	if err := memory.Require(bytesPerByte*float64(len(text)), "reading "+path, ""); err != nil {
		return nil, err
	}
	b := &builder{Options: o}
	err := b.read(path, text)
	if err == nil {
		err = b.finish()
	}
	if err != nil {
		return nil, At(path, 0, err)
	}
	return &b.graph, nil
}

func (b *builder) read(path, text string) (err error) {
	if b.Format == "" {
		if b.Format, err = recognise(path, text); err != nil {
			return err
		}
	}
	read, isDocument := map[string]func(string) error{
		matrixMarket: b.readMatrixMarket, graphML: b.readGraphML, gml: b.readGML, gexf: b.readGEXF, nodeLink: b.readNodeLink,
	}[b.Format]
	switch {
	case !isDocument:
		return b.readTable(text)
	case b.Header != nil:
		return diag.Hinted("remove the key header", "a %s file has no header line", b.Format)
	}
	return read(text)
}

// At places an error, which may be nil, in a file, and on a line unless it has one.
func At(path string, line int, err error) error {
	if err == nil {
		return nil
	}
	placed := fault.Of(err)
	if placed.File = path; placed.Line == 0 {
		placed.Line = line
	}
	return placed
}

// failAt refuses a line. The hint may be empty.
func failAt(line int, hint, format string, args ...any) error {
	return &diag.Error{Line: line, Msg: fmt.Sprintf(format, args...), Hint: hint}
}
