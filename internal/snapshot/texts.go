// Package snapshot keeps a protocol and a device as they were read, so that the
// folder of a sweep or a study needs nothing outside itself. Its JSON names are a stored format.
package snapshot

import (
	"fmt"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/textfile"
	"github.com/qgossip/qgossip/internal/text/yamldoc"
	"github.com/qgossip/qgossip/qasm"
	"github.com/qgossip/qgossip/schedule"
)

const maxPreparationBytes = 64 << 20

// Texts are a protocol file and the files that it names.
type Texts struct {
	Protocol string `json:"protocol"`
	// Network is the reading that schedule.ParseAndFreeze gave, with the network's file in it.
	Network string `json:"network,omitempty"`
	// EdgeList is what a sweep of version 1 has in its place: the file's text.
	EdgeList    string `json:"edge_list,omitempty"`
	Preparation string `json:"preparation,omitempty"`
}

// ReadTexts reads a protocol and its files, each once, and reports their faults under their own names.
func ReadTexts(path string) (t Texts, err error) {
	if t.Protocol, err = textfile.Read(path, yamldoc.MaxBytes); err != nil {
		return t, err
	}
	var p *schedule.Protocol
	p, t.Network, err = schedule.ParseAndFreeze(textfile.Name(path), t.Protocol)
	if err != nil || p.Initial.Kind != schedule.Prepared {
		return t, err
	}
	if t.Preparation, err = textfile.Read(p.Initial.File, maxPreparationBytes); err != nil {
		return t, err
	}
	return t, t.prepare(p)
}

// Parse returns the protocol without reading any file. The name is for messages.
func (t Texts) Parse(name string) (p *schedule.Protocol, err error) {
	if t.EdgeList != "" {
		if t.Network, err = firstReading(t.EdgeList); err != nil {
			return nil, err
		}
	}
	p, err = schedule.ParseFrozen(name, t.Protocol, t.Network)
	if err != nil || p.Initial.Kind != schedule.Prepared {
		return p, err
	}
	return p, t.prepare(p)
}

func (t Texts) prepare(p *schedule.Protocol) (err error) {
	if p.Initial.Circuit, err = qasm.Parse(p.Initial.File, t.Preparation); err != nil {
		return err
	}
	if have, need := p.Initial.Circuit.Qubits, p.Network.Nodes*p.Network.Width(); have < need {
		return &diag.Error{File: p.Initial.File, Msg: fmt.Sprintf("the preparation has %d qubits, and the network's nodes take %d", have, need)}
	}
	return nil
}
