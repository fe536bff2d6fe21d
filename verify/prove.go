package verify

import (
	"context"
	"errors"
	"fmt"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/prepare"
	"github.com/qgossip/qgossip/verify/internal/propose"
)

// Prove decides whether the circuit is the protocol's channel.
func Prove(ctx context.Context, p *schedule.Protocol, c *circuit.Circuit, o Options) (*Proof, error) {
	hints := propose.Read(c)
	claim, err := newClaim(p, c, hints, o)
	proof := &Proof{Verdict: Undecided, Method: ByNothing, DiamondBound: 2, FirstBadStep: -1}
	if errors.Is(err, errLayout) {
		proof.Reason = err.Error()
		return proof, nil
	} else if err != nil {
		return nil, err
	}
	proof.Measured = claim.Results != nil
	proof.Prepared = hints.Prepares || proof.Measured
	var start prepare.Result
	sections := hints.Sections
	if hints.Prepares {
		start = prepare.Check(ctx, claim, propose.Span(0, sections[0].To), sections[0].Owes, o.Initial)
		sections = sections[1:]
	} else if proof.Prepared {
		start = prepare.Check(ctx, claim, nil, nil, o.Initial)
	}
	l, err := ledger.New(claim, start.Start)
	if err == nil {
		err = propose.Follow(ctx, l, sections)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		proof.Reason = fmt.Sprint("the local proof failed: ", err)
	} else if fault := l.Fault(); fault != nil {
		proof.FirstBadStep, proof.Reason = fault.Step, fault.Reason
	} else if bound := l.Bound + start.Bound; bound <= claim.Tolerance {
		proof.Verdict, proof.Method, proof.DiamondBound, proof.Reason = Equal, ByHints, bound, "every block equals its steps"
	} else {
		proof.Reason = "the steps were proved, but not the whole within the tolerance"
	}
	return proof, nil
}
