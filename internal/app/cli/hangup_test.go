//go:build unix

package cli

import (
	"bytes"
	"os/exec"
	"os/signal"
	"syscall"
	"testing"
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
