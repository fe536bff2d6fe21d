package experiment

import (
	"context"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/experiment/internal/results"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// Counts are the shots in a device's result.
type Counts struct {
	// Counts has the nodes' bits, node 0 leftmost, as verify.Check and CheckCounts take them.
	Counts map[string]int
	Shots  int
	// Format names the kind of file, and BitOrder says where bit 0 was taken to stand.
	Format, BitOrder string
	// Altered says that the counts were rounded from probabilities, or that some shots were
	// left out. They are then not raw, as verify.DetectEntanglement wants them.
	Altered bool
	// Origin is what the result says of the circuit that made it.
	Origin Origin
	// Notes say what was assumed or left out.
	Notes []string
}

// Origin is what a result says of its circuit. What the format does not hold is left empty.
type Origin struct {
	// Name is the circuit's name. Qiskit makes one up for a circuit that has none.
	Name string
	// Program is the OpenQASM that ran.
	Program string
	// Qubits lists the qubits that were measured.
	Qubits []int
	// Width is the number of bits in an outcome, or in the registers that were read
	// where the file keeps them apart. Outcomes written as numbers have no width.
	Width int
}

// ReadCounts reads a device's result, in any format of docs/reference/counts.md, and
// picks out the nodes' bits as Check does. With file.Circuit, it refuses a result whose
// width or measured qubits are not that circuit's.
func ReadCounts(ctx context.Context, p *schedule.Protocol, file CountsFile, o Options) (*Counts, error) {
	read, err := loadCounts(ctx, p, file, o)
	if err != nil {
		return nil, err
	}
	return &Counts{read.Counts, read.Shots, read.Format, read.Order, read.Altered, Origin(read.Origin), read.Notes}, nil
}

func loadCounts(ctx context.Context, p *schedule.Protocol, file CountsFile, o Options) (*results.Result, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	data, distinct := dataCount(p), slices.Compact(slices.Sorted(slices.Values(o.Bits)))
	if o.Bits != nil && (len(o.Bits) != data || len(distinct) != data || distinct[0] < 0) {
		return nil, fmt.Errorf("the bits must be %d different ones, one for each of the nodes' qubits", data)
	}
	locate := func(c *circuit.Circuit) ([]int, error) {
		p, initial, err := resolveWithState(ctx, p, o)
		if err != nil {
			return nil, err
		}
		return verify.NodeBits(ctx, p, c, verify.Options{Bits: o.Bits, Initial: initial, Threads: o.Threads})
	}
	read, err := results.Load(file.Path, results.Options{
		Bits: data, Circuit: file.Circuit, Locate: locate, NodeBits: o.Bits, Order: file.BitOrder, Shots: file.Shots,
	})
	if err == nil && read.Circuit != nil && !slices.Equal(read.Bits, number.UpTo(data)) {
		read.Notes = append(read.Notes, "the nodes were read from the circuit's bits "+number.Ranges(read.Bits, ".."))
	}
	return read, err
}
