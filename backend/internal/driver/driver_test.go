package driver

import (
	"context"
	"testing"

	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/internal/enginetest"
)

// oneByOne is the plainest machine.
func oneByOne(_ context.Context, _ int, gates []ket.Gate, vectors ...[]complex128) error {
	for _, v := range vectors {
		for _, g := range gates {
			g.Apply(v)
		}
	}
	return nil
}

func TestLiteralConformance(t *testing.T) {
	enginetest.Run(t, New(Config{Name: "literal", Apply: oneByOne, Literal: true, MaxExactWork: 1e11}))
}
