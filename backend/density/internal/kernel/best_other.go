//go:build !amd64 || purego

package kernel

func assembled() []Kernels { return nil }
