//go:build !linux

package memory

// LimitThreads does nothing where no limit on the address space is read.
func LimitThreads() {}
