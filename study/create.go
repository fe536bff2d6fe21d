package study

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/snapshot"
	"github.com/qgossip/qgossip/internal/sys/atomicfile"
	"github.com/qgossip/qgossip/internal/sys/folder"
	"github.com/qgossip/qgossip/internal/version"
	"github.com/qgossip/qgossip/qasm"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// draft is a study that has not been written yet.
type draft struct {
	Study
	// texts has the content of each file but the manifest.
	texts    map[string]string
	warnings []string
}

// Create makes a study of the protocol file for o.Compile.Device, and returns it with
// the compiler's warnings. Nothing is written unless every circuit is proved from
// its text and is within the vendor's limits. The folder must be new, empty or this
// study's already, in which case only missing files are written.
func Create(ctx context.Context, dir, protocolPath string, design Design, o experiment.Options) (*Study, []string, error) {
	if o.Compile.Device == nil {
		return nil, nil, &diag.Error{Msg: "a study is made for a device", Hint: "add --device; qgossip devices lists the built-in ones"}
	}
	if err := folder.Study.CheckFree(dir); err != nil {
		return nil, nil, err
	}
	d := &draft{Study: Study{Dir: dir, Chip: o.Compile.Device}}
	d.Version, d.Release, d.Device = formatVersion, version.Number, d.Chip.Name
	d.JobLimits.Shots, d.JobLimits.Broadcasts = d.Chip.Limits.Shots, d.Chip.Limits.Broadcasts
	if err := d.readInputs(protocolPath, design); err != nil {
		return nil, nil, err
	}
	if err := d.compile(ctx, design, o); err != nil {
		return nil, nil, err
	}
	if err := d.write(ctx); err != nil {
		return nil, nil, err
	}
	s, err := Open(dir)
	return s, d.warnings, err
}

func (d *draft) readInputs(protocolPath string, design Design) (err error) {
	if d.Shots, err = design.shots(); err != nil {
		return err
	}
	if err := d.Chip.CheckShots(d.Shots); err != nil {
		return err
	}
	texts, err := snapshot.ReadTexts(protocolPath)
	if err != nil {
		return err
	}
	if d.Protocol, err = texts.Parse(protocolPath); err != nil {
		return err
	}
	if levels := d.Protocol.Network.Dimension; levels != 2 {
		return &diag.Error{Msg: fmt.Sprintf("a study needs nodes of 2 levels, not %d: two references cannot calibrate more", levels), Hint: "compile and check take any nodes"}
	}
	d.Nodes, d.Seed = d.Protocol.Network.Nodes, *cmp.Or(design.Seed, &d.Protocol.Schedule.Seed)
	d.Protocol.Schedule.Seed = d.Seed

	d.texts, d.Files = map[string]string{protocolFile: texts.Protocol}, map[string]string{}
	asJSON := map[string]any{deviceFile: snapshot.Device{Label: d.Chip.Name, Device: d.Chip}}
	if texts.Protocol = ""; texts != (snapshot.Texts{}) {
		asJSON[namedFile] = texts
	}
	for file, value := range asJSON {
		text, err := json.Marshal(value)
		if err != nil {
			return fmt.Errorf("cannot store %s: %w", file, err)
		}
		d.texts[file] = string(text) + "\n"
	}
	for file, text := range d.texts {
		d.Files[file] = checksum(text)
	}
	return nil
}

func (d *draft) compile(ctx context.Context, design Design, o experiment.Options) error {
	bases, err := design.bases(d.Protocol)
	if err != nil {
		return err
	}
	depths, err := design.depths(ctx, d.Protocol, o)
	if err != nil {
		return err
	}
	if d.Circuits, err = listCircuits(d.Protocol, depths, bases); err != nil {
		return err
	}
	o.Compile.Threads, o.Compile.Version = o.Threads, version.Number
	series, err := compile.NewSeries(ctx, d.Protocol, depths, o.Compile)
	if err != nil {
		return err
	}
	made := make([]*emitted, len(d.Circuits))
	err = eachCircuit(ctx, d.Circuits, o, func(i, threads int) (err error) {
		made[i], err = d.emit(ctx, series, &d.Circuits[i], threads)
		return err
	})
	if err != nil {
		return err
	}
	d.Format, d.Gadget = made[0].format, string(made[0].gadget)
	d.Qubits, d.Links = []int{}, [][2]int{}
	outputs := make([][]int, len(made))
	for i, e := range made {
		outputs[i] = d.Circuits[i].Outputs
		d.texts[d.Circuits[i].File], d.Qubits, d.Links = e.text, append(d.Qubits, e.qubits...), append(d.Links, e.links...)
	}
	d.Qubits = slices.Compact(slices.Sorted(slices.Values(d.Qubits)))
	d.Links = slices.Compact(slices.SortedFunc(slices.Values(d.Links), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }))
	d.DeviceTime, d.ID, d.warnings = d.deviceTime(), d.identify(), series.Warnings(outputs, d.Links)
	return nil
}

// emitted is what is kept of a circuit once it is proved.
type emitted struct {
	text, format string
	gadget       compile.Gadget
	qubits       []int
	links        [][2]int
}

// emit writes one circuit as text, proves and checks that text, and completes the circuit's entry.
func (d *draft) emit(ctx context.Context, series *compile.Series, c *Circuit, threads int) (*emitted, error) {
	compiled, err := series.Circuit(ctx, c.cut(d.Protocol))
	if err != nil {
		return nil, err
	}
	var text strings.Builder
	if err := qasm.Write(&text, compiled.Circuit, qasm.Format(compiled.Format)); err != nil {
		return nil, err
	}
	read, err := qasm.Parse(c.File, text.String())
	if err != nil {
		return nil, fmt.Errorf("cannot read back the circuit: %w", err)
	}
	if err := d.Chip.CheckTask(compiled.Circuit, text.Len()); err != nil {
		refusal := fault.Of(err)
		refusal.Hint = "leave out the deepest circuits"
		return nil, refusal
	}
	c.SHA256, c.Inputs, c.Outputs = checksum(text.String()), compiled.Inputs, compiled.Outputs
	c.TwoQubitGates, c.Duration, c.Broadcasts = compiled.Cost.TwoQubitGates, compiled.Cost.Duration, d.Chip.Broadcasts(compiled.Circuit)
	if c.DiamondBound, err = prove(ctx, d.ProtocolOf(*c), read, verify.Options{Inputs: c.Inputs, Outputs: c.Outputs, Threads: threads}); err != nil {
		return nil, err
	}
	return &emitted{text.String(), compiled.Format, compiled.Gadget, read.UsedQubits(), read.Links()}, nil
}

func prove(ctx context.Context, p *schedule.Protocol, c *circuit.Circuit, o verify.Options) (bound float64, err error) {
	proof, err := experiment.Verify(ctx, p, c, o)
	if err != nil {
		return 0, err
	}
	if whole := proof.Prepared && proof.Measured; proof.Verdict != verify.Equal || !whole {
		return 0, fmt.Errorf("a study holds only proved circuits, and the verdict on this one is %s: %s", proof.Verdict, proof.Reason)
	}
	return proof.DiamondBound, nil
}

func (d *draft) deviceTime() *float64 {
	if d.Circuits[len(d.Circuits)-1].Duration == 0 {
		return nil
	}
	total := 0.0
	for _, c := range d.Circuits {
		total += float64(d.Shots) * (c.Duration + d.Chip.Limits.Task.ShotDelay)
	}
	return &total
}

// write claims the folder before anything else goes into it.
func (d *draft) write(ctx context.Context) error {
	if err := folder.Study.Claim(ctx, d.Dir, d.Manifest.write); err != nil {
		return err
	}
	there, err := readManifest(d.Dir)
	if err != nil {
		return err
	}
	if difference := there.differenceFrom(&d.Manifest); difference != "" {
		return &diag.Error{File: d.Dir, Msg: "the folder belongs to another study, with " + difference, Hint: "give --out a new or empty folder"}
	}
	if err := errors.Join(os.MkdirAll(d.path(circuitsDir), 0o777), os.MkdirAll(d.path(resultsDir), 0o777)); err != nil {
		return err
	}
	for _, file := range slices.Sorted(maps.Keys(d.texts)) {
		err := atomicfile.Create(ctx, d.path(file), func(w io.Writer) error {
			_, err := io.WriteString(w, d.texts[file])
			return err
		})
		if errors.Is(err, fs.ErrExist) {
			_, err = d.read(file, checksum(d.texts[file]))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// differenceFrom names the first way in which the study differs from another, or is empty.
func (m *Manifest) differenceFrom(other *Manifest) string {
	switch {
	case m.Files[protocolFile] != other.Files[protocolFile] || m.Files[namedFile] != other.Files[namedFile]:
		return "another protocol"
	case m.Files[deviceFile] != other.Files[deviceFile]:
		return "another device or calibration"
	case m.Shots != other.Shots:
		return diag.Count(m.Shots, "shot")
	case !slices.EqualFunc(m.Circuits, other.Circuits, func(a, b Circuit) bool { return a.Name == b.Name }):
		return "other depths or bases"
	case m.ID != other.ID:
		return "other circuits"
	}
	return ""
}
