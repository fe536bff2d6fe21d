package memory

import "golang.org/x/sys/unix"

// available takes three quarters of the installed memory: macOS compresses and
// evicts pages on demand, so its count of free pages says little.
func available() float64 {
	installed, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return assumed
	}
	return 0.75 * float64(installed)
}
