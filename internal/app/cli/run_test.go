package cli

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density"
	"github.com/qgossip/qgossip/circuit"
)

// breaking drops a circuit's first controlled SWAP before it runs it.
type breaking struct{ backend.Engine }

func (b breaking) Run(ctx context.Context, job backend.Job) (*backend.Result, error) {
	broken := *job.Circuit
	at := slices.IndexFunc(broken.Ops, func(op circuit.Op) bool { return op.Gate == circuit.CSwap })
	broken.Ops = slices.Delete(slices.Clone(broken.Ops), at, at+1)
	job.Circuit = &broken
	return b.Engine.Run(ctx, job)
}

func TestRunExitsWithOneOnABrokenCircuit(t *testing.T) {
	var stdout, stderr strings.Builder
	status := execute(t.Context(), []string{"run", "../../../configs/paper-figure.yaml"}, &stdout, &stderr, []backend.Engine{breaking{density.New()}})
	if status != 1 || !strings.Contains(stdout.String(), "DISAGREES") {
		t.Errorf("exit status %d:\n%s%s", status, &stdout, &stderr)
	}
}

func TestAnInterruptIsNotBadInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stdout, stderr strings.Builder
	if status := execute(ctx, []string{"run", "../../../configs/ring.yaml"}, &stdout, &stderr, nil); status != interrupted || stdout.Len() > 0 {
		t.Errorf("exit status %d:\n%s%s", status, &stdout, &stderr)
	}
}
