package density

import (
	"errors"
	"fmt"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/state"
)

// maxOutcomeBits bounds the reported qubits or bits that the circuit touches.
// Nearly all of so many would have to be certain for the distribution to fit.
const maxOutcomeBits = 64

const fewerOutcomes = "report fewer qubits with --keep, or sample with --shots and without --backend"

// checkResult refuses a job whose result alone is too large, before any gate is fused.
func checkResult(job backend.Job, request *backend.Request) error {
	if job.State {
		kept := len(request.Keep)
		return require(job, state.Bytes(kept, 2), fmt.Sprintf("the density matrix of %d qubits", kept))
	}
	if len(request.Keep)+len(request.Bits) <= maxOutcomeBits {
		return nil
	}
	if touched := touchedOutcomes(request); touched > maxOutcomeBits {
		return memory.Require(math.Ldexp(8, touched), fmt.Sprintf("the joint distribution of %d bits", touched), fewerOutcomes)
	}
	return nil
}

func touchedOutcomes(request *backend.Request) int {
	untouched, reported := map[int]bool{}, request.Bits
	if request.OfQubits {
		reported = request.Keep
	}
	for _, number := range reported {
		untouched[number] = true
	}
	for i := 0; i < len(request.Ops) && len(untouched) > 0; i++ {
		if op := &request.Ops[i]; request.OfQubits {
			for _, q := range op.Qubits {
				delete(untouched, q)
			}
		} else if op.Gate == circuit.Measure || op.Gate == circuit.BitFlip {
			delete(untouched, op.Bit)
		}
	}
	return len(reported) - len(untouched)
}

// checkMemory refuses a planned job unless its state and its table of outcomes fit.
func (w *work) checkMemory(job backend.Job) error {
	numbers, table := w.plan.Bytes(job.Threads), w.tableBytes(job.Shots)
	if table > numbers {
		return memory.Require(numbers+table, fmt.Sprintf("the joint distribution of %d bits", len(w.open)), fewerOutcomes)
	}
	return require(job, numbers+table, describe(w.plan.Axes))
}

// require returns a *memory.TooLarge, with advice, unless a state of need bytes fits.
func require(job backend.Job, need float64, what string) error {
	err := memory.Require(need, what, "")
	if refusal, ok := errors.AsType[*memory.TooLarge](err); ok {
		advice := "keep fewer, or sample with --shots and without --backend"
		if job.Shots > 0 {
			advice = "without --backend, shots can be drawn from twice as many or more"
		}
		refusal.Instead = fmt.Sprintf("%d live qubits would fit; %s", int(math.Log2(max(8, refusal.Have)/8))/2, advice)
	}
	return err
}

// describe names a state with the given number of index bits.
func describe(axes int) string {
	if axes%2 == 1 {
		return fmt.Sprintf("the density matrix, at its peak the size of %d live qubits and a classical bit,", axes/2)
	}
	return fmt.Sprintf("the density matrix, at its peak the size of %d live qubits,", axes/2)
}
