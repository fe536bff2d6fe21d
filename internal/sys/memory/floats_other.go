//go:build !linux

package memory

func adviseHugePages([]float64) {}
