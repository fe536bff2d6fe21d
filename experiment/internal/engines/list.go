package engines

import (
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density"
	"github.com/qgossip/qgossip/backend/pauli"
	"github.com/qgossip/qgossip/backend/statevector"
	"github.com/qgossip/qgossip/internal/diag"
)

// Auto is the name that leaves the choice to the rule.
const Auto = "auto"

// builtIn is the one list of engines. The exact ones come first, and so win ties.
func builtIn() []backend.Engine {
	return []backend.Engine{density.New(), statevector.New(), pauli.New()}
}

// separate names the engines that are modules of their own, each with its binary.
var separate = []string{"itsubaki"}

// Names lists Auto and every engine of the project.
func Names() []string { return slices.Concat(namesOf(builtIn()), separate) }

func namesOf(engines []backend.Engine) []string {
	names := []string{Auto}
	for _, engine := range engines {
		names = append(names, engine.Name())
	}
	return names
}

func unknown(name string, known []backend.Engine) error {
	if slices.Contains(separate, name) {
		return &diag.Error{
			Msg:  fmt.Sprintf("the %s backend is in a binary of its own, qgossip-%[1]s", name),
			Hint: fmt.Sprintf("in a clone of qgossip, install it with: go -C backend/%s install ./cmd/qgossip-%[1]s", name),
		}
	}
	return &diag.Error{Msg: fmt.Sprintf("unknown backend %q", name), Hint: diag.Choices(name, namesOf(known))}
}
