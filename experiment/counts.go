package experiment

import (
	"context"

	"github.com/qgossip/qgossip/experiment/internal/results"
	"github.com/qgossip/qgossip/schedule"
)

// Counts are the shots in a device's result.
type Counts struct {
	// Counts has the nodes' bits, node 0 leftmost, as verify.Check and CheckCounts take them.
	Counts map[string]int
	Shots  int
	// Format names the kind of file, and BitOrder says where bit 0 was taken to stand.
	Format, BitOrder string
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
	return &Counts{read.Counts, read.Shots, read.Format, read.Order, Origin(read.Origin), read.Notes}, nil
}

func loadCounts(_ context.Context, p *schedule.Protocol, file CountsFile, _ Options) (*results.Result, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return results.Load(file.Path, results.Options{Bits: dataCount(p), Circuit: file.Circuit, Order: file.BitOrder, Shots: file.Shots})
}
