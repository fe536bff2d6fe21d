// Package frozen holds what a stored protocol needs beside its text, so that no later release reads it in another way.
package frozen

import "github.com/qgossip/qgossip/internal/text/graphfile"

// Reading is how a protocol was read. Its JSON names are a stored format.
type Reading struct {
	// Graph is the network's file, or nil.
	*graphfile.Graph
	// LettersOnly says that every sign and digit of the initial ket is one node's
	// letter, even in |0> + |1> or 10, 0, as it was in release 0.1.0.
	LettersOnly bool `json:"letters_only,omitempty"`
}
