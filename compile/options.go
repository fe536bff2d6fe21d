package compile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/gadget"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/dialect"
)

// Options say how to compile. The zero value gives the literal circuit for OpenQASM 3.
type Options struct {
	// Device, when not nil, is the hardware to compile for.
	Device *device.Device
	// Format is qasm3, qasm2, braket or quantinuum. The default is the device's own, else qasm3.
	Format string
	// Gadget defaults to Compact with a device, else to Fredkin.
	Gadget Gadget
	// Mixture applies to Fredkin. It defaults to MixtureMeasure where the format
	// and the device can measure within a circuit, else to MixtureNone.
	Mixture Mixture
	// Ancillas defaults to AncillasReset where the format and the device can reset.
	Ancillas Ancillas
	// Avoid lists qubits of the device not to use.
	Avoid []int
	// Inputs, when not nil, gives the qubit of the device on which each datum starts.
	Inputs []int
	// Bare leaves out the preparation and the final measurements.
	Bare bool
	// Threads is the most threads to use, or 0 for all cores.
	Threads int
	// Version is recorded in the circuit's comments, beside the seed and the protocol's hash.
	Version string
	// Trace, when not nil, is shown the circuit after each pass.
	Trace func(pass string, c *circuit.Circuit)
}

// Gadget is a circuit for one step.
type Gadget string

// The gadgets.
const (
	Fredkin     = Gadget(gadget.Fredkin)     // a mixed ancilla controls a SWAP
	Compact     = Gadget(gadget.Compact)     // the same channel in five or six CZ gates
	FeedForward = Gadget(gadget.FeedForward) // the ancilla is measured, and the nodes swap if it reads 1
)

// Mixture is how Fredkin's ancilla loses its coherence. The channel is the same for each.
type Mixture string

// The mixtures.
const (
	MixtureMeasure = Mixture(gadget.Measure) // the ancilla is measured
	MixturePurify  = Mixture(gadget.Purify)  // it is copied to a second ancilla
	MixtureNone    = Mixture(gadget.None)    // it stays pure until it is discarded
)

// Ancillas is where each step gets its ancilla.
type Ancillas string

// The sources of ancillas.
const (
	AncillasReset Ancillas = "reset" // used ones are reset
	AncillasFresh Ancillas = "fresh" // each is used once
)

const qasm3, qasm2, braket = dialect.QASM3, dialect.QASM2, dialect.Braket

// target is Options with the defaults filled in, and what follows from them.
type target struct {
	Options
	// Each of these names the format or the device that lacks the ability, or is empty.
	noReset, noMeasure, noBranch string
	warnings                     []string
}

// literal reports whether every scheduled step is written out, whatever its α.
func (t *target) literal() bool { return t.Device == nil && t.Gadget != Compact }

func resolve(o Options) (target, error) {
	t := target{Options: o}
	if o.Device != nil {
		t.Format, t.Gadget = cmp.Or(t.Format, o.Device.Format), cmp.Or(t.Gadget, Compact)
	}
	t.Format, t.Gadget = cmp.Or(t.Format, qasm3), cmp.Or(t.Gadget, Fredkin)
	t.findAbilities()
	if t.Gadget != Fredkin || t.noMeasure != "" {
		t.Mixture = cmp.Or(t.Mixture, MixtureNone)
	}
	if t.noReset != "" {
		t.Ancillas = cmp.Or(t.Ancillas, AncillasFresh)
	}
	t.Mixture, t.Ancillas = cmp.Or(t.Mixture, MixtureMeasure), cmp.Or(t.Ancillas, AncillasReset)
	if err := cmp.Or(
		oneOf("format", t.Format, dialect.Names()...),
		oneOf("gadget", t.Gadget, Fredkin, Compact, FeedForward),
		oneOf("mixture", t.Mixture, MixtureMeasure, MixturePurify, MixtureNone),
		oneOf("kind of ancillas", t.Ancillas, AncillasReset, AncillasFresh),
	); err != nil {
		return t, err
	}
	if t.Gadget != Fredkin && t.Mixture != MixtureNone {
		t.warnings = append(t.warnings, fmt.Sprintf("the mixture %s has no effect: it is for the fredkin gadget, not %s", t.Mixture, t.Gadget))
		t.Mixture = MixtureNone
	}
	return t, t.conflict()
}

func (t *target) findAbilities() {
	d := t.Device
	if t.Format == braket {
		t.noBranch = "the braket format"
		// Braket spells a measurement within a circuit only as IQM's measure_ff.
		if d == nil || d.Reset != device.FeedbackReset {
			t.noReset, t.noMeasure = t.noBranch, t.noBranch
		}
	}
	if d == nil {
		return
	}
	if d.Reset == device.NoReset {
		t.noReset = d.Name
	}
	if !d.MidMeasure {
		t.noMeasure = d.Name
	}
	if !d.MidMeasure || !d.FeedForward {
		t.noBranch = d.Name
	}
}

func (t *target) conflict() error {
	refuse := func(who, lacks, option, hint string) error {
		return &diag.Error{Msg: fmt.Sprintf("%s has no %s, which %s needs", who, lacks, option), Hint: hint}
	}
	switch {
	case t.Gadget == FeedForward && t.noBranch != "":
		return refuse(t.noBranch, "way to make a swap depend on a measured bit", "the feedforward gadget", "use --gadget compact or fredkin")
	case t.Mixture == MixtureMeasure && t.noMeasure != "":
		return refuse(t.noMeasure, "measurement within a circuit", "the mixture measure", "use --mixture purify or none")
	case t.Ancillas == AncillasReset && t.noReset != "":
		return refuse(t.noReset, "reset", "reusing ancillas", "use --ancillas fresh")
	}
	return nil
}

func oneOf[T ~string](what string, value T, known ...T) error {
	if slices.Contains(known, value) {
		return nil
	}
	names := make([]string, len(known))
	for i, name := range known {
		names[i] = string(name)
	}
	return &diag.Error{Msg: fmt.Sprintf("unknown %s %q", what, value), Hint: diag.Choices(string(value), names)}
}
