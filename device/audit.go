package device

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
)

const (
	// uselessError is the error from which a gate or a readout counts as dead. IBM marks
	// a broken gate with an error of 1, and Rigetti with a fidelity of 0.5.
	uselessError = 0.5
	// longestOperation is far above any gate's time, so a longer one has the wrong unit.
	longestOperation = 1.0
)

var (
	errNoUsableLink  = errors.New("the device has no usable link")
	errTooManyQubits = diag.TooLarge("", "the device has more than the limit of %d qubits", maxQubits)
	errTooManyLinks  = diag.TooLarge("", "the device has more than the limit of %d linked pairs", maxLinks/2)
)

// missing is what a reader leaves in a figure that its file does not give.
var missing = math.NaN()

func uncalibratedQubit() Qubit {
	return Qubit{
		T1: missing, T2: missing, Pulse: Cost{missing, missing}, Reset: Cost{missing, missing},
		ReadoutTime: missing, Misread: [2]float64{missing, missing},
	}
}

// audit settles what a file leaves out or gets wrong, and reports all of it.
type audit struct {
	findings []*finding
	// trustLinks says that every listed link works, whether or not it has a figure.
	trustLinks bool
	// blanksAreDead says that the vendor leaves out the figures of a qubit that it could not tune.
	blanksAreDead bool
}

// settle leaves no figure missing or impossible, but for a T2 above 2·T1, and refuses
// a device that cannot run a two-qubit gate.
func (a *audit) settle(d *Device, typical *family) error {
	if a.blanksAreDead {
		a.dropBlanks(d, "no one-qubit gate error", func(q Qubit) float64 { return q.Pulse.Error })
		a.dropBlanks(d, "no readout error", func(q Qubit) float64 { return q.readoutError() })
	}
	for q := range d.Qubits {
		if !d.Qubits[q].Dead {
			a.settleErrors(q, &d.Qubits[q], &typical.qubit)
		}
		if !d.Qubits[q].Dead {
			a.settleTimes(q, &d.Qubits[q], &typical.qubit)
		}
		a.settleReset(q, &d.Qubits[q], d.Reset, &typical.qubit)
	}
	calibrated := !a.trustLinks && slices.ContainsFunc(d.Links, func(l Link) bool { return !math.IsNaN(l.Error) })
	for i := range d.Links {
		l := &d.Links[i]
		if l.Dead = l.Dead || d.Qubits[l.From].Dead || d.Qubits[l.To].Dead; !l.Dead {
			a.settleLink(l, calibrated, typical.link)
		}
	}
	d.clearDead()
	d.priceFeedbackReset()
	a.report(d)
	return d.checkUsable()
}

func (a *audit) report(d *Device) {
	for _, f := range a.findings {
		d.Warnings = append(d.Warnings, f.String())
	}
}

// dropBlanks leaves out the qubits without a figure, if others have it.
func (a *audit) dropBlanks(d *Device, what string, figure func(Qubit) float64) {
	if !slices.ContainsFunc(d.Qubits, func(q Qubit) bool { return !q.Dead && !math.IsNaN(figure(q)) }) {
		return
	}
	for label, q := range d.Qubits {
		if !q.Dead && math.IsNaN(figure(q)) {
			d.Qubits[label].Dead = true
			a.onQubit(label, what, notUsed)
		}
	}
}

func isProbability(p float64) bool { return 0 <= p && p <= 1 }

func (a *audit) settleErrors(label int, q, typical *Qubit) {
	if math.IsNaN(q.Pulse.Error) {
		q.Pulse.Error = typical.Pulse.Error
		a.note(fault{what: "no one-qubit gate error", outcome: typicalUsed, standIn: q.Pulse.Error}, label)
	}
	if math.IsNaN(q.readoutError()) {
		q.Misread = typical.Misread
		a.note(fault{what: "no readout error", outcome: typicalUsed, standIn: q.readoutError()}, label)
	}
	var reason string
	switch {
	case !isProbability(q.Pulse.Error) || !isProbability(q.Misread[0]) || !isProbability(q.Misread[1]):
		reason = "an error outside [0, 1]"
	case q.Pulse.Error >= uselessError:
		reason = "a one-qubit gate error of 0.5 or more"
	case q.readoutError() >= uselessError:
		reason = "a readout error of 0.5 or more"
	default:
		return
	}
	q.Dead = true
	a.onQubit(label, reason, notUsed)
}

func (a *audit) settleTimes(label int, q, typical *Qubit) {
	for i, time := range []*float64{&q.T1, &q.T2} {
		if !(*time > 0) || math.IsInf(*time, 0) {
			a.onQubit(label, absence(*time)+[]string{"T1", "T2"}[i], "that decay is left out")
			*time = 0
		}
	}
	if q.T1 > 0 && q.T2 > 2*q.T1 {
		a.onQubit(label, "T2 above 2·T1", "2·T1 is used")
	}
	a.settleDuration(&q.Pulse.Duration, fault{what: "one-qubit gate time", standIn: typical.Pulse.Duration}, label)
	a.settleDuration(&q.ReadoutTime, fault{what: "readout time", standIn: typical.ReadoutTime}, label)
}

func (a *audit) settleReset(label int, q *Qubit, kind ResetKind, typical *Qubit) {
	if kind != NativeReset || q.Dead {
		q.Reset = Cost{}
		return
	}
	if !isProbability(q.Reset.Error) {
		a.onQubit(label, absence(q.Reset.Error)+"reset error", "0 is used")
		q.Reset.Error = 0
	}
	a.settleDuration(&q.Reset.Duration, fault{what: "reset time", standIn: typical.Reset.Duration}, label)
}

// settleLink leaves out a link without a figure among links that have one: the vendor
// could not tune it.
func (a *audit) settleLink(l *Link, othersCalibrated bool, typical Cost) {
	switch {
	case math.IsNaN(l.Error) && !othersCalibrated:
		l.Error = typical.Error
		a.note(fault{onLinks: true, what: "no two-qubit gate error", outcome: typicalUsed, standIn: l.Error}, l.place())
	case !isProbability(l.Error):
		l.Dead = true
		a.onLink(l, absence(l.Error)+"two-qubit gate error", notUsed)
		return
	case l.Error >= uselessError:
		l.Dead = true
		a.onLink(l, "a two-qubit gate error of 0.5 or more", notUsed)
		return
	}
	a.settleDuration(&l.Duration, fault{onLinks: true, what: "two-qubit gate time", standIn: typical.Duration}, l.place())
}

func (a *audit) settleDuration(duration *float64, f fault, place int) {
	if 0 <= *duration && *duration <= longestOperation {
		return
	}
	f.what, f.outcome = absence(*duration)+f.what, typicalUsed
	*duration = f.standIn
	a.note(f, place)
}

func absence(value float64) string {
	if math.IsNaN(value) {
		return "no "
	}
	return "an impossible "
}

// clearDead drops the figures of dead parts, which nothing has checked.
func (d *Device) clearDead() {
	for q := range d.Qubits {
		if d.Qubits[q].Dead {
			d.Qubits[q] = Qubit{Dead: true}
		}
	}
	for i := range d.Links {
		if d.Links[i].Dead {
			d.Links[i].Cost = Cost{Error: 1}
		}
	}
}

func (d *Device) checkUsable() error {
	switch {
	case len(d.Links) == 0:
		return fmt.Errorf("%w: it lists no two-qubit gate", errNoUsableLink)
	case slices.ContainsFunc(d.Links, func(l Link) bool { return !l.Dead }):
		return nil
	}
	reasons := slices.DeleteFunc(slices.Clone(d.Warnings), func(w string) bool { return !strings.HasSuffix(w, notUsed) })
	if len(reasons) == 0 {
		return fmt.Errorf("%w: every link is dead", errNoUsableLink)
	}
	return fmt.Errorf("%w: %s", errNoUsableLink, strings.ReplaceAll(strings.Join(reasons, "; "), ": "+notUsed, ""))
}
