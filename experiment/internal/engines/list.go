package engines

import (
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/enginelist"
)

// Auto is the name that leaves the choice to the rule.
const Auto = "auto"

// Names lists Auto and every engine of the project.
func Names() []string { return slices.Concat(namesOf(enginelist.BuiltIn()), enginelist.Separate()) }

// ForValues names the first built-in engine that gives expectation values without a state.
func ForValues() string {
	all := enginelist.BuiltIn()
	return all[slices.IndexFunc(all, givesValues)].Name()
}

func givesValues(e backend.Engine) bool { return Gives(e, backend.Expectations) }

func namesOf(engines []backend.Engine) []string {
	names := []string{Auto}
	for _, engine := range engines {
		names = append(names, engine.Name())
	}
	return names
}

func unknown(name string, known []backend.Engine) error {
	if slices.Contains(enginelist.Separate(), name) {
		return &diag.Error{
			Msg:  fmt.Sprintf("the %s backend is in a binary of its own, qgossip-%[1]s", name),
			Hint: fmt.Sprintf("in a clone of qgossip, install it with: go -C backend/%s install ./cmd/qgossip-%[1]s", name),
		}
	}
	return &diag.Error{Msg: fmt.Sprintf("unknown backend %q", name), Hint: diag.Choices(name, namesOf(known))}
}
