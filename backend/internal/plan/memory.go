package plan

import (
	"fmt"
	"unsafe"

	"github.com/qgossip/qgossip/internal/sys/memory"
)

// A plan's size is known only once it is built, so the planner counts what it keeps
// and asks from time to time for room to go on.
const (
	// nodeBytes covers an operation's node, its lines and its places in their lists.
	nodeBytes = 256
	// bytesBetweenChecks is how much a plan may grow before it asks again.
	bytesBetweenChecks = 32 << 20
	// headroom covers that growth and the steps in which Go's heap grows.
	headroom = 192 << 20
)

// bytes returns about the memory that the step holds.
func (s *Step) bytes() int {
	const entryBytes, listBytes = 16, 96
	total := int(unsafe.Sizeof(*s)) + listBytes
	for _, c := range s.Cases {
		for i := range c.Outcomes {
			o := &c.Outcomes[i]
			total += int(unsafe.Sizeof(*o)) + entryBytes*(len(o.Matrix.Data)+len(o.Effect.Data)) + int(unsafe.Sizeof(Route{}))*len(o.Local)
		}
	}
	return total
}

// checkMemory refuses to go on with a plan that could outgrow the memory before the next check.
func (p *planner) checkMemory() error {
	if p.held < p.checked+bytesBetweenChecks {
		return nil
	}
	p.checked = p.held
	return requireMemory(p.held, p.operations)
}

// requireMemory asks for so many bytes and some headroom, unless they are few. Garbage
// and the copy of a growing list take about as much again as a plan already holds.
func requireMemory(bytes, operations int) error {
	if bytes < bytesBetweenChecks {
		return nil
	}
	return memory.Require(float64(bytes+headroom), fmt.Sprintf("planning %d operations", operations), "take a shorter circuit")
}
