package cli

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/report"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/textfile"
)

func (a *app) checkCommand() *cobra.Command {
	var s settings
	var pics pictures
	var common experiment.CountsFile
	var circuits []string
	cmd := &cobra.Command{
		Use:   "check PROTOCOL COUNTS",
		Short: "Test a device's counts against the prediction",
		Long: `Test results from Qiskit, IBM, Braket, Quantinuum, pytket, IonQ or simulate against
the ideal channel or, with --device and --noise, against the noisy prediction.
Counts in several bases, given as x=FILE y=FILE z=FILE, also estimate each node's
state and try witnesses of entanglement. The exit status is 0 if they agree and
1 if they do not.`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 2 {
				return nil
			}
			return arguments("PROTOCOL", "COUNTS")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := oneStandardInput(slices.Concat(args, circuits)); err != nil {
				return err
			}
			p, o, err := a.load(args[0], &s)
			if err != nil {
				return err
			}
			files, err := a.countsFiles(args[1:], circuits, common, p.Observable.Name)
			if err != nil {
				return err
			}
			if err := a.checkOutputs(pics.paths()...); err != nil {
				return err
			}
			if o.Compile.Device != nil && !o.Noise {
				a.warn("--device changes the prediction only with --noise")
			}
			r, err := experiment.Check(cmd.Context(), p, files, o)
			if err != nil {
				return err
			}
			a.warn(r.Warnings...)
			var status error
			if !r.Agrees {
				status = disagreement
			}
			return a.showAndDraw(cmd, &pics, report.OfCheck(r, o), r, func(s *summary.Summary) { describeCheck(s, r) }, status)
		},
	}
	s.addProtocolFlags(cmd)
	s.addLevelFlag(cmd)
	cmd.Flags().StringArrayVar(&circuits, "circuit", nil, "the OpenQASM `file` that ran; for several bases, repeat it as x=FILE")
	qubitsFlag(cmd, &s.options.Bits, "bits", bitsUsage)
	cmd.Flags().BoolVar(&s.options.Correlators, "correlators", false, "add the measured ⟨σ⊗σ⟩ for each two nodes")
	choiceFlag(cmd, &common.BitOrder, "bit-order", "where bit 0 stands (default: as the format has it)", "left", "right")
	shotsFlag(cmd, &common.Shots)
	cmd.Flags().Lookup("shots").Usage = "the number of shots, for a file that has only probabilities"
	s.addDeviceFlag(cmd)
	s.addNoiseFlags(cmd)
	s.addCircuitFlags(cmd)
	pics.addFlags(cmd, "nodes", "values", "heatmap", "distance", "network", "chip", "circuit")
	return cmd
}

// splitBasis reads an argument such as x=FILE, unless a file has just that name.
func splitBasis(argument string) (basis, path string) {
	basis, path, found := strings.Cut(argument, "=")
	basis = strings.ToLower(basis)
	if _, err := os.Stat(argument); err == nil || !found || !slices.Contains([]string{"x", "y", "z"}, basis) {
		return "", argument
	}
	return basis, path
}

func oneStandardInput(arguments []string) error {
	others := slices.DeleteFunc(slices.Clone(arguments), func(argument string) bool {
		_, path := splitBasis(argument)
		return path == textfile.Stdin
	})
	if len(arguments)-len(others) > 1 {
		return errors.New("only one of the files can be standard input")
	}
	return nil
}

// countsFiles gives each file the circuit of its basis, or else the one that names no basis.
func (a *app) countsFiles(arguments, circuits []string, common experiment.CountsFile, observable string) ([]experiment.CountsFile, error) {
	loaded := map[string]*circuit.Circuit{}
	for _, argument := range circuits {
		basis, path := splitBasis(argument)
		if loaded[basis] != nil {
			return nil, diag.Hinted("name each one's basis, as in --circuit x=FILE --circuit z=FILE", "two circuits are given for one basis")
		}
		var err error
		if loaded[basis], err = a.loadCircuit(path); err != nil {
			return nil, err
		}
		a.warn(loaded[basis].Warnings...)
	}
	var files []experiment.CountsFile
	unnamed := loaded[""]
	delete(loaded, "")
	for _, argument := range arguments {
		file := common
		file.Basis, file.Path = splitBasis(argument)
		basis := cmp.Or(file.Basis, observable)
		file.Circuit = cmp.Or(loaded[basis], unnamed)
		delete(loaded, basis)
		a.reading(file.Path)
		files = append(files, file)
	}
	if len(loaded) > 0 {
		return nil, fmt.Errorf("a circuit is given for the basis %s, and no counts are", slices.Min(slices.Collect(maps.Keys(loaded))))
	}
	return files, nil
}
