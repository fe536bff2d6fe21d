package verify

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/reading"
)

// Prove decides whether the circuit is the protocol's channel, for every input state.
//
// A circuit that measures is asked for more: that it makes the initial state, then does
// the steps for every input, and then measures each datum into its bit in the observable's
// basis. It is equal if a reading that needs no further option is proved, and different if
// every plausible reading is refuted. The proof says which reading it is about.
// An error means bad arguments, too little memory, or that ctx has ended.
func Prove(ctx context.Context, p *schedule.Protocol, c *circuit.Circuit, o Options) (*Proof, error) {
	in, err := newInquiry(p, c, o)
	if err != nil {
		return nil, err
	}
	if err := in.tryReadings(ctx, in.Readings()); err != nil {
		return nil, err
	}
	return in.conclude(ctx)
}

// tryReadings goes through the readings until one is proved that needs no flag. Failing
// that, it follows each choice of bits through the circuit's routing.
func (in *inquiry) tryReadings(ctx context.Context, readings []reading.Reading) error {
	for _, next := range readings {
		if err := in.try(ctx, next); err != nil {
			return err
		}
	}
	if !in.tried[0].proof.Measured {
		return ctx.Err()
	}
	var followed [][]int
	for _, r := range in.tried {
		isNew := !slices.ContainsFunc(followed, func(bits []int) bool { return slices.Equal(bits, r.reading.Bits) })
		if !isNew || !r.proof.Measured || in.isEqual() {
			continue
		}
		followed = append(followed, r.reading.Bits)
		if guess, found := in.ThroughRouting(ctx, r.reading, r.Claim); found {
			if err := in.try(ctx, guess); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

func (in *inquiry) try(ctx context.Context, next reading.Reading) error {
	if in.settles(next) {
		return nil
	}
	// Once the circuit cannot be different, only a proof is worth a search.
	next.Guess = next.Guess || in.proved != nil || in.open != nil
	r := in.newProver(ctx, next)
	err := r.run()
	if in.tried = append(in.tried, r); r.proof.Verdict == Equal {
		in.proved = r
	} else if r.proof.Verdict == Undecided && !r.reading.Guess {
		in.open = r
	}
	return err
}

// isEqual reports whether a reading is proved that needs no flag.
func (in *inquiry) isEqual() bool { return in.proved != nil && len(in.proved.reading.Needs) == 0 }

// settles reports whether what has been found makes a reading needless.
func (in *inquiry) settles(next reading.Reading) bool {
	if in.isEqual() || in.proved != nil && len(next.Needs) > 0 {
		return true
	}
	// The bits of a circuit that runs as written are wrong wherever its nodes start.
	return next.Prepared && slices.ContainsFunc(in.tried, func(r *prover) bool {
		w := r.proof.Witness
		return w != nil && w.OnBits && w.Input == nil && slices.Equal(r.reading.Bits, next.Bits)
	})
}

// conclude gives the one verdict on all the readings.
func (in *inquiry) conclude(ctx context.Context) (*Proof, error) {
	likeliest := in.tried[0]
	switch {
	case in.isEqual() && in.refutedAsHinted() != nil:
		hinted := in.refutedAsHinted()
		reason := fmt.Sprintf("the bits have the protocol's distribution, but by the hints %s: %v; without its hints the circuit is equal", hinted.proof.Reason, hinted.proof.Witness)
		return in.withhold(hinted, reason), nil
	case in.isEqual():
		return in.state(in.proved), nil
	case in.missesTheNodes():
		likeliest.blameInstead("the preparation and the steps are right, but the nodes end on the qubits %s, which are not all measured", reading.List(in.proved.reading.Outputs))
		return in.state(likeliest), nil
	case in.proved != nil:
		flags := strings.Join(in.proved.reading.Needs, " ")
		return in.withhold(likeliest, fmt.Sprintf("the circuit is equal only if %s: say so with %s", in.describe(in.proved.reading), flags)), nil
	case in.open == likeliest:
		advice, err := in.looserTolerance(ctx)
		inputsAreGuessed := likeliest.proof.Measured && in.options.Inputs == nil && in.hints.Inputs == nil && !likeliest.stepsProved
		if advice == "" && inputsAreGuessed && !strings.Contains(likeliest.proof.Reason, "--inputs") {
			advice = "; if the nodes start on other qubits, give --inputs"
		}
		likeliest.proof.Reason += advice
		return in.state(likeliest), err
	case in.open != nil:
		flags := strings.Join(likeliest.reading.Flags(in.open.reading), " ")
		advice, err := in.looserTolerance(ctx)
		reason := fmt.Sprintf("the circuit is different unless %s, which could not be decided: rule that out with %s", in.describe(in.open.reading), flags)
		return in.withhold(likeliest, reason+advice), err
	}
	// A circuit whose first gates make the initial state was hardly meant to be bare.
	blamed := likeliest
	for _, r := range in.tried {
		if r.proof.Verdict == Different && !likeliest.reading.Prepared && !r.reading.Guess && r.showsPreparation() {
			blamed = r
		}
	}
	return in.state(blamed), in.blameOutputs(ctx, blamed)
}

// refutedAsHinted returns the prover, if any, that refuted the proved reading by following the hints.
// The circuit then gives the right bits only because a fault is the same turn of every node.
func (in *inquiry) refutedAsHinted() *prover {
	for _, r := range in.tried {
		if r.proof.Verdict == Different && r.reading.Hinted && r.mayBeTurned() && r.reading.Flags(in.proved.reading) == nil {
			return r
		}
	}
	return nil
}

// blameOutputs says so if a refuted circuit that measures nothing is right but for where it leaves the nodes.
func (in *inquiry) blameOutputs(ctx context.Context, r *prover) error {
	if r.proof.Measured || r.reading.Hinted {
		return nil
	}
	guess, found := in.ThroughRouting(ctx, r.reading, r.Claim)
	if !found {
		return ctx.Err()
	}
	moved := in.newProver(ctx, guess)
	err := moved.run()
	if moved.proof.Verdict == Equal {
		r.blameInstead("the steps are right, but leave the nodes on other qubits; if that is meant, give %s", strings.Join(guess.Needs, " "))
	}
	return err
}

// blameInstead gives a reason that lies in no block.
func (r *prover) blameInstead(format string, args ...any) {
	r.proof.FirstBadStep, r.proof.FirstLine, r.proof.LastLine, r.proof.Reason = -1, 0, 0, fmt.Sprintf(format, args...)
}

// missesTheNodes reports whether the circuit is a whole experiment that is right but for its final measurements.
func (in *inquiry) missesTheNodes() bool {
	likeliest := in.tried[0]
	wrongBits := likeliest.proof.Verdict == Different && likeliest.proof.Measured && in.open == nil
	return wrongBits && in.proved != nil && !in.proved.proof.Measured && in.proved.proof.Prepared
}

// describe says how a reading is not the likeliest, or else why it needs a flag.
func (in *inquiry) describe(r reading.Reading) string {
	likeliest := in.tried[0].reading
	var parts []string
	if !slices.Equal(r.Inputs, likeliest.Inputs) || in.BadHint != nil {
		parts = append(parts, "its nodes start on the qubits "+reading.List(r.Inputs))
	}
	if r.Bits == nil && (!slices.Equal(r.Outputs, likeliest.Outputs) && !slices.Equal(r.Outputs, r.Inputs) || in.BadHint != nil) {
		parts = append(parts, "its nodes end on the qubits "+reading.List(r.Outputs))
	}
	if r.Prepared != likeliest.Prepared && (r.Bits == nil) == (likeliest.Bits == nil) {
		parts = append(parts, map[bool]string{true: "its first gates are a preparation", false: "it is not meant to prepare the initial state"}[r.Prepared])
	}
	if r.Bits == nil && slices.Contains(r.Needs, "--bits none") {
		parts = append(parts, "its measurements, which do not read the nodes, are not meant to")
	} else if r.Bits != nil && (!slices.Equal(r.Bits, likeliest.Bits) || len(parts) == 0) {
		parts = append(parts, "the nodes are meant for the bits "+reading.List(r.Bits))
	}
	if in.BadHint != nil {
		parts[len(parts)-1] += fmt.Sprintf(" (%v)", in.BadHint)
	}
	return strings.Join(parts, " and ")
}

// withhold takes back a verdict that another reading would change.
func (in *inquiry) withhold(r *prover, reason string) *Proof {
	bound := r.proof.DiamondBound
	if r.proof.Verdict == Equal {
		bound = 2
	}
	r.proof = &Proof{Verdict: Undecided, Method: ByNothing, DiamondBound: bound, FirstBadStep: -1, Reason: reason}
	return in.state(r)
}

// state returns a reading's proof, with the reading.
func (in *inquiry) state(r *prover) *Proof {
	read, proof := r.reading, r.proof
	proof.Prepared, proof.Measured = read.Prepared, read.Bits != nil
	proof.Reading = &Reading{Inputs: read.Inputs, Outputs: read.Outputs, Bits: read.Bits, Warnings: append([]string{}, in.Warnings...)}
	warn := func(format string, args ...any) {
		proof.Reading.Warnings = append(proof.Reading.Warnings, fmt.Sprintf(format, args...))
	}
	if others := in.Unclaimed(read); proof.Verdict == Equal && proof.Measured && others != nil {
		warn("nothing is claimed of the other final measurements, into bits %s", reading.List(others))
	}
	if proof.Verdict != Equal || proof.Measured {
		return proof
	}
	if in.hints.Measures {
		warn("a hint announces measurements, but no node is measured")
	}
	if bits := in.Lookalikes(read); bits != nil {
		warn("no node is measured: the bits %s are taken from the outputs before the nodes end there", reading.List(bits))
	}
	return proof
}

// looserTolerance names a tolerance at which a circuit that just misses its own is proved.
func (in *inquiry) looserTolerance(ctx context.Context) (string, error) {
	const headroom = 1.1
	best := in.tried[0]
	for _, r := range in.tried {
		if len(r.reading.Needs) == 0 && r.proof.DiamondBound < best.proof.DiamondBound {
			best = r
		}
	}
	bound := headroom * best.proof.DiamondBound
	if !(bound < nearMiss) || len(best.reading.Needs) > 0 {
		return "", nil
	}
	unit := math.Pow(10, math.Floor(math.Log10(bound)))
	again := in.newProver(ctx, best.reading)
	again.Tolerance = math.Ceil(bound/unit) * unit
	if err := again.run(); err != nil || again.proof.Verdict != Equal {
		return "", err
	}
	return fmt.Sprintf("; it is equal with --tolerance %.1g", again.Tolerance), nil
}
