package verify

import (
	"context"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/reading"
)

// NodeBits returns the classical bit that receives each datum, as Prove reads the circuit.
// It proves nothing unless there are several readings to choose from, and is an error if
// the circuit does not measure the nodes or does not show which bits have them.
func NodeBits(ctx context.Context, p *schedule.Protocol, c *circuit.Circuit, o Options) ([]int, error) {
	in, err := newInquiry(p, c, o)
	if err != nil {
		return nil, err
	}
	readings := slices.DeleteFunc(in.Readings(), func(r reading.Reading) bool { return r.Bits == nil })
	if len(readings) == 0 {
		return nil, errUnmeasured(p)
	}
	chosen := readings[0]
	// Two registers may each have a final result for every node, and their names settle nothing.
	hasRival := slices.ContainsFunc(readings, func(r reading.Reading) bool {
		return !r.Guess && !slices.Contains(chosen.Bits, r.Bits[0])
	})
	if chosen.BitsOpen || slices.ContainsFunc(readings, func(r reading.Reading) bool { return !slices.Equal(r.Bits, chosen.Bits) }) {
		if err := in.tryReadings(ctx, reading.Guesses(readings)); err != nil {
			return nil, err
		}
		if in.proved != nil {
			return in.proved.reading.Bits, nil
		}
	}
	switch {
	case !in.Writes(chosen.Bits):
		return nil, errUnmeasured(p)
	case chosen.BitsOpen, hasRival:
		return nil, &diag.Error{Msg: "the circuit measures more bits than the nodes take, and does not show which are theirs", Hint: "name them with --bits"}
	}
	return chosen.Bits, nil
}

func errUnmeasured(p *schedule.Protocol) error {
	return &diag.Error{
		Msg:  fmt.Sprintf("the circuit does not measure the %d bits that the nodes take", p.Network.Nodes*p.Network.Width()),
		Hint: "it must be this protocol's circuit, compiled without --bare",
	}
}
