package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/seconds"
	"github.com/qgossip/qgossip/internal/text/textfile"
	"github.com/qgossip/qgossip/qasm"
	"github.com/qgossip/qgossip/schedule"
)

func (a *app) compileCommand() *cobra.Command {
	var s settings
	var output string
	var trace bool
	cmd := &cobra.Command{
		Use:   "compile PROTOCOL",
		Short: "Write the protocol's circuit as OpenQASM",
		Long:  "Write OpenQASM to the file or to standard output, and the circuit's cost to standard error.",
		Args:  arguments("PROTOCOL"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if output == textfile.Stdin {
				output = ""
			}
			p, o, err := a.load(args[0], &s, output)
			if err != nil {
				return err
			}
			var traceErr error
			if trace {
				a.bar.clear()
				o.Compile.Trace = func(pass string, c *circuit.Circuit) {
					fmt.Fprintf(a.stderr, "// after the pass %q\n", pass)
					traceErr = errors.Join(traceErr, qasm.Write(a.stderr, c, qasm.QASM3))
				}
			}
			compiled, err := experiment.Compile(cmd.Context(), p, o)
			if err = errors.Join(err, traceErr); err != nil {
				return err
			}
			a.bar.clear()
			a.warn(compiled.Warnings...)
			a.warnOfTaskLimits(o.Compile.Device, compiled, 0)
			write := func(w io.Writer) error { return qasm.Write(w, compiled.Circuit, qasm.Format(compiled.Format)) }
			if err := a.save(cmd.Context(), output, write); err != nil {
				return err
			}
			return a.showCompiled(compiled, o.Compile.Device, output == "", write)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the circuit to this `file`")
	cmd.Flags().BoolVar(&trace, "trace", false, "print the circuit after each pass to standard error")
	s.addProtocolFlags(cmd)
	s.addDeviceFlag(cmd)
	s.addCircuitFlags(cmd)
	s.addBareFlag(cmd)
	return cmd
}

// showCompiled prints the cost, and the circuit too unless it went to a file.
func (a *app) showCompiled(compiled *compile.Result, d *device.Device, withText bool, write func(io.Writer) error) error {
	if !a.json {
		if withText {
			if err := write(a.stdout); err != nil {
				return err
			}
		}
		return summarise(func(s *summary.Summary) {
			describeCost(s, compiled, d)
			s.Fact("Inputs", "%s", someOf(compiled.Inputs))
			s.Fact("Outputs", "%s", someOf(compiled.Outputs))
		}).WriteText(a.stderr)
	}
	steps := make([]stepJSON, len(compiled.Steps))
	for i, s := range compiled.Steps {
		steps[i] = stepJSON{s.Nodes, s.Alpha(), (*operationJSON)(s.Operation)}
	}
	var text strings.Builder
	if withText {
		if err := write(&text); err != nil {
			return err
		}
	}
	return a.show(struct {
		costJSON
		Steps []stepJSON `json:"steps"`
		QASM  string     `json:"qasm,omitempty"`
	}{costOf(compiled, d), steps, text.String()}, nil)
}

// stepJSON has its place in the list as its number in hints and verdicts.
type stepJSON struct {
	Nodes []int          `json:"nodes"`
	Alpha float64        `json:"alpha"`
	Local *operationJSON `json:"local,omitempty"`
}

type operationJSON struct {
	Action schedule.Action `json:"action"`
	Bloch  [3]float64      `json:"bloch"`
	Angle  float64         `json:"angle"`
	P      float64         `json:"p"`
}

type costJSON struct {
	Format        string   `json:"format"`
	Gadget        string   `json:"gadget"`
	Qubits        int      `json:"qubits"`
	TwoQubitGates int      `json:"two_qubit_gates"`
	TwoQubitDepth int      `json:"two_qubit_depth"`
	Duration      *float64 `json:"duration"`
	Fidelity      *float64 `json:"estimated_fidelity"`
	Inputs        []int    `json:"inputs"`
	Outputs       []int    `json:"outputs"`
}

func costOf(compiled *compile.Result, d *device.Device) costJSON {
	c := compiled.Cost
	cost := costJSON{
		Format: compiled.Format, Gadget: string(compiled.Gadget), Qubits: c.Qubits, TwoQubitGates: c.TwoQubitGates,
		TwoQubitDepth: c.TwoQubitDepth, Inputs: compiled.Inputs, Outputs: compiled.Outputs,
	}
	if d != nil {
		cost.Fidelity = &c.Fidelity
	}
	if c.Duration > 0 { // some vendors state no durations
		cost.Duration = &c.Duration
	}
	return cost
}

func describeCost(s *summary.Summary, compiled *compile.Result, d *device.Device) {
	c := compiled.Cost
	s.Fact("Circuit", "%s, %s, two-qubit depth %d (%s, %s)",
		diag.Count(c.Qubits, "qubit"), diag.Count(c.TwoQubitGates, "two-qubit gate"), c.TwoQubitDepth, compiled.Gadget, compiled.Format)
	if d == nil {
		return
	}
	name, duration := d.Name, "duration not known"
	if d.Typical {
		name += " (typical figures)"
	}
	if c.Duration > 0 {
		duration = seconds.Format(c.Duration) + " a shot"
	}
	s.Fact("Device", "%s: %s, estimated fidelity %.3g", name, duration, c.Fidelity)
}
