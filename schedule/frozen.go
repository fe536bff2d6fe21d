package schedule

import (
	"encoding/json"
	"fmt"

	"github.com/qgossip/qgossip/internal/text/frozen"
	"github.com/qgossip/qgossip/internal/text/graphfile"
)

// ParseAndFreeze is Parse for a protocol that is to be stored. For ParseFrozen it also
// returns how the protocol was read, which holds the network's file. That is "" if there
// is no such file, and every release reads the protocol's text alike.
func ParseAndFreeze(name, text string) (p *Protocol, reading string, err error) {
	var kept frozen.Reading
	p, err = decode(name, text, decoder{graph: func(path string, o graphfile.Options) (g *graphfile.Graph, err error) {
		kept.Graph, err = graphfile.From(graphfile.ReadText)(path, o)
		return kept.Graph, err
	}})
	if err != nil || kept.Graph == nil && p.Network.Dimension <= oneDigitLevels {
		return p, "", err
	}
	data, err := json.Marshal(kept)
	return p, string(data), err
}

// ParseFrozen reads a stored protocol as ParseAndFreeze did, in any later release, and
// opens no file of edges. With an empty reading it reads the text as release 0.1.0 did.
func ParseFrozen(name, text, reading string) (*Protocol, error) {
	kept := frozen.Reading{LettersOnly: reading == ""}
	if reading != "" {
		if err := json.Unmarshal([]byte(reading), &kept); err != nil {
			return nil, fmt.Errorf("%s: the stored network is damaged: %w", name, err)
		}
	}
	return decode(name, text, decoder{lettersOnly: kept.LettersOnly, graph: func(path string, _ graphfile.Options) (*graphfile.Graph, error) {
		if kept.Graph == nil {
			return nil, fmt.Errorf("%s was not stored with the protocol", path)
		}
		return kept.Graph, nil
	}})
}
