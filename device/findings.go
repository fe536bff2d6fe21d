package device

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/internal/text/seconds"
)

// fault is one kind of flaw in a calibration, and what is done about it.
type fault struct {
	onLinks bool
	what    string
	// outcome may hold a %s for standIn, which is written only once: a fault may be
	// found in millions of places.
	outcome string
	standIn float64
}

const (
	notUsed     = "not used"
	typicalUsed = "a typical %s is used"
)

// finding is a fault with the qubits, or the pairs of qubits packed as one number, that have it.
type finding struct {
	fault
	places []int
}

func (a *audit) note(f fault, place int) {
	at := slices.IndexFunc(a.findings, func(known *finding) bool { return known.fault == f })
	if at < 0 {
		at = len(a.findings)
		a.findings = append(a.findings, &finding{fault: f})
	}
	a.findings[at].places = append(a.findings[at].places, place)
}

func (a *audit) onQubit(q int, what, outcome string) { a.note(fault{what: what, outcome: outcome}, q) }

func (a *audit) onLink(l *Link, what, outcome string) {
	a.note(fault{onLinks: true, what: what, outcome: outcome}, l.place())
}

func (l *Link) place() int { return min(l.From, l.To)*maxQubits + max(l.From, l.To) }

func (f *finding) String() string {
	const listed = 5
	slices.Sort(f.places)
	f.places = slices.Compact(f.places)
	noun, count := "qubit", len(f.places)
	var names []string
	for _, place := range f.places[:min(count, listed)] {
		name := strconv.Itoa(place)
		if f.onLinks {
			noun, name = "link", fmt.Sprintf("%d-%d", place/maxQubits, place%maxQubits)
		}
		names = append(names, name)
	}
	where := strings.Join(names, ", ")
	switch {
	case count == 1:
		where = noun + " " + where
	case count <= listed:
		where = noun + "s " + where
	default:
		where = fmt.Sprintf("%d %ss (%s, ...)", count, noun, where)
	}
	standIn := fmt.Sprintf("%.3g", f.standIn)
	if strings.HasSuffix(f.what, "time") {
		standIn = seconds.Format(f.standIn)
	}
	return fmt.Sprintf("%s on %s: %s", f.what, where, strings.Replace(f.outcome, "%s", standIn, 1))
}
