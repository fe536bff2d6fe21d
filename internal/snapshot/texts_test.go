package snapshot

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/schedule"
)

const protocol = "network: {edges: e.csv}\ninitial: w\n"

func TestAVersion1FolderKeepsItsReading(t *testing.T) {
	// The names are what release 0.1.0 prints for each.
	for text, want := range map[string][]string{
		"Ash,Elm # backbone\nElm,Oak\n": {"Ash", "Elm # backbone", "Elm", "Oak"},
		"0 - 1\n1 - 2\n":                {"0", "-", "1"},
		"[0, 1]\n[1, 2]\n":              {"[0", "1]", "[1", "2]"},
		"node1,node2\nAsh,Elm\n":        {"node1", "node2", "Ash", "Elm"},
		"hub lab 1 {}\nhub lab 2 {}\n":  {"hub", "lab"},
	} {
		p, err := Texts{Protocol: protocol, EdgeList: text}.Parse("p")
		if err != nil || !slices.Equal(p.Network.Names, want) {
			t.Errorf("%q: got %+v, %v", text, p, err)
		}
	}
}

func TestAStoredKetKeepsItsReading(t *testing.T) {
	text := func(initial string) string {
		return "network: {nodes: 6, topology: path, dimension: 12}\nschedule: {steps: 0}\ninitial: " + initial
	}
	expect := func(texts Texts, same string) {
		t.Helper()
		want, err := schedule.Parse("p", text(same))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := texts.Parse("p"); err != nil || got.Hash() != want.Hash() {
			t.Errorf("%q: got %+v, %v, want %s", texts.Protocol, got, err, same)
		}
	}
	expect(Texts{Protocol: text(`"10, 0"`)}, `"100"`)
	expect(Texts{Protocol: text(`"|0> + |1>"`)}, `"0+1"`)

	path := filepath.Join(t.TempDir(), "p.yaml")
	if err := os.WriteFile(path, []byte(text(`"10, 0"`)), 0o600); err != nil {
		t.Fatal(err)
	}
	today, err := ReadTexts(path)
	if err != nil {
		t.Fatal(err)
	}
	expect(today, "[10, 0, 10, 0, 10, 0]")
}

// stored returns the texts of a protocol with this file, after they have been through JSON.
func stored(t *testing.T, dir, edges string) (texts Texts) {
	t.Helper()
	for name, text := range map[string]string{"p.yaml": protocol, "e.csv": edges} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	read, err := ReadTexts(filepath.Join(dir, "p.yaml"))
	if err != nil {
		t.Fatalf("%q: %v", edges, err)
	}
	if data, err := json.Marshal(read); err != nil || json.Unmarshal(data, &texts) != nil {
		t.Fatal(err)
	}
	return texts
}

func TestANewFolderKeepsTheNetworkAsRead(t *testing.T) {
	p, err := stored(t, t.TempDir(), "node1,node2\nAsh,Elm # backbone\nElm,Oak\n").Parse("p")
	if err != nil || !slices.Equal(p.Network.Names, []string{"Ash", "Elm", "Oak"}) || len(p.Warnings()) != 1 {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestDocumentedEdgeListsKeepTheirReleasedMeaning(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	for range 400 {
		separator, style := pick(" ", "\t", ",", ";"), pick("plain", "weighted", "mixed", "dictionary")
		names := strings.Fields(pick("0 1 2 3 4", "0 1 2", "0 2 7 9", "u v w x", "i j k l", "node1 node2 node3 node4", "V1 V2 V3 V4", "Oslo Bergen a-b 7 C#"))
		text := pick("", "# a comment\n", "", strings.Join([]string{"source", "target", "weight\n"}, separator))
		for line := range 1 + random.IntN(5) {
			from := random.IntN(len(names)) * min(line, 1)
			fields := []string{names[from], names[(from+1+random.IntN(len(names)-1))%len(names)]}
			switch weight := pick("0", "1", "2", "3", "0.5"); {
			case style == "dictionary":
				fields = append(fields, pick("{}", fmt.Sprintf("{'weight': %s}", weight)))
			case style == "weighted", style == "mixed" && random.IntN(2) == 0:
				fields = append(fields, weight)
			}
			text += strings.Join(fields, separator) + "\n"
		}
		released, err := Texts{Protocol: protocol, EdgeList: text}.Parse("p")
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		if now, err := stored(t, dir, text).Parse("p"); err != nil || now.Hash() != released.Hash() {
			t.Errorf("%q: got %+v, %v; released %+v", text, now, err, released.Network)
		}
	}
}
