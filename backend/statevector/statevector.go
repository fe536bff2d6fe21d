// Package statevector is the engine that works on pure states.
//
// With shots it samples trajectories, and takes 16·2ⁿ bytes for n live qubits, or far less
// where a trajectory stays a product of small or weakly entangled clusters.
// Without, it is exact: it carries an ensemble of at most 2ⁿ pure states for each
// value of the classical bits, which suits small circuits, and large ones that
// stay nearly pure. It follows the conventions of package backend.
package statevector

import (
	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/driver"
)

// maxExactWork is about an hour's complex multiplications.
const maxExactWork = 3.6e12

// New returns the engine. It may run several jobs at once.
func New() backend.Engine {
	return driver.New(driver.Config{Name: "statevector", Apply: apply, MaxExactWork: maxExactWork})
}
