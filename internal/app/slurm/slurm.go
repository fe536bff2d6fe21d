// Package slurm submits and watches job arrays, through sbatch, squeue and scontrol.
//
// Arguments go to those programs directly, never through a shell. The package knows nothing of sweeps.
package slurm

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/qgossip/qgossip/internal/diag"
)

// Find reports an error unless this machine has Slurm's commands.
func Find() error {
	for _, program := range []string{"sbatch", "squeue", "scontrol"} {
		if _, err := exec.LookPath(program); err != nil {
			return &diag.Error{
				Msg:  "--slurm needs Slurm's " + program + ", which is not on the PATH",
				Hint: "run this on the cluster's login node, or leave out --slurm to use this machine's cores",
			}
		}
	}
	return nil
}

func call(ctx context.Context, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	// A user's defaults for squeue, such as a partition, would hide tasks, and SBATCH_WAIT is sbatch's --wait.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SQUEUE_") || strings.HasPrefix(entry, "SBATCH_WAIT=")
	})
	var complaint bytes.Buffer
	cmd.Stderr, cmd.WaitDelay = &complaint, time.Second
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(complaint.String()))
	}
	return string(output), nil
}

var arrayLimits = regexp.MustCompile(`(?m)(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)`)

// ArrayLimit returns the most tasks in an array whose indexes start from 0.
func ArrayLimit(ctx context.Context) (int, error) {
	config, err := call(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	var limits []int
	for _, found := range arrayLimits.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(found[1]) // an overflow gives the largest int
		limits = append(limits, limit)
	}
	if len(limits) == 0 || slices.Min(limits) == 0 {
		return 0, &diag.Error{Msg: "this cluster takes no job arrays: its MaxArraySize is 0 or not shown", Hint: "run the sweep without --slurm, inside one job"}
	}
	return slices.Min(limits), nil
}

// Task is a task of an array that waits or runs.
type Task struct {
	// Name and Job are the array's name and id.
	Name, Job string
	Index     int
	// Obstacle is Slurm's reason for not starting the task, unless it only waits its turn.
	Obstacle string
}

// Queue lists the tasks of the arrays with these names. One that has ended, or
// was cancelled and is being cleared away, is left out.
func Queue(ctx context.Context, names []string) ([]Task, error) {
	if len(names) == 0 {
		return nil, nil
	}
	listing, err := call(ctx, "squeue", "--noheader", "--all", "--array", "--name="+strings.Join(names, ","), "--format=%j|%F|%K|%T|%r")
	if err != nil {
		return nil, err
	}
	return parseQueue(listing, names)
}

var usualReasons = []string{"None", "Priority", "Resources", "JobArrayTaskLimit"}

func parseQueue(listing string, names []string) ([]Task, error) {
	var tasks []Task
	for line := range strings.Lines(listing) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 5)
		if !slices.Contains(names, fields[0]) {
			continue // a site's banner
		}
		if len(fields) < 5 {
			return nil, fmt.Errorf("cannot read this line from squeue: %q", line)
		}
		index, err := strconv.Atoi(fields[2])
		if err != nil {
			return nil, fmt.Errorf("cannot read the task's index in this line from squeue: %q", line)
		}
		task := Task{Name: fields[0], Job: fields[1], Index: index}
		if fields[3] == "PENDING" && !slices.Contains(usualReasons, fields[4]) {
			task.Obstacle = diag.Printable(fields[4])
		}
		if fields[3] != "COMPLETING" {
			tasks = append(tasks, task)
		}
	}
	return tasks, nil
}
