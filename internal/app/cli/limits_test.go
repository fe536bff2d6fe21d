package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// A crash also exits with 2, so the message is what tells a refusal from one.
func TestOversizedJobsAreRefusedWithinTwoGiB(t *testing.T) {
	if runtime.GOOS != "linux" || testing.Short() {
		t.Skip("needs ulimit, and a binary without the race detector's address space")
	}
	protocol := func(network, schedule string) string {
		return fmt.Sprintf("network: {%s}\ninitial: '10'\nschedule: {%s}", network, schedule)
	}
	doubling := "OPENQASM 3; include \"stdgates.inc\"; qubit q; gate g0 a { x a; }\n"
	for i := 1; i <= 60; i++ {
		doubling += fmt.Sprintf("gate g%d a { g%d a; g%[2]d a; }\n", i, i-1)
	}
	brackets := strings.Repeat("[", 1_000_000)
	for name, c := range map[string]struct{ command, text, want string }{
		"doubling gates":     {"simulate f", doubling + "g60 q;", "limit"},
		"brackets in QASM":   {"simulate f", "OPENQASM 3; include \"stdgates.inc\"; qubit q; rx" + strings.Repeat("(", 1_000_000), "limit"},
		"brackets in YAML":   {"run f", brackets, "limit"},
		"brackets in device": {"devices f", `{"paradigm": ` + brackets, "max depth"},
		"10¹² steps":         {"run f", protocol("nodes: 4, topology: path", "steps: 1000000000000"), "limit"},
		"10⁹ nodes":          {"run f", protocol("nodes: 1000000000, topology: complete", "steps: 1"), "limit"},
		"an endless file":    {"run /dev/zero", "", "limit"},
		"an endless circuit": {"simulate /dev/zero", "", "/dev/zero"},
		"a long circuit":     {"compile f", protocol("nodes: 4, topology: path", "steps: 10000000"), "needs"},
		"a large state":      {"run f --backend density", protocol("nodes: 14, topology: path", "rounds: 6"), "needs"},
		"many edges":         {"ideal f", protocol("nodes: 1400, topology: complete", "steps: 1"), "needs"},
		"many YAML values":   {"ideal f", "[" + strings.Repeat("0,", 4_000_000) + "0]", "needs"},
		"many results":       {"check p f", "[" + strings.Repeat("2,", 3_900_000) + "2]", "needs"},
		"many correlators":   {"ideal f --correlators", protocol("nodes: 100000, topology: path", "steps: 1"), "needs"},
	} {
		t.Run(name, func(t *testing.T) {
			cmd := exec.Command("sh", "-c", "ulimit -v 2097152; exec qgossip "+c.command)
			// Each thread reserves address space, so a machine with many cores is the hard case.
			cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "GOMAXPROCS=64")
			for file, text := range map[string]string{"f": c.text, "p": protocol("nodes: 2, topology: path", "steps: 1")} {
				if err := os.WriteFile(filepath.Join(cmd.Dir, file), []byte(text), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			output, _ := cmd.CombinedOutput()
			if cmd.ProcessState.ExitCode() != badInput || len(output) > 1000 || !strings.Contains(string(output), c.want) {
				t.Errorf("exit status %d, with: %.600s", cmd.ProcessState.ExitCode(), output)
			}
		})
	}
}

func TestAFewOfMillionsOfOutcomesArePrintedInLittleMemory(t *testing.T) {
	if runtime.GOOS != "linux" || testing.Short() {
		t.Skip("needs ulimit, and a binary without the race detector's address space")
	}
	cmd := exec.Command("sh", "-c", "ulimit -v 2500000; exec qgossip simulate -")
	cmd.Stdin = strings.NewReader(`OPENQASM 3.0; include "stdgates.inc"; qubit[22] q; bit[22] c; h q; c = measure q;`)
	output, err := cmd.CombinedOutput()
	// Each outcome has the chance 2⁻²².
	if rows := strings.Count(string(output), " 2.384185791e-07\n"); err != nil || rows != 64 {
		t.Errorf("%v, and %d rows in: %.600s", err, rows, output)
	}
}
