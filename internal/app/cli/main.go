// Package cli is the qgossip command line, with one file for each command.
//
// Results go to standard output, and warnings, progress and errors to standard
// error. The exit status is 0 for success or agreement, 1 for disagreement, 2 for
// bad input or a limit, 3 for undecided and 130 after an interrupt.
package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/version"
)

// verdict is an exit status that is a result, already printed, and not a fault.
type verdict int

func (v verdict) Error() string { return fmt.Sprintf("exit status %d", int(v)) }

const (
	disagreement verdict = 1
	undecided    verdict = 3

	badInput    = 2
	interrupted = 130
)

// app is what the commands of one invocation share.
type app struct {
	stdout, stderr io.Writer
	// engines are those that this binary has beyond the built-in ones.
	engines []backend.Engine
	json    bool
	threads int
	bar     *progress
	files

	// result writes the command's JSON, once there is one.
	result func(io.Writer) error
	// messages are the warnings and notes so far, which a sweep's runs add at the same time.
	messages []messageJSON
	telling  sync.Mutex
}

// Main runs the command line of this process and returns its exit status. Extra
// engines join the built-in ones, and are the default where they fit.
func Main(extra ...backend.Engine) int {
	memory.LimitThreads()
	// Jobs are sized by what they hold, so garbage must not take the room that is left.
	if os.Getenv("GOMEMLIMIT") == "" {
		const least, most = 64 << 20, 1 << 60
		debug.SetMemoryLimit(int64(min(max(0.85*memory.Available(), least), most)))
	}
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM}
	// Under nohup a hangup is ignored, and asking for it would undo that.
	if !signal.Ignored(syscall.SIGHUP) {
		endings = append(endings, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), endings...)
	defer stop()
	status := make(chan int, 1)
	go func() { status <- execute(ctx, os.Args[1:], os.Stdout, os.Stderr, extra) }()
	select {
	case code := <-status:
		return code
	case <-ctx.Done():
	}
	// Writers get a moment to remove their temporary files. A command that is
	// blocked, as on standard input, is not waited for.
	select {
	case code := <-status:
		return code
	case <-time.After(time.Second):
		fmt.Fprintln(os.Stderr, "qgossip: interrupted")
		return interrupted
	}
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer, engines []backend.Engine) int {
	buffered := bufio.NewWriterSize(stdout, 1<<16)
	a := &app{stdout: buffered, stderr: stderr, engines: engines, bar: newProgress(stderr)}
	root := a.rootCommand()
	root.SetArgs(args)
	err := root.ExecuteContext(ctx)
	a.bar.clear()
	status := badInput
	result, isVerdict := errors.AsType[verdict](err)
	switch {
	case err == nil || isVerdict:
		status, err = int(result), nil
	case ctx.Err() != nil:
		status, err = interrupted, nil
		fmt.Fprintln(stderr, "qgossip: interrupted")
	}
	var unwritten error
	// A bad flag stops the parsing before it comes to a later --json.
	if a.json || slices.Contains(args, "--json") {
		unwritten = a.writeObject(err)
	}
	if unwritten = cmp.Or(buffered.Flush(), unwritten); unwritten != nil {
		status, err = badInput, cmp.Or(err, fmt.Errorf("cannot write to standard output: %w", unwritten))
	}
	if err != nil {
		fmt.Fprintln(stderr, "qgossip:", printableError(err, args))
	}
	return status
}

// printableError keeps an error's own line breaks, and no other control character.
// Errors from the system and from libraries repeat the arguments as they were given.
func printableError(err error, args []string) string {
	text := err.Error()
	for _, arg := range args {
		for part := range strings.FieldsFuncSeq(arg, func(r rune) bool { return r == '=' || r == '/' }) {
			if strings.TrimSpace(part) != "" {
				text = strings.ReplaceAll(text, part, diag.Printable(part))
			}
		}
	}
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = diag.Printable(line)
	}
	return strings.Join(lines, "\n")
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "qgossip",
		Short: "Compile, simulate and verify quantum gossip",
		Long: `qgossip turns a network and a schedule into circuits for quantum gossip,
simulates them, and proves that they are the channel that was asked for.

Start with:  qgossip init first.yaml && qgossip run first.yaml`,
		Version:       version.Number,
		Args:          refuseUnknownCommand,
		RunE:          showHelp,
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if a.threads < 0 || a.threads > maxThreads {
				return fmt.Errorf("--threads is from 1 to the limit of %d, or 0 for all cores", maxThreads)
			}
			if a.threads > 0 && a.threads < runtime.GOMAXPROCS(0) {
				runtime.GOMAXPROCS(a.threads) // also binds the collector, and libraries that take no count
			}
			return refuseEmptyNames(cmd)
		},
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetVersionTemplate("qgossip {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		// The flags of a mistyped command are unknown too, but the command is the fault.
		if cmd.HasSubCommands() {
			err = cmp.Or(refuseUnknownCommand(cmd, cmd.Flags().Args()), err)
		}
		refusal := fault.Of(err)
		refusal.Hint = cmp.Or(refusal.Hint, "see "+cmd.CommandPath()+" --help")
		return refusal
	})
	root.PersistentFlags().BoolVar(&a.json, "json", false, "print one JSON object")
	root.PersistentFlags().IntVar(&a.threads, "threads", 0, "the most threads to use (default: all cores)")
	root.AddCommand(
		a.runCommand(),
		a.compileCommand(),
		a.simulateCommand(),
		a.verifyCommand(),
		a.checkCommand(),
		a.idealCommand(),
		a.planCommand(),
		a.studyCommand(),
		a.sweepCommand(),
		a.mergeCommand(),
		a.devicesCommand(),
		a.initCommand(),
		a.schemaCommand(),
	)
	return root
}
