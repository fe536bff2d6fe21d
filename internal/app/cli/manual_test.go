package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	fence       = regexp.MustCompile("(?ms)^```(\\w+)(?: title=\"([^\"]+)\")?\n(.*?)^```$")
	link        = regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
	smallNumber = regexp.MustCompile(`\d(?:\.\d+)?e-\d\d+|\b0\b`)
)

func manualPages(t *testing.T) []string {
	t.Helper()
	pages, _ := filepath.Glob("../../../docs/*/*.md")
	if len(pages) == 0 {
		t.Fatal("no manual")
	}
	top, _ := filepath.Glob("../../../docs/*.md")
	return append(append(pages, top...), "../../../README.md")
}

func readPage(t *testing.T, page string) string {
	t.Helper()
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// TestManual follows each page in a folder that starts with only configs/. A block
// with title="NAME" is saved as that file. In a console block each "$ " line is
// run, and must print the lines below it, where "..." stands for any lines.
// A figure that it draws must be the one of that name in docs/img, if there is one.
func TestManual(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil || testing.Short() {
		t.Skip("needs sh, and some seconds")
	}
	for _, page := range manualPages(t) {
		t.Run(filepath.Base(filepath.Dir(page))+"-"+filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			shell := &reader{dir: t.TempDir()}
			if err := os.CopyFS(filepath.Join(shell.dir, "configs"), os.DirFS("../../../configs")); err != nil {
				t.Fatal(err)
			}
			for _, block := range fence.FindAllStringSubmatch(readPage(t, page), -1) {
				if err := shell.follow(block[1], block[2], block[3]); err != nil {
					t.Fatal(err)
				}
			}
			figures, _ := filepath.Glob(filepath.Join(shell.dir, "*.svg"))
			for _, drawn := range figures {
				name := "docs/img/" + filepath.Base(drawn)
				if kept, err := os.ReadFile("../../../" + name); err == nil && squeezed(string(kept)) != squeezed(readPage(t, drawn)) {
					t.Errorf("%s is stale: replace it with the one that the page's commands draw", name)
				}
			}
		})
	}
}

func TestManualLinksLeadSomewhere(t *testing.T) {
	for _, page := range manualPages(t) {
		for _, found := range link.FindAllStringSubmatch(fence.ReplaceAllString(readPage(t, page), ""), -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(found[1], filepath.Base(page)))
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s", page, found[1])
			} else if found[2] != "" && !slices.Contains(anchors(readPage(t, target)), found[2]) {
				t.Errorf("%s links to the missing section %s#%s", page, found[1], found[2])
			}
		}
	}
}

func anchors(page string) (names []string) {
	for _, found := range heading.FindAllStringSubmatch(page, -1) {
		names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(found[1]), ""), " ", "-"))
	}
	return names
}

type reader struct {
	dir string
}

func (s *reader) follow(language, title, body string) error {
	if title != "" {
		return os.WriteFile(filepath.Join(s.dir, title), []byte(body), 0o644)
	}
	if language != "console" {
		return nil
	}
	// A command may fail only if the next one is "echo $?", which shows how.
	commands := strings.Split("\n"+body, "\n$ ")[1:]
	status := 0
	for i, text := range commands {
		command, want, _ := strings.Cut(text, "\n")
		cmd := exec.Command("sh", "-c", fmt.Sprintf("(exit %d); %s", status, command))
		cmd.Dir = s.dir
		output, err := cmd.CombinedOutput()
		status = 0
		if exit, ok := errors.AsType[*exec.ExitError](err); ok && i+1 < len(commands) && strings.HasPrefix(commands[i+1], "echo $?") {
			status, err = exit.ExitCode(), nil
		}
		if err != nil || !matches(want, string(output)) {
			return fmt.Errorf("$ %s\n%s(error: %s)\nThe page shows:\n%s", command, output, fmt.Sprint(err), want)
		}
	}
	return nil
}

// matches ignores spacing, and lets rounding errors differ as they do between processors.
func matches(want, got string) bool {
	pattern, shown := "^", []string{}
	for line := range strings.Lines(squeezed(want)) {
		if line == "...\n" {
			pattern += `(?s:.*\n)?`
			continue
		}
		shown = append(shown, smallNumber.FindAllString(line, -1)...)
		literals := smallNumber.Split(line, -1)
		for i := range literals {
			literals[i] = regexp.QuoteMeta(literals[i])
		}
		pattern += strings.Join(literals, "("+smallNumber.String()+")")
	}
	printed := regexp.MustCompile(pattern + "$").FindStringSubmatch(squeezed(got))
	return printed != nil && slices.EqualFunc(shown, printed[1:], sameButForRounding)
}

func squeezed(text string) string {
	var b strings.Builder
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 0 {
			b.WriteString(strings.Join(words, " ") + "\n")
		}
	}
	return b.String()
}

// sameButForRounding takes a few units of the last place for 0, and holds a sum of
// rounding errors, such as a proof's bound, to within a factor of two.
func sameButForRounding(shown, printed string) bool {
	a, _ := strconv.ParseFloat(shown, 64)
	b, _ := strconv.ParseFloat(printed, 64)
	low, high := min(a, b), max(a, b)
	return low == high || high < 4e-15 || high < 1e-9 && high <= 2*low
}

func TestManualExamplesCanFail(t *testing.T) {
	for _, c := range []struct {
		shown, printed string
		same           bool
	}{
		{"off by 0 here", "off by 7e-17 here", true},
		{"≤ 1.6e-13", "≤  1.9e-13", true},
		{"a\n...\n0.25", "a\nb 1e-12\n0.25", true},
		{"≤ 1.6e-13", "≤ 4e-10", false},
		{"≤ 1.6e-13", "≤ 0", false},
		{"2.58e-08", "2.59e-08", false},
		{"0.25", "0.26", false},
	} {
		if matches(c.shown, c.printed) != c.same {
			t.Errorf("%q against %q: want %t", c.shown, c.printed, c.same)
		}
	}
}
