package schedule

import (
	"fmt"
	"strings"
	"testing"
)

func ketProtocol(nodes, levels int, initial string) string {
	return fmt.Sprintf("network: {nodes: %d, topology: path, dimension: %d}\ninitial: %s\n", nodes, levels, initial)
}

func TestASumOfKetsIsNotReadAsLetters(t *testing.T) {
	for _, initial := range []string{
		`"|0> + |1>"`, `|0> + |1>`, `|0⟩−|1⟩ # minus`, `"|00>+|11>"`, `"-|1>"`, `"(|0> + |1>)/sqrt(2)"`, `"1|0>"`,
		`["|0> + |1>", 0, 0, 0, 0, 0]`, `{default: "|0> + |1>"}`,
	} {
		if _, err := Parse("p.yaml", ketProtocol(6, 2, initial)); err == nil || !strings.Contains(err.Error(), "kets cannot be added") {
			t.Errorf("%s: got %v", initial, err)
		}
	}
	want := parse(t, ketProtocol(6, 2, "0+1")).Hash()
	for _, initial := range []string{`"|0>|+>|1>"`, `|0> |+> |1>`, `"|0⟩⊗|+⟩⊗|1⟩"`, `"|0+1>"`, `"|0>, |+>, |1>"`} {
		if parse(t, ketProtocol(6, 2, initial)).Hash() != want {
			t.Errorf("%s is not the product state 0+1", initial)
		}
	}
}

func TestALevelOfTwoDigitsIsOneEntry(t *testing.T) {
	for initial, want := range map[string]string{
		`"10, 0"`: "2 entries does not repeat to fill 3 nodes", `"|10>|0>"`: "2 entries", `"12, 0, 0"`: "has no level 12",
	} {
		if _, err := Parse("p.yaml", ketProtocol(3, 12, initial)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", initial, err)
		}
	}
	for initial, list := range map[string]string{`"10, 0, 11"`: "[10, 0, 11]", `"+ 11 2"`: "[+, 11, 2]", `"100"`: "[1, 0, 0]"} {
		if parse(t, ketProtocol(3, 12, initial)).Hash() != parse(t, ketProtocol(3, 12, list)).Hash() {
			t.Errorf("%s is not %s", initial, list)
		}
	}
	if parse(t, ketProtocol(3, 2, `"10, 0"`)).Hash() != parse(t, ketProtocol(3, 2, "100")).Hash() {
		t.Error("the letters of qubits cannot be grouped")
	}
}
