package compile

import (
	"fmt"
	"math"

	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
)

// Round figures for sizing a circuit before it is built.
const (
	// bytesPerOp covers an operation in the last program and in the circuit, with its operands.
	bytesPerOp = 200
	// opsPerBlock stands for a block's own record and its hint.
	opsPerBlock = 2
	opsPerCoin  = 4
	// opsPerGadget is a compact gadget, or a cswap in elementary gates.
	opsPerGadget = 16
	// nativeOpsPerOp is what lowering makes of an elementary gate, on average.
	nativeOpsPerOp = 2
)

// checkSize refuses a job whose circuit would not fit in memory. It leaves out
// the moves on a device, which are counted once they are known.
func (j *job) checkSize() error {
	perSwap := 1.0
	if !j.literal() {
		perSwap = opsPerGadget
	}
	ops := 0.0
	for i, step := range j.steps {
		ops += opsPerBlock + stepOps(step, perSwap*float64(j.layout.Width))
		if len(step.Moves) > 1 && j.protocol.Schedule.Kind == schedule.Synchronous && j.protocol.OnlyPermutes() {
			ops *= float64(len(j.steps) - i) // they are all alike, and each is large
			break
		}
	}
	if !j.Bare {
		ops += j.layout.FrameOps(j.protocol)
	}
	if j.Device != nil {
		ops *= nativeOpsPerOp
	}
	return requireOps(ops)
}

func stepOps(step schedule.Step, perSwap float64) float64 {
	if step.Kind == schedule.OneNode {
		return opsPerGadget
	}
	ops := 0.0
	for _, move := range step.Moves {
		ops += opsPerCoin + float64(len(move.From)-1)*perSwap
	}
	return ops
}

func requireOps(ops float64) error {
	what := fmt.Sprintf("a circuit of about %.3g operations", math.Round(ops))
	return memory.Require(ops*bytesPerOp, what, "take fewer steps or nodes; ideal and plan need no circuit")
}
