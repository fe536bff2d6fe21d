//go:build !amd64 || purego

package statevector

import "github.com/qgossip/qgossip/backend/internal/ket"

func lanesOf(ket.Gate) []float64 { return nil }

func (k *kernel) applyVectorised([]complex128) bool { return false }
