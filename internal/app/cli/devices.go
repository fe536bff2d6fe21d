package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/text/seconds"
)

func (a *app) devicesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "devices [NAME or FILE]",
		Short: "List the built-in devices, or describe one",
		Long: `List the built-in devices, or describe one: a built-in, a device in our YAML,
Braket's capabilities, IBM's calibration CSV, or a folder with IBM's conf_*.json
and props_*.json. With --json, every qubit and link is listed, with times in seconds.`,
		Example: "  qgossip devices heavy-hex-3x3\n  qgossip devices configs/devices/ladder.yaml --json",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return a.listDevices()
			}
			d, err := device.Open(args[0])
			if err != nil {
				return err
			}
			a.warn(d.Warnings...)
			if a.json {
				return writeDeviceJSON(a.stdout, d)
			}
			return columns(a.stdout, func(w io.Writer) { describeDevice(w, d) })
		},
	}
}

func (a *app) listDevices() error {
	var list []map[string]string
	for _, s := range device.Builtins() {
		list = append(list, map[string]string{"name": s.Name, "description": s.Description})
	}
	return a.show(map[string]any{"devices": list}, func(w io.Writer) {
		for _, s := range device.Builtins() {
			fmt.Fprintf(w, "%s\t%s\n", s.Name, s.Description)
		}
		fmt.Fprintln(w, "\nAll have typical figures, not a calibration. For one of those, give a vendor's file.")
	})
}

// nativeGates names the one-qubit gates, then the two-qubit gates of the live links.
func nativeGates(d *device.Device) []string {
	gates := d.Basis.Gates()
	for _, l := range d.Links {
		if !l.Dead && !slices.Contains(gates, l.Gate) {
			gates = append(gates, l.Gate)
		}
	}
	names := make([]string, len(gates))
	for i, g := range gates {
		names[i] = g.String()
	}
	return names
}

// linkedPairs counts the pairs of qubits that have a live link, and those with only dead ones.
func linkedPairs(d *device.Device) (live, dead int) {
	var all, working []int
	for _, l := range d.Links {
		pair := min(l.From, l.To)*len(d.Qubits) + max(l.From, l.To)
		if all = append(all, pair); !l.Dead {
			working = append(working, pair)
		}
	}
	slices.Sort(all)
	slices.Sort(working)
	live = len(slices.Compact(working))
	return live, len(slices.Compact(all)) - live
}

func deadQubits(d *device.Device) []int {
	var dead []int
	for label, q := range d.Qubits {
		if q.Dead {
			dead = append(dead, label)
		}
	}
	return dead
}

func describeDevice(w io.Writer, d *device.Device) {
	fmt.Fprintf(w, "Device\t%s", d.Name)
	if d.Typical {
		fmt.Fprint(w, " (typical figures, not a calibration)")
	}
	dead := deadQubits(d)
	fmt.Fprintf(w, "\nQubits\t%d", len(d.Qubits)-len(dead))
	if len(dead) > 0 {
		fmt.Fprintf(w, " live; dead or absent: %s", someOf(dead))
	}
	livePairs, deadPairs := linkedPairs(d)
	fmt.Fprintf(w, "\nLinked pairs\t%d", livePairs)
	if deadPairs > 0 {
		fmt.Fprintf(w, " live, %d dead", deadPairs)
	}
	fmt.Fprintf(w, "\nGates\t%s\nFormat\t%s\nReset\t%s\n", strings.Join(nativeGates(d), " "), d.Format, d.Reset)
	fmt.Fprintf(w, "Mid-circuit measurement\t%s\nFeed-forward\t%s\n", yesOrNo(d.MidMeasure), yesOrNo(d.FeedForward))
	for _, group := range d.FeedbackGroups {
		fmt.Fprintf(w, "Feedback group\t%s\n", someOf(group))
	}
	for _, limit := range statedLimits(d) {
		fmt.Fprintf(w, "Most %s\t%d\n", strings.NewReplacer("two_", "two-", "_", " ").Replace(limit.key), limit.value)
	}
	fmt.Fprintln(w, "\n\tmedian\tlowest\thighest")
	describeFigures(w, d)
}

type statedLimit struct {
	key   string
	value int
}

func statedLimits(d *device.Device) []statedLimit {
	l := d.Limits
	return slices.DeleteFunc([]statedLimit{
		{"shots", l.Shots}, {"two_qubit_gates", l.TwoQubitGates}, {"pulses", l.Pulses}, {"rz_gates", l.RZGates},
		{"instructions", l.Instructions}, {"broadcasts", l.Broadcasts}, {"condition_bits", l.ConditionBits},
		{"register_bits", l.RegisterBits}, {"registers", l.Registers},
		{"least_shots", l.Task.LeastShots}, {"bytes", l.Task.Bytes}, {"gates", l.Task.Gates},
	}, func(limit statedLimit) bool { return limit.value == 0 })
}

// describeFigures gives the spread of each figure over the live qubits or links.
func describeFigures(w io.Writer, d *device.Device) {
	figures := map[string][]float64{}
	add := func(name string, value float64) { figures[name] = append(figures[name], value) }
	addCost := func(name string, cost device.Cost) {
		add(name+" error", cost.Error)
		add(name+" time", cost.Duration)
	}
	for _, q := range d.Qubits {
		if q.Dead {
			continue
		}
		if q.T1 > 0 {
			add("T1", q.T1)
		}
		if q.T2 > 0 {
			add("T2", q.T2)
		}
		addCost("One-qubit gate", q.Pulse)
		addCost("Readout", device.Cost{Error: (q.Misread[0] + q.Misread[1]) / 2, Duration: q.ReadoutTime})
		if d.Reset != device.NoReset {
			addCost("Reset", q.Reset)
		}
	}
	for _, l := range d.Links {
		if !l.Dead {
			addCost("Two-qubit gate", l.Cost)
		}
	}
	for _, name := range []string{
		"T1", "T2", "One-qubit gate error", "One-qubit gate time", "Two-qubit gate error", "Two-qubit gate time",
		"Readout error", "Readout time", "Reset error", "Reset time",
	} {
		format := seconds.Format
		if strings.HasSuffix(name, "error") {
			format = func(value float64) string { return fmt.Sprintf("%.3g%%", 100*value) }
		}
		if values := figures[name]; len(values) > 0 {
			slices.Sort(values)
			last := len(values) - 1
			fmt.Fprintf(w, "%s\t%s\t%s\t%s\n", name, format((values[last/2]+values[(last+1)/2])/2), format(values[0]), format(values[last]))
		}
	}
}
