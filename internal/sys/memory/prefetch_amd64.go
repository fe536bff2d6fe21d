//go:build !purego

package memory

// Prefetch asks the processor to bring the numbers into its second-level cache, and does not wait for them.
//
//go:noescape
func Prefetch(data []float64)
