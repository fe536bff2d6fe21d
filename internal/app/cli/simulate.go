package cli

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
)

func (a *app) simulateCommand() *cobra.Command {
	var s settings
	var job backend.Job
	var statePath, observables string
	cmd := &cobra.Command{
		Use:   "simulate FILE.qasm",
		Short: "Simulate any OpenQASM 2 or 3 circuit",
		Long: `Give the exact probabilities of the circuit's classical bits, the first declared
bit leftmost. With --keep or --state, or when nothing is measured, give those of
the kept qubits instead, and ignore final measurements. With --expect, give the
expectation values of observables, which reaches far larger circuits.`,
		Args: arguments("FILE.qasm"),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if job.Circuit, err = a.loadCircuit(args[0]); err != nil {
				return err
			}
			o, err := a.experimentOptions(&s)
			if err = cmp.Or(err, a.checkOutputs(statePath)); err != nil {
				return err
			}
			if o.Compile.Device != nil && !o.Noise {
				a.warn("--device changes a simulation only with --noise")
			}
			if observables != "" {
				return a.expect(cmd.Context(), job.Circuit, observables, o)
			}
			job.State, job.Seed = statePath != "", *cmp.Or(s.seed, new(uint64))
			result, err := experiment.Simulate(cmd.Context(), job, o)
			if err != nil {
				return err
			}
			a.note(result.Notes...)
			a.warn(result.Warnings...)
			if err := a.saveState(cmd.Context(), statePath, result.State); err != nil {
				return err
			}
			return a.showSimulation(result, job)
		},
	}
	qubitsFlag(cmd, &job.Keep, "keep", "trace out every qubit but these, as in 0,1,2 or 0..11")
	qubitsFlag(cmd, &job.Bits, "bits", "report only these classical bits, numbered across the registers")
	shotsFlag(cmd, &job.Shots)
	seedFlag(cmd, &s.seed, "seed the shots (default 0)")
	stateFlag(cmd, &statePath)
	cmd.Flags().StringVar(&observables, "expect", "", "give the values of these `observables` before the final measurements, as in z5,z5*z7,x0")
	s.addBackendFlag(cmd)
	s.addDeviceFlag(cmd)
	s.addNoiseFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("bits", "keep")
	cmd.MarkFlagsMutuallyExclusive("bits", "state")
	for _, other := range []string{"keep", "bits", "shots", "state"} {
		cmd.MarkFlagsMutuallyExclusive("expect", other)
	}
	return cmd
}

func (a *app) showSimulation(result *experiment.Simulation, job backend.Job) error {
	shots := job.Shots
	if shots == 0 && a.json {
		return a.showJSON(func(w io.Writer) error { return writeProbabilities(w, result.Backend, result.Probabilities) })
	}
	if shots == 0 {
		return a.show(nil, func(s *summary.Summary) {
			s.Say("Exact, on the %s backend.", result.Backend)
			s.Table("outcome", "probability")
			describeLikeliest(s, result.Probabilities, func(p float64) []string { return []string{fmt.Sprintf("%.10g", p)} })
			describeRegisters(s, job)
		})
	}
	return a.show(map[string]any{"backend": result.Backend, "shots": shots, "bit_order": "left", "counts": result.Counts}, func(s *summary.Summary) {
		s.Say("%s, on the %s backend.", diag.Count(shots, "shot"), result.Backend)
		s.Table("outcome", "count", "frequency")
		describeLikeliest(s, result.Counts, func(n int) []string {
			f := float64(n) / float64(shots)
			return []string{strconv.Itoa(n), fmt.Sprintf("%.4f ± %.4f", f, math.Sqrt(f*(1-f)/float64(shots)))}
		})
		describeRegisters(s, job)
	})
}

// describeRegisters explains outcomes that join several registers, as the nodes' and the ancillas' do.
func describeRegisters(s *summary.Summary, job backend.Job) {
	registers := job.Circuit.Registers
	if len(registers) < 2 || job.Bits != nil {
		return
	}
	if request, err := job.Resolve(); err == nil && !request.OfQubits {
		s.Paragraph("An outcome joins %d registers. For the first alone, %s, add --bits 0..%d.",
			len(registers), registers[0].Name, registers[0].Size-1)
	}
}

// describeLikeliest lists a screenful of outcomes, in the order of their bits.
func describeLikeliest[T int | float64](s *summary.Summary, weights map[string]T, cells func(T) []string) {
	const shown = 64
	// Only the best so far are kept, since the table may already take most of the memory.
	type row struct {
		outcome string
		weight  T
	}
	likelier := func(x, y row) int {
		if x.weight != y.weight {
			return cmp.Compare(y.weight, x.weight)
		}
		return cmp.Compare(x.outcome, y.outcome)
	}
	var rows []row
	for outcome, weight := range weights {
		if r := (row{outcome, weight}); len(rows) < shown || likelier(r, rows[shown-1]) < 0 {
			at, _ := slices.BinarySearchFunc(rows, r, likelier)
			rows = slices.Insert(rows[:min(len(rows), shown-1)], at, r)
		}
	}
	slices.SortFunc(rows, func(x, y row) int { return cmp.Compare(x.outcome, y.outcome) })
	for _, r := range rows {
		s.Row(append([]string{r.outcome}, cells(r.weight)...)...)
	}
	if len(weights) > shown {
		s.Paragraph("These are the likeliest %d of %d outcomes; --json gives them all.", shown, len(weights))
	}
}
