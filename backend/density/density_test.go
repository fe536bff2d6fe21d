package density

import (
	"testing"

	"github.com/qgossip/qgossip/backend/density/internal/kernel"
	"github.com/qgossip/qgossip/backend/density/internal/sweep"
	"github.com/qgossip/qgossip/internal/enginetest"
)

// tiny makes small circuits take many tiles and passes.
var tiny = sweep.Shape{Tile: 7, Run: 3, Vector: 5}

func TestConformance(t *testing.T) { enginetest.Run(t, New()) }

func TestConformanceOfPlainKernelsOnTinyTiles(t *testing.T) {
	enginetest.Run(t, engine{kernel.Plain, tiny})
}
