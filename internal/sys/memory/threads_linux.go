package memory

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// LimitThreads keeps the process's threads within a quarter of the address space
// that ulimit leaves. The C library reserves a stack and a heap for each.
func LimitThreads() {
	const each = (8 + 64) << 20
	if fit := roomUnder(unix.RLIMIT_AS, "VmSize:") / 4 / each; fit < float64(runtime.GOMAXPROCS(0)) {
		runtime.GOMAXPROCS(max(1, int(fit)))
	}
}
