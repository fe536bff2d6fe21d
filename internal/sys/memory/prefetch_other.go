//go:build !amd64 || purego

package memory

// Prefetch is a hint that the numbers will soon be read. It does nothing here.
func Prefetch([]float64) {}
