package reading

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// Trim blanks what a measuring circuit does on the side: its other final measurements, and
// whatever follows a result. Only operations that cannot reach a result are taken, so the
// bits keep their distribution for every input. So they do when a measurement goes that
// nothing reads and a result repeats. The others keep their positions.
func Trim(claim *ledger.Claim) {
	c := claim.Circuit
	needed, idle := make([]bool, claim.Wires()), make([]bool, len(c.Ops))
	takesResult, awaited := make([]bool, len(c.Ops)), map[int]bool{}
	for _, w := range claim.Results {
		needed[w], awaited[w-c.Qubits] = true, true
	}
	// repeated marks the measurements that may go, and isRead the qubits whose next operation takes a result.
	repeated, isRead := make([]bool, len(c.Ops)), make([]bool, c.Qubits)
	// Where nodes are measured as a step, the first measurement may be that step.
	mayRepeat := claim.Protocol.OnlyPermutes()
	var wires []int
	for position := range slices.Backward(c.Ops) {
		op := &c.Ops[position]
		wires = claim.WiresOf(wires[:0], position)
		written := wires[:max(0, len(wires)-len(op.If.Reads()))]
		if idle[position] = !slices.ContainsFunc(written, func(w int) bool { return needed[w] }); idle[position] {
			continue
		}
		if repeated[position] = mayRepeat && op.Gate == circuit.Measure && isRead[op.Qubits[0]] && !needed[c.Qubits+op.Bit]; repeated[position] {
			continue
		}
		takesResult[position] = op.Gate == circuit.Measure && awaited[op.Bit]
		for _, q := range op.Qubits {
			isRead[q] = takesResult[position] && op.If == nil
		}
		if takesResult[position] {
			delete(awaited, op.Bit)
		}
		for _, w := range wires {
			needed[w] = true
		}
		if w := claim.Overwrites(position); w >= 0 {
			needed[w] = false
		}
	}
	final, past := c.FinalMeasurements(), make([]bool, claim.Wires())
	for position := range c.Ops {
		op := &c.Ops[position]
		wires = claim.WiresOf(wires[:0], position)
		aside := idle[position] && (has(final, position) || slices.ContainsFunc(wires, func(w int) bool { return past[w] }))
		for _, w := range wires {
			past[w] = takesResult[position] || aside
		}
		if !aside && !repeated[position] {
			continue
		}
		if claim.Circuit == c {
			trimmed := *c
			trimmed.Ops = slices.Clone(c.Ops)
			claim.Circuit = &trimmed
		}
		claim.Circuit.Ops[position] = circuit.Op{Gate: circuit.Barrier, Qubits: op.Qubits, Line: op.Line}
	}
}
