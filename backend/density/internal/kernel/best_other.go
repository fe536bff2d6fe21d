//go:build !amd64 || purego

package kernel

// Best returns the fastest implementation that this processor runs.
func Best() Kernels { return Plain }
