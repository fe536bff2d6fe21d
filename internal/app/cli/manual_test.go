package cli

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var (
	fence    = regexp.MustCompile("(?ms)^```(\\w+)(?: title=\"([^\"]+)\")?\n(.*?)^```$")
	link     = regexp.MustCompile(`\]\(([^):#]+)[^):]*\)`)
	rounding = regexp.MustCompile(`\d(\.\d+)?e-\d\d+`)
)

func manualPages(t *testing.T) []string {
	t.Helper()
	pages, _ := filepath.Glob("../../../docs/*.md")
	if len(pages) == 0 {
		t.Fatal("no manual")
	}
	return append(pages, "../../../README.md")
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
func TestManual(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil || testing.Short() {
		t.Skip("needs sh, and some seconds")
	}
	for _, page := range manualPages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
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
		})
	}
}

func TestManualLinksLeadSomewhere(t *testing.T) {
	for _, page := range manualPages(t) {
		for _, found := range link.FindAllStringSubmatch(fence.ReplaceAllString(readPage(t, page), ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), found[1])); err != nil {
				t.Errorf("%s links to %s", page, found[1])
			}
		}
	}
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

// matches ignores spacing, and the digits of rounding errors, which differ between processors.
func matches(want, got string) bool {
	plain := func(text string) (lines []string) {
		text = rounding.ReplaceAllStringFunc(text, func(number string) string {
			if value, _ := strconv.ParseFloat(number, 64); math.Abs(value) < 1e-9 {
				return "0"
			}
			return number
		})
		for line := range strings.Lines(text) {
			if words := strings.Fields(line); len(words) > 0 {
				lines = append(lines, strings.Join(words, " ")+"\n")
			}
		}
		return lines
	}
	pattern := "^"
	for _, line := range plain(want) {
		if line == "...\n" {
			pattern += `(?s:.*\n)?`
		} else {
			pattern += regexp.QuoteMeta(line)
		}
	}
	return regexp.MustCompile(pattern + "$").MatchString(strings.Join(plain(got), ""))
}
