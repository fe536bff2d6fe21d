package statevector

import (
	"testing"

	"github.com/qgossip/qgossip/internal/enginetest"
)

func TestConformance(t *testing.T) { enginetest.Run(t, New()) }
