package device

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/yamldoc"
)

var baseKey = regexp.MustCompile(`(?im)^(\{.*[\s,]|\{)?base *:`)

// amend reads a YAML file that names another device as its base, and says what the vendor's file cannot.
func amend(name, text string) (*Device, error) {
	doc, err := yamldoc.Parse(name, text)
	if err != nil {
		return nil, err
	}
	doc.CheckVersion(yamlVersion)
	top := doc.Root().Map("version", "base", "name", "reset", "feed_forward", "mid_circuit_measurement", "dt")
	base := top.Need("base", "write base: calibration.csv")
	source := filepath.FromSlash(strings.ReplaceAll(base.Text(), `\`, "/"))
	if err := doc.Err(); err != nil {
		return nil, err
	}
	d, err := builtin(source)
	if d == nil && err == nil {
		if !filepath.IsAbs(source) {
			source = filepath.Dir(name) + string(filepath.Separator) + source
		}
		d, err = openFile(source, func(name, text string) (*Device, error) {
			if baseKey.MatchString(text) {
				return nil, base.Error("the base has a base of its own", "name the vendor's file here")
			}
			return parse(name, text)
		})
	}
	if base.Check(err); err != nil {
		return nil, doc.Err()
	}
	d.Base, d.Name, d.Tick = source, cmp.Or(diag.Printable(top.Get("name").Text()), d.Name), yamlDuration(top.Get("dt"), d.Tick)
	before := d.Reset
	d.readControl(top)
	if err := doc.Err(); err != nil {
		return nil, err
	}
	if top.Get("reset").Present() && top.Get("feed_forward").Present() {
		d.Warnings = slices.DeleteFunc(d.Warnings, func(w string) bool { return strings.HasPrefix(w, controlUnknown) })
	}
	if d.Reset != before {
		d.repriceReset()
	}
	return d, nil
}

// repriceReset gives a new kind of reset the figures that a file without any would get.
func (d *Device) repriceReset() {
	d.Warnings = slices.DeleteFunc(d.Warnings, func(w string) bool {
		return strings.Contains(w, " reset error on ") || strings.Contains(w, " reset time on ")
	})
	var a audit
	for label := range d.Qubits {
		q := &d.Qubits[label]
		q.Reset = Cost{missing, missing}
		a.settleReset(label, q, d.Reset, &Qubit{Reset: Cost{Duration: ibmFamily(d.Links).qubit.Reset.Duration}})
	}
	d.priceFeedbackReset()
	a.report(d)
}
