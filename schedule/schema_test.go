package schedule

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"

	"github.com/qgossip/qgossip/internal/app/starter"
	"github.com/qgossip/qgossip/internal/text/graphfile"
)

func TestSchemaNamesWhatTheReaderTakes(t *testing.T) {
	type mapping struct {
		Properties map[string]struct{ Enum []string }
	}
	var schema struct {
		mapping
		Defs map[string]mapping `json:"$defs"`
	}
	if err := json.Unmarshal([]byte(starter.Schema), &schema); err != nil {
		t.Fatal(err)
	}
	keys := func(m mapping) []string { return slices.Collect(maps.Keys(m.Properties)) }
	for _, pair := range [][2][]string{
		{keys(schema.mapping), protocolKeys},
		{keys(schema.Defs["network"]), networkKeys},
		{keys(schema.Defs["detailedEdge"]), edgeKeys},
		{keys(schema.Defs["neighborhood"]), neighborhoodKeys},
		{keys(schema.Defs["schedule"]), scheduleKeys},
		{keys(schema.Defs["localOperation"]), localKeys},
		{schema.Defs["network"].Properties["topology"].Enum, slices.AppendSeq(slices.Clone(topologies), maps.Keys(topologyAliases))},
		{schema.Defs["network"].Properties["format"].Enum, graphfile.Formats},
		{schema.Defs["schedule"].Properties["kind"].Enum, append([]string{"expected"}, kinds...)},
	} {
		if !slices.Equal(slices.Sorted(slices.Values(pair[0])), slices.Sorted(slices.Values(pair[1]))) {
			t.Errorf("the schema has %v, the reader %v", pair[0], pair[1])
		}
	}
}

func TestSchemaAndReaderAgreeOnFiles(t *testing.T) {
	document, err := jsonschema.UnmarshalJSON(strings.NewReader(starter.Schema))
	compiler := jsonschema.NewCompiler()
	if err := errors.Join(err, compiler.AddResource("protocol.schema.json", document)); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("protocol.schema.json")
	agree := func(name, text string, valid bool) {
		var value any
		if err := yaml.Unmarshal([]byte(text), &value); err != nil {
			t.Fatal(err)
		}
		value = withTextKeys(value)
		_, readErr := Parse(name, text)
		if schemaErr := schema.Validate(value); (readErr == nil) != valid || (schemaErr == nil) != valid {
			t.Errorf("%s\nreader: %v\nschema: %v", text, readErr, schemaErr)
		}
	}
	configs, _ := filepath.Glob("../configs/*.yaml")
	if len(configs) == 0 {
		t.Fatal("no configs")
	}
	for _, path := range configs {
		text, _ := os.ReadFile(path)
		agree(path, string(text), true)
	}
	agree("p.yaml", starter.Protocol, true)
	agree("p.yaml", edit("0.25", "1/4"), true)
	agree("p.yaml", everyLocalOperation, true)
	agree("p.yaml", continuousRates, true)
	for _, text := range []string{
		clean + "local: [{nodes: all, rotate: z}]", clean + "local: [{nodes: all, rotate: z, angle: 1, p: 1}]",
		clean + "local: [{nodes: all, reset: 0, measure: z}]", clean + "local: [{reset: 0}]", clean + "local: [{nodes: all, measure: q}]",
		strings.Replace(continuousRates, "time: 1.5", "time: 1.5, alpha: 0.5", 1), strings.Replace(continuousRates, "time: 1.5, ", "", 1),
		edit("12", "12\n  time: 1"),
		edit("0.25", "1.5"), edit("alpha", "alpah"), edit("12", "-1"), edit("12", "12\n  rounds: 1"), edit("0110", "01q0"),
		edit("nodes: 4", "nodes: 100001"), edit("path", "path\n  dimension: 17"), edit("topology: path", "edges: [[1, 1]]"),
	} {
		agree("p.yaml", text, false)
	}
}

// withTextKeys makes JSON of YAML whose keys may be numbers, as editors do.
func withTextKeys(value any) any {
	switch v := value.(type) {
	case map[string]any:
		for key := range v {
			v[key] = withTextKeys(v[key])
		}
	case map[any]any:
		converted := map[string]any{}
		for key := range v {
			converted[fmt.Sprint(key)] = v[key]
		}
		return converted
	}
	return value
}
