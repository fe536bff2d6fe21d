package cli

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/verify"
)

func (a *app) verifyCommand() *cobra.Command {
	var s settings
	o := verify.Options{Tolerance: verify.DefaultTolerance}
	cmd := &cobra.Command{
		Use:   "verify PROTOCOL FILE.qasm",
		Short: "Prove that a circuit is the protocol's channel, for every input state",
		Long: `Decide whether the circuit is the protocol's channel. The circuit is one that
compile emitted, or a bare one from anywhere. The exit status is 0 for equal,
1 for different and 3 for undecided.`,
		Args: arguments("PROTOCOL", "FILE.qasm"),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := a.loadProtocol(args[0], &s)
			if err != nil {
				return err
			}
			c, err := a.loadCircuit(args[1])
			if err != nil {
				return err
			}
			o.Threads, o.Progress = a.threads, a.bar.reporter()
			proof, err := experiment.Verify(cmd.Context(), p, c, o)
			if err != nil {
				return err
			}
			if err := a.show(proofOf(proof), func(s *summary.Summary) { describeProof(s, proof) }); err != nil {
				return err
			}
			return map[verify.Verdict]error{verify.Different: disagreement, verify.Undecided: undecided}[proof.Verdict]
		},
	}
	s.addProtocolFlags(cmd)
	qubitsFlag(cmd, &o.Inputs, "inputs", "the qubit of each node at the start (default: the file's hints, else node i on qubit i)")
	qubitsFlag(cmd, &o.Outputs, "outputs", "the qubit of each node at the end (default: as for --inputs)")
	fractionFlag(cmd, &o.Tolerance, "tolerance", "the diamond distance within which two channels are equal")
	return cmd
}

type proofJSON struct {
	Verdict      verify.Verdict `json:"verdict"`
	Method       verify.Method  `json:"method"`
	DiamondBound float64        `json:"diamond_bound"`
	FirstBadStep *int           `json:"first_bad_step"`
	Lines        []int          `json:"lines"`
	Prepared     bool           `json:"prepared"`
	Measured     bool           `json:"measured"`
	Witness      *witnessJSON   `json:"witness"`
	Reason       string         `json:"reason"`
}

type witnessJSON struct {
	// Input has {"bloch": [x, y, z]} for each of the nodes' qubits.
	Input      []any   `json:"input"`
	Observable string  `json:"observable"`
	OnBits     bool    `json:"on_bits"`
	Circuit    float64 `json:"circuit"`
	Ideal      float64 `json:"ideal"`
	Error      float64 `json:"error"`
}

func proofOf(proof *verify.Proof) proofJSON {
	out := proofJSON{
		Verdict: proof.Verdict, Method: proof.Method, DiamondBound: proof.DiamondBound,
		Prepared: proof.Prepared, Measured: proof.Measured, Reason: proof.Reason,
	}
	if proof.FirstBadStep >= 0 {
		out.FirstBadStep = &proof.FirstBadStep
	}
	if proof.FirstLine > 0 {
		out.Lines = []int{proof.FirstLine, proof.LastLine}
	}
	if w := proof.Witness; w != nil {
		out.Witness = &witnessJSON{Observable: w.Observable, OnBits: w.OnBits, Circuit: w.Circuit, Ideal: w.Ideal, Error: w.Error}
		for _, bloch := range w.Input {
			out.Witness.Input = append(out.Witness.Input, map[string][3]float64{"bloch": bloch})
		}
	}
	return out
}

func describeProof(s *summary.Summary, proof *verify.Proof) {
	s.Fact("Verdict", "%s", proof.Verdict)
	s.Fact("Method", "%s", proof.Method)
	if proof.Verdict == verify.Equal {
		s.Fact("Bound", "diamond distance ≤ %s", upperBound(proof.DiamondBound))
	}
	if proof.FirstBadStep >= 0 {
		s.Fact("First bad step", "%d, counted from 0", proof.FirstBadStep)
	}
	if proof.FirstLine > 0 {
		s.Fact("Lines", "%d to %d", proof.FirstLine, proof.LastLine)
	}
	if proof.Witness != nil {
		s.Fact("Witness", "%s", proof.Witness)
	}
	s.Fact("Reason", "%s", proof.Reason)
}

// upperBound writes a bound to two digits, rounded up so that it stays one.
func upperBound(bound float64) string {
	if bound <= 0 {
		return "0"
	}
	unit := math.Pow(10, math.Floor(math.Log10(bound))-1)
	return fmt.Sprintf("%.2g", math.Ceil(bound/unit)*unit)
}
