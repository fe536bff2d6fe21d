// Package route places a logical program on a device.
//
// The search speaks of tokens and holes. A token is a quantum state that must be
// kept: a datum, or a block's scratch wire while it is in use. Every other qubit
// is a hole, clean if it is known to be in 0 and dirty otherwise. A hop trades
// the contents of two linked qubits. A plan is a list of such actions, which a
// boardEditor tries on a board and the emitter turns into gates.
//
// Costs are in two-qubit gates. Expected error counts too, with a small weight,
// so that it decides among plans with about as many gates. Where the nodes are
// measured, so does the error of the worst of them. The effort spent
// follows from the size of the job alone, never from the clock or the threads.
package route

import (
	"cmp"
	"context"

	"github.com/qgossip/qgossip/compile/internal/gadget"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/device"
)

// Options say where and how to place a program.
type Options struct {
	Device *device.Device
	// Gadget does each exchange. The default is gadget.Compact.
	Gadget gadget.Kind
	// Mixture is that of gadget.Fredkin. The default is gadget.Measure.
	Mixture gadget.Mixture
	// Fresh forbids resets, so that each ancilla takes a qubit of its own. A device
	// without reset implies it.
	Fresh bool
	// Avoid lists qubits not to use. Inputs, when not nil, has the qubit on which each
	// datum starts: all different, live and not avoided.
	Avoid, Inputs []int
	Seed          uint64
	Threads       int
}

// Place returns the program on the device's qubits. Its operations are one-qubit
// gates, measurements, resets, and CX and CZ on live links in either direction.
// Blocks of the result may share their operations.
//
// The operations of p must take one or two qubits. Place does not ask whether the
// device can measure or branch in mid-circuit. The error is a *fault.RoomError if the
// program needs more qubits than the device has.
func Place(ctx context.Context, p *program.Program, o Options) (*program.Program, error) {
	o.Gadget, o.Mixture = cmp.Or(o.Gadget, gadget.Compact), cmp.Or(o.Mixture, gadget.Measure)
	o.Fresh = o.Fresh || o.Device.Reset == device.NoReset
	j, err := newJob(p, o)
	if err != nil {
		return nil, err
	}
	c := newChip(o.Device, o.Avoid)
	region := c.largestComponent()
	if o.Inputs != nil {
		if region, err = c.regionAround(o.Inputs); err != nil {
			return nil, err
		}
	}
	c = c.restrict(region)
	ancillas, err := j.countAncillas(c.size())
	if err != nil {
		return nil, err
	}
	if o.Inputs == nil {
		c = c.crop(p.Data, ancillas)
	}
	best, err := findPlan(ctx, j, c)
	if err != nil {
		return nil, err
	}
	return emit(ctx, j, best)
}
