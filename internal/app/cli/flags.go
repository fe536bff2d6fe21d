package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/internal/text/textfile"
)

const (
	maxThreads = 1024
	maxShots   = 1_000_000_000
)

// parsed is a flag whose text goes through a function.
type parsed struct {
	kind, text string
	parse      func(string) error
}

func (p *parsed) String() string { return p.text }
func (p *parsed) Type() string   { return p.kind }

func (p *parsed) Set(text string) error {
	p.text = text
	return p.parse(text)
}

// choiceFlag adds a flag that takes one of a few words, in any letter case.
func choiceFlag[T ~string](cmd *cobra.Command, target *T, name, usage string, choices ...T) {
	words := make([]string, len(choices))
	for i, choice := range choices {
		words[i] = string(choice)
	}
	cmd.Flags().Var(&parsed{kind: "name", parse: func(text string) error {
		if !slices.Contains(words, strings.ToLower(text)) {
			return diag.Hinted(diag.Choices(text, words), "there is no such choice")
		}
		*target = T(strings.ToLower(text))
		return nil
	}}, name, strings.Join(words, ", ")+": "+usage)
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

// fractionFlag adds a flag for a number between 0 and 1, both excluded. The target holds its default, or 0.
func fractionFlag(cmd *cobra.Command, target *float64, name, usage string) {
	shown := ""
	if *target != 0 {
		shown = fmt.Sprint(*target)
	}
	cmd.Flags().Var(&parsed{kind: "number", text: shown, parse: func(text string) (err error) {
		if *target, err = number.Float(text); err == nil && (*target <= 0 || *target >= 1) {
			return errors.New("expected a number above 0 and below 1")
		}
		return err
	}}, name, usage)
}

func shotsFlag(cmd *cobra.Command, target *int) {
	cmd.Flags().Var(&parsed{kind: "count", parse: func(text string) (err error) {
		if *target, err = number.Int(text); err == nil && (*target < 1 || *target > maxShots) {
			return fmt.Errorf("expected from 1 to the limit of %d", maxShots)
		}
		return err
	}}, "shots", "sample this many shots; without it, results are exact")
}

// seedFlag leaves the target nil unless the flag is given.
func seedFlag(cmd *cobra.Command, target **uint64, usage string) {
	cmd.Flags().Var(&parsed{kind: "number", parse: func(text string) error {
		seed, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			return errors.New("expected a whole number, 0 or more")
		}
		*target = &seed
		return nil
	}}, "seed", usage)
}

// qubitsFlag adds a flag for a list such as 0,1,2 or 0..11.
func qubitsFlag(cmd *cobra.Command, target *[]int, name, usage string) {
	cmd.Flags().Var(&parsed{kind: "list", parse: func(text string) (err error) {
		const longest = 1_000_000
		*target, err = number.AppendWholes[int](nil, text, longest)
		return err
	}}, name, usage)
}

// refuseEmptyNames catches a script's unset variable, which would turn its flag off in silence.
func refuseEmptyNames(cmd *cobra.Command) error {
	for _, name := range []string{"device", "output", "state", "unsliced-state", "report", "csv", "plot", "heisenberg", "expect"} {
		if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed && flag.Value.String() == "" {
			return diag.Hinted("give it a value, or leave it out", "--%s is empty", name)
		}
	}
	return nil
}

// refuseUnknownCommand is for a command that only groups others, so any argument is a mistyped one.
func refuseUnknownCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var known []string
	for _, sub := range cmd.Commands() {
		if sub.IsAvailableCommand() {
			known = append(known, sub.Name())
		}
	}
	return diag.Hinted(diag.Choices(args[0], known), "unknown command %q for %q", args[0], cmd.CommandPath())
}

func showHelp(cmd *cobra.Command, _ []string) error { return cmd.Help() }

// arguments requires exactly the named arguments, of which one may be standard input.
func arguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != len(names) {
			return diag.Hinted("the usage is "+cmd.UseLine(), "%s takes %s, not %d", cmd.Name(), diag.Count(len(names), "argument"), len(args))
		}
		if first := slices.Index(args, textfile.Stdin); first >= 0 && slices.Contains(args[first+1:], textfile.Stdin) {
			return fmt.Errorf("only one of %s can be standard input", strings.Join(names, " and "))
		}
		return nil
	}
}
