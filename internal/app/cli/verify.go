package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/display"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/verify"
)

func (a *app) verifyCommand() *cobra.Command {
	var s settings
	o := verify.Options{Tolerance: verify.DefaultTolerance}
	var prepared bool
	cmd := &cobra.Command{
		Use:   "verify PROTOCOL FILE.qasm",
		Short: "Prove that a circuit is the protocol's channel, for every input state",
		Long: `Decide whether the circuit is the protocol's channel. The circuit is one that
compile emitted, or one from anywhere. The output says how it was read. The exit
status is 0 for equal, 1 for different and 3 for undecided.`,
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
			if cmd.Flags().Changed("prepared") {
				o.Prepared = &prepared
			}
			o.Threads, o.Progress = a.threads, a.bar.reporter()
			proof, err := experiment.Verify(cmd.Context(), p, c, o)
			if err != nil {
				return err
			}
			a.warn(proof.Reading.Warnings...)
			if err := a.show(proofOf(proof), func(s *summary.Summary) { describeProof(s, proof) }); err != nil {
				return err
			}
			return map[verify.Verdict]error{verify.Different: disagreement, verify.Undecided: undecided}[proof.Verdict]
		},
	}
	s.addProtocolFlags(cmd)
	qubitsFlag(cmd, &o.Inputs, "inputs", "the qubit of each node at the start (default: the file's hints, else node i on qubit i)")
	qubitsFlag(cmd, &o.Outputs, "outputs", "the qubit of each node at the end (default: those measured, else the hints, else the inputs)")
	bitsFlag(cmd, &o.Bits)
	cmd.Flags().BoolVar(&prepared, "prepared", false, "whether the circuit prepares the initial state (default: if it measures, or a hint says so)")
	fractionFlag(cmd, &o.Tolerance, "tolerance", "the diamond distance within which two channels are equal")
	return cmd
}

// bitsFlag takes "none" for a circuit whose measurements are not of the nodes.
func bitsFlag(cmd *cobra.Command, target *[]int) {
	qubitsFlag(cmd, target, "bits", bitsUsage+", or none")
	flag := cmd.Flags().Lookup("bits")
	numbers := flag.Value
	flag.Value = &parsed{kind: "list", parse: func(text string) error {
		if *target = []int{}; strings.EqualFold(text, "none") {
			return nil
		}
		return numbers.Set(text)
	}}
}

const bitsUsage = "the classical bit of each node, numbered across the registers"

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
	*verify.Reading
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
		Prepared: proof.Prepared, Measured: proof.Measured, Reason: proof.Reason, Reading: proof.Reading,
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
	s.Fact("Read as", "%s", readingOf(proof))
	if proof.Verdict == verify.Equal {
		s.Fact("Bound", "diamond distance ≤ %s", display.UpperBound(proof.DiamondBound))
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

// readingOf says which claim a verdict is about.
func readingOf(proof *verify.Proof) string {
	list := func(numbers []int) string {
		const longest = 32
		text := number.Ranges(numbers, "..")
		if len(text) > longest {
			return text[:strings.LastIndex(text[:longest], ",")] + ",…"
		}
		return text
	}
	start, end := "not prepared", "not measured"
	if proof.Prepared {
		start = "prepared"
	}
	if proof.Measured {
		end = "measured into bits " + list(proof.Reading.Bits)
	}
	return fmt.Sprintf("%s; from qubits %s to qubits %s; %s", start, list(proof.Reading.Inputs), list(proof.Reading.Outputs), end)
}
