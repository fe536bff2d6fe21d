package cli

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// TestCommandReferenceIsCurrent holds the end of docs/reference/commands.md to the commands' own help.
func TestCommandReferenceIsCurrent(t *testing.T) {
	const page, mark = "../../../docs/reference/commands.md", "<!-- Generated from here on: go test ./internal/app/cli -update -->\n"
	var b strings.Builder
	var commands []*cobra.Command
	for _, cmd := range (&app{stdout: io.Discard, stderr: io.Discard}).rootCommand().Commands() {
		commands = append(append(commands, cmd), cmd.Commands()...)
	}
	for _, cmd := range commands {
		use := strings.TrimPrefix(cmd.Parent().CommandPath()+" "+cmd.Use, "qgossip ")
		fmt.Fprintf(&b, "\n## `%s`\n\n%s\n", use, describe(cmd.Short, cmd.Long))
		if cmd.HasLocalFlags() {
			b.WriteString("\n| Flag | Meaning |\n|---|---|\n")
		}
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			value, usage := pflag.UnquoteUsage(f)
			name := strings.TrimSpace("--" + f.Name + " " + strings.ToUpper(value))
			if f.Shorthand != "" {
				name = "-" + f.Shorthand + ", " + name
			}
			if !slices.Contains([]string{"", "false", "0", "[]"}, f.DefValue) {
				usage += " (default " + f.DefValue + ")"
			}
			fmt.Fprintf(&b, "| `%s` | %s |\n", name, strings.ReplaceAll(usage, "|", `\|`))
		})
	}
	written, generated, _ := strings.Cut(readPage(t, page), mark)
	if *update {
		if err := os.WriteFile(page, []byte(written+mark+b.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if generated != b.String() {
		t.Error("docs/reference/commands.md is stale: run go test ./internal/app/cli -update")
	}
}

func describe(short, long string) string {
	if long == "" {
		return short + "."
	}
	// Help indents its examples by two spaces, and Markdown by four.
	return strings.ReplaceAll(long, "\n  ", "\n    ")
}
