package memory

import "sync/atomic"

// overhead is how many times its largest request a job may hold at once: its
// other states, and garbage that is not collected yet.
const overhead = 4

// sharing is a division of the memory among jobs that run side by side.
type sharing struct {
	total, each float64
	crowded     func(jobs int)
}

var shared atomic.Pointer[sharing]

// Jobs returns how many jobs fit side by side if each asks for need bytes. It is at least 1.
func Jobs(need float64) int { return jobsIn(available(), need) }

func jobsIn(total, need float64) int {
	const plenty = 1 << 20
	return int(max(1, min(plenty, total/overhead/max(need, alwaysFits))))
}

// Share divides the memory among jobs that run side by side, until end is called.
// A job cannot see what the others are about to allocate, so each is held to its
// share. When Require refuses what a job could have had alone, it first calls
// crowded with the number of such jobs that fit, which is less than jobs. A
// process has one division at a time.
func Share(jobs int, crowded func(jobs int)) (end func()) {
	if jobs > 1 {
		total := available()
		shared.Store(&sharing{total: total, each: total / overhead / float64(jobs), crowded: func(fit int) { crowded(min(fit, jobs-1)) }})
	}
	return func() { shared.Store(nil) }
}
