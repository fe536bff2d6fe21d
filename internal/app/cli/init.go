package cli

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/internal/app/starter"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/textfile"
)

func (a *app) initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a commented protocol to start from",
		Long:  "Write a commented protocol to FILE (default: protocol.yaml), or with - to standard output.\nAn existing file is never replaced.",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path := append(args, "protocol.yaml")[0]
			write := func(w io.Writer) error {
				_, err := io.WriteString(w, starter.Protocol)
				return err
			}
			if path == textfile.Stdin {
				return write(a.stdout)
			}
			if _, err := os.Lstat(path); err == nil {
				return diag.Hinted("give another name, as in qgossip init second.yaml", "%s exists already", path)
			}
			if err := a.save(cmd.Context(), path, write); err != nil {
				return err
			}
			return a.show(map[string]string{"file": path}, func(s *summary.Summary) {
				s.Say("Wrote %s. Next: qgossip run %s", path, shellWord(path))
			})
		},
	}
}

func (a *app) schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of protocol files, for editors",
		Args:  arguments(),
		RunE: func(*cobra.Command, []string) error {
			_, err := io.WriteString(a.stdout, starter.Schema)
			return err
		},
	}
}

// shellWord quotes a file's name so that a shell passes it on unchanged, and it is not taken for a flag.
func shellWord(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	switch {
	case diag.Printable(path) != path:
		var escaped strings.Builder
		for _, b := range []byte(path) {
			fmt.Fprintf(&escaped, `\x%02x`, b)
		}
		return "$'" + escaped.String() + "'"
	case strings.ContainsAny(path, "$`!\"\\"):
		return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
	}
	return `"` + path + `"`
}
