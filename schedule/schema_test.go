package schedule

import (
	"encoding/json"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"

	"github.com/qgossip/qgossip/internal/app/starter"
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
		{schema.Defs["network"].Properties["topology"].Enum, topologies},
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
	for _, text := range []string{
		edit("0.25", "1.5"), edit("alpha", "alpah"), edit("12", "-1"), edit("12", "12\n  rounds: 1"), edit("0110", "01q0"),
		edit("nodes: 4", "nodes: 100001"), edit("path", "path\n  dimension: 17"), edit("topology: path", "edges: [[1, 1]]"),
	} {
		agree("p.yaml", text, false)
	}
}
