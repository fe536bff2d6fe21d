package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/app/summary"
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
				return a.showJSON(func(w io.Writer) error { return writeDeviceJSON(w, d) })
			}
			return a.show(nil, func(s *summary.Summary) { describeDevice(s, d) })
		},
	}
}

func (a *app) listDevices() error {
	var list []map[string]string
	for _, s := range device.Builtins() {
		list = append(list, map[string]string{"name": s.Name, "description": s.Description})
	}
	return a.show(map[string]any{"devices": list}, func(s *summary.Summary) {
		for _, d := range device.Builtins() {
			s.Fact(d.Name, "%s", d.Description)
		}
		s.Paragraph("All have typical figures, not a calibration. For one of those, give a vendor's file.")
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

func describeDevice(s *summary.Summary, d *device.Device) {
	name := d.Name
	if d.Typical {
		name += " (typical figures, not a calibration)"
	}
	s.Fact("Device", "%s", name)
	if dead := deadQubits(d); len(dead) > 0 {
		s.Fact("Qubits", "%d live; dead or absent: %s", len(d.Qubits)-len(dead), someOf(dead))
	} else {
		s.Fact("Qubits", "%d", len(d.Qubits))
	}
	if live, dead := linkedPairs(d); dead > 0 {
		s.Fact("Linked pairs", "%d live, %d dead", live, dead)
	} else {
		s.Fact("Linked pairs", "%d", live)
	}
	s.Fact("Gates", "%s", strings.Join(nativeGates(d), " "))
	s.Fact("Format", "%s", d.Format)
	s.Fact("Reset", "%s", d.Reset)
	s.Fact("Mid-circuit measurement", "%s", yesOrNo(d.MidMeasure))
	s.Fact("Feed-forward", "%s", yesOrNo(d.FeedForward))
	for _, group := range d.FeedbackGroups {
		s.Fact("Feedback group", "%s", someOf(group))
	}
	for _, limit := range statedLimits(d) {
		s.Fact(strings.NewReplacer("Most least", "Fewest", "two_", "two-", "_", " ").Replace("Most "+limit.key), "%d", limit.value)
	}
	s.Table("", "median", "lowest", "highest")
	describeFigures(s, d)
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
func describeFigures(s *summary.Summary, d *device.Device) {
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
			s.Row(name, format((values[last/2]+values[(last+1)/2])/2), format(values[0]), format(values[last]))
		}
	}
}
