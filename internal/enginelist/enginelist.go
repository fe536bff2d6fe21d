// Package enginelist is the one place outside their own packages that names the engines.
package enginelist

import (
	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density"
	"github.com/qgossip/qgossip/backend/pauli"
	"github.com/qgossip/qgossip/backend/statevector"
)

// BuiltIn lists the engines of every binary. The exact ones come first, and so win ties.
func BuiltIn() []backend.Engine {
	return []backend.Engine{density.New(), statevector.New(), pauli.New()}
}

// Separate names the engines that are modules of their own, each with its binary.
func Separate() []string { return []string{"itsubaki"} }

// ForProofs returns the engine whose work and rounding package verify allows for.
func ForProofs() backend.Engine { return density.New() }
