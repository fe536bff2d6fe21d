package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"qgossip": func() { os.Exit(Main()) }})
}

// TestScripts runs testdata/*.txtar, in which $CONFIGS and $STORED are folders of files to use.
func TestScripts(t *testing.T) {
	configs, err := filepath.Abs("../../../configs")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:  "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": statusCommand, "json": jsonCommand},
		Setup: func(env *testscript.Env) error {
			env.Setenv("CONFIGS", configs)
			env.Setenv("STORED", filepath.Join(configs, "../internal/app/cli/testdata/stored"))
			return nil
		},
	})
}

// statusCommand is "status N qgossip ARGS...": exec, with the exit status that it must have.
func statusCommand(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, ok := err.(*exec.ExitError) //nolint:errorlint // Exec does not wrap it
		if !ok {
			ts.Fatalf("%v", err)
		}
		got = exit.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// jsonCommand is "json PATH WANT [TOLERANCE]": it looks up a dotted path in the
// last standard output, and compares it as text, or as a number within the tolerance.
func jsonCommand(ts *testscript.TestScript, negated bool, args []string) {
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &value))
	for key := range strings.SplitSeq(args[0], ".") {
		found := false
		switch parent := value.(type) {
		case map[string]any:
			value, found = parent[key]
		case []any:
			index, err := strconv.Atoi(key)
			if found = err == nil && index < len(parent); found {
				value = parent[index]
			}
		}
		if !found {
			ts.Fatalf("no %q in %s", key, args[0])
		}
	}
	text, err := json.Marshal(value)
	ts.Check(err)
	matches := strings.TrimSuffix(strings.TrimPrefix(string(text), `"`), `"`) == args[1]
	if len(args) > 2 {
		var want, tolerance float64
		_, err := fmt.Sscan(args[1]+" "+args[2], &want, &tolerance)
		ts.Check(err)
		got, isNumber := value.(float64)
		matches = isNumber && math.Abs(got-want) <= tolerance
	}
	if matches == negated {
		ts.Fatalf("%s is %s", args[0], text)
	}
}
