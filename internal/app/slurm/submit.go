package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
)

// Array is a job array to submit.
type Array struct {
	Name string
	// Script is the path of the script that each task runs with Args.
	Script string
	Args   []string
	// Logs is the absolute path of the folder for each task's JOB_INDEX.log.
	Logs string
	// Tasks lists the indexes, in rising order.
	Tasks []int
	// AtOnce is the most tasks that run together, or 0 for any number.
	AtOnce int
	// Options are the user's, each of which has passed CheckOption.
	Options []string
}

var (
	longOption = regexp.MustCompile(`(?s)^--([a-z][a-z-]*)(=.*)?$`)
	secondOne  = regexp.MustCompile(`\s--?[a-zA-Z]`)
	jobID      = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)
)

// reserved are the options that would replace the array, or hide it from Queue.
var reserved = []string{"array", "job-name", "wrap", "wait", "clusters", "test-only", "quiet"}

// CheckOption refuses anything but one long option of sbatch, with its value after an equals sign.
func CheckOption(option string) error {
	parts := longOption.FindStringSubmatch(option)
	if parts == nil || secondOne.MatchString(option) {
		return errors.New("expected one long option of sbatch, such as --qos=short; repeat the flag for more")
	}
	// sbatch takes the start of a name for the whole, and has no other option whose name is the start of these.
	if i := slices.IndexFunc(reserved, func(name string) bool { return strings.HasPrefix(name, parts[1]) }); i >= 0 {
		return fmt.Errorf("sbatch's --%s would keep qgossip from following the array", reserved[i])
	}
	return nil
}

var clusterName = regexp.MustCompile(`(?m)^ClusterName\s*=\s*(\S+)`)

// checkCluster refuses the variable that sends jobs where squeue does not look, as --clusters does.
func checkCluster(ctx context.Context) error {
	wanted := os.Getenv("SBATCH_CLUSTERS")
	if wanted == "" {
		return nil
	}
	config, err := call(ctx, "scontrol", "show", "config")
	if found := clusterName.FindStringSubmatch(config); err != nil || found != nil && found[1] == wanted {
		return err
	}
	return diag.Hinted("unset it, and run this on that cluster's login node", "SBATCH_CLUSTERS=%s would keep qgossip from following the array", wanted)
}

// Submit queues the array and returns its job id.
func Submit(ctx context.Context, a Array) (string, error) {
	if err := checkCluster(ctx); err != nil {
		return "", err
	}
	// Of two values for an option sbatch takes the later. --parsable stands twice,
	// since a user's last option takes it for its value if it lacks one.
	output, err := call(ctx, "sbatch", slices.Concat(
		[]string{"--parsable", "--chdir=" + a.Logs, "--open-mode=append", "--output=" + logPattern(a.Logs)}, a.Options,
		[]string{"--parsable", "--job-name=" + a.Name, "--array=" + a.indexes(), a.Script}, a.Args)...)
	if err != nil {
		return "", err
	}
	found := jobID.FindStringSubmatch(output)
	if found == nil {
		return "", fmt.Errorf("sbatch gave no job id: %q", output)
	}
	return found[1], nil
}

// logPattern names each task's log. In a pattern % must be doubled, and a backslash
// turns every % off, so that in such a folder the tasks share one log.
func logPattern(dir string) string {
	if strings.Contains(dir, `\`) {
		return strings.ReplaceAll(dir, `\`, `\\`) + "/tasks.log"
	}
	return strings.ReplaceAll(dir, "%", "%%") + "/%A_%a.log"
}

// indexes writes the tasks as in 0-3,7%2.
func (a Array) indexes() string {
	if a.AtOnce > 0 {
		return fmt.Sprintf("%s%%%d", number.Ranges(a.Tasks, "-"), a.AtOnce)
	}
	return number.Ranges(a.Tasks, "-")
}
