package statevector

import (
	"testing"

	"github.com/qgossip/qgossip/backend/enginetest"
)

func TestConformance(t *testing.T) { enginetest.Run(t, New()) }
