//go:build unix

package cli

import (
	"bytes"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A hangup must end a command as an interrupt does, which removes temporary files, but not under nohup.
func TestHangup(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("the tests run under nohup")
	}
	for script, want := range map[string]int{"exec qgossip ideal -": interrupted, "trap '' HUP; exec qgossip ideal -": 0} {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", script)
		input, err := cmd.StdinPipe()
		if err != nil || cmd.Start() != nil {
			t.Fatal("cannot start", script)
		}
		// No pipe holds this much, so once it is written the command is reading.
		_, _ = input.Write(append([]byte("network: {nodes: 2, topology: path}\ninitial: w\nschedule: {steps: 1}\n#"), bytes.Repeat([]byte("x"), 1<<21)...))
		_ = cmd.Process.Signal(syscall.SIGHUP)
		if want == 0 {
			_ = input.Close()
		}
		if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != want {
			t.Errorf("%s: %v, want the status %d", script, cmd.ProcessState, want)
		}
	}
}

func TestAHangupWhileWritingKeepsTheEarlierFileAndLeavesNoOther(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("the tests run under nohup")
	}
	dir := t.TempDir()
	output := filepath.Join(dir, "out.qasm")
	if err := os.WriteFile(output, []byte("earlier"), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "qgossip", "compile", "-", "-o", output)
	cmd.Stdin = strings.NewReader("network: {nodes: 2, topology: path}\ninitial: w\nschedule: {alpha: 0.3, steps: 100000}")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	files := func() int {
		entries, _ := os.ReadDir(dir)
		return len(entries)
	}
	for deadline := time.Now().Add(time.Minute); files() < 2; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("no temporary file appeared")
		}
	}
	_ = cmd.Process.Signal(syscall.SIGHUP)
	_ = cmd.Wait()
	kept, _ := os.ReadFile(output)
	// On a busy machine the writing may end before the signal comes.
	finished := bytes.HasSuffix(kept, []byte(";\n")) && bytes.Contains(kept[max(0, len(kept)-100):], []byte("measure"))
	if files() != 1 || string(kept) != "earlier" && !finished {
		t.Errorf("%v left %d files, and %d bytes in the output", cmd.ProcessState, files(), len(kept))
	}
}
