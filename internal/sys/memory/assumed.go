//go:build !linux

package memory

// assumed stands in where the system does not say how much memory it has.
const assumed = 4 << 30
