package sweep

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/qgossip/qgossip/internal/app/slurm"
	"github.com/qgossip/qgossip/internal/sys/atomicfile"
	"github.com/qgossip/qgossip/internal/sys/folder"
)

const (
	slurmName = "slurm"
	// usualTasks is the most tasks unless more are asked for.
	usualTasks = 1000
)

// script is a task of an array. Paths reach it as arguments, so none is ever read by a shell.
const script = `#!/bin/sh
# One task of a qgossip sweep. The arguments are the program and the sweep's folder.
exec "$1" sweep --out "$2" --task "$SLURM_ARRAY_TASK_ID/%d" --threads "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"
`

// scriptName holds the number of shares. With the job's name, which holds it too,
// it tells which runs a queued task will do, so no record of jobs can go stale.
const scriptName = "array-of-%d.sh"

// Cluster says how to run a sweep on Slurm.
type Cluster struct {
	// Program is the path of qgossip, which the nodes must have too.
	Program string
	// Tasks is the most tasks in the array, and AtOnce the most that run together. Either may be 0.
	Tasks, AtOnce int
	// Options are passed on to sbatch.
	Options []string
}

// Submission is what Submit did.
type Submission struct {
	// Job is the new array's id, or empty if nothing needed submitting.
	Job string `json:"job"`
	// Tasks and Runs count what it holds.
	Tasks int `json:"tasks"`
	Runs  int `json:"runs"`
	// Queued counts the pending runs that were left to earlier arrays.
	Queued int `json:"already_queued"`
}

// Submit queues the pending runs, but for those that a queued or running task will do.
func (f *Folder) Submit(ctx context.Context, c Cluster) (s Submission, err error) {
	dir, err := f.absolute()
	if err != nil {
		return s, err
	}
	// The queue is read before the results, or a task that ends in between would count in neither.
	queued, _, err := f.queue(ctx)
	if err != nil {
		return s, err
	}
	pending, err := f.Pending(ctx, All)
	if err != nil {
		return s, err
	}
	runs := slices.DeleteFunc(slices.Clone(pending), queued.covers)
	if s.Runs, s.Queued = len(runs), len(pending)-len(runs); len(runs) == 0 {
		return s, nil
	}
	limit, err := slurm.ArrayLimit(ctx)
	if err != nil {
		return s, err
	}
	of := c.Tasks
	if of == 0 {
		of = usualTasks
	}
	of = min(of, limit, f.Runs())
	// Beside a live array, only its own division keeps the two from doing the same runs.
	for live := range queued {
		of = live
	}
	array := slurm.Array{
		Name: f.jobName(dir, of), Script: filepath.Join(dir, slurmName, fmt.Sprintf(scriptName, of)), Args: []string{c.Program, dir},
		Logs: filepath.Join(dir, slurmName), AtOnce: c.AtOnce, Options: c.Options,
	}
	for _, run := range runs {
		array.Tasks = append(array.Tasks, run%of)
	}
	slices.Sort(array.Tasks)
	array.Tasks = slices.Compact(array.Tasks)
	s.Tasks = len(array.Tasks)
	if err := os.MkdirAll(array.Logs, 0o777); err != nil {
		return s, err
	}
	err = atomicfile.Write(ctx, array.Script, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, script, of)
		return err
	})
	if err == nil {
		s.Job, err = slurm.Submit(ctx, array)
	}
	return s, err
}

func (f *Folder) absolute() (string, error) {
	dir, err := filepath.Abs(f.Dir)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(dir)
}

// jobName differs between copies of a folder, whose tasks do nothing for each other.
func (f *Folder) jobName(dir string, of int) string {
	return fmt.Sprintf("qgossip-%.10s-%d", folder.Checksum([]byte(f.id+dir)), of)
}

// shares maps a number of shares to the indexes of those that are in the queue.
type shares map[int]map[int]bool

func (s shares) covers(run int) bool {
	for of, indexes := range s {
		if indexes[run%of] {
			return true
		}
	}
	return false
}

// queue returns this folder's tasks that wait or run, as shares and as Slurm lists them.
func (f *Folder) queue(ctx context.Context) (shares, []slurm.Task, error) {
	dir, err := f.absolute()
	if err != nil {
		return nil, nil, err
	}
	var names []string
	sharesOf := map[string]int{}
	entries, _ := os.ReadDir(filepath.Join(dir, slurmName)) // no folder, no arrays
	for _, entry := range entries {
		var of int
		if _, err := fmt.Sscanf(entry.Name(), scriptName, &of); err == nil && of > 0 {
			name := f.jobName(dir, of)
			names, sharesOf[name] = append(names, name), of
		}
	}
	tasks, err := slurm.Queue(ctx, names)
	queued := shares{}
	for _, task := range tasks {
		of := sharesOf[task.Name]
		if queued[of] == nil {
			queued[of] = map[int]bool{}
		}
		queued[of][task.Index] = true
	}
	return queued, tasks, err
}

// Wait returns when none of the folder's tasks is in the queue. It reports the
// results that exist, and each reason for which Slurm holds tasks back.
func (f *Folder) Wait(ctx context.Context, progress func(done, total int), note func(notes ...string)) error {
	// Each look costs the controller, which a whole cluster shares, so they grow rare.
	const firstPause, longestPause, patience = 200 * time.Millisecond, 30 * time.Second, 10 * time.Minute
	start, answered, told := time.Now(), time.Now(), map[string]bool{}
	tell := func(text string) {
		if !told[text] {
			told[text] = true
			note(text)
		}
	}
	for {
		_, tasks, err := f.queue(ctx)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil && len(tasks) == 0:
			f.written() // listing the folder renews what a network file system remembers of it
			return nil
		case err == nil:
			answered = time.Now()
		case time.Since(answered) > patience:
			return err
		default:
			tell("asking again, after: " + strings.TrimSpace(err.Error()))
		}
		for _, task := range tasks {
			if task.Obstacle != "" {
				tell(fmt.Sprintf("job %s is waiting: %s", task.Job, task.Obstacle))
			}
		}
		if progress != nil {
			progress(f.written(), f.Runs())
		}
		select {
		case <-ctx.Done():
		case <-time.After(min(firstPause+time.Since(start)/10, longestPause)):
		}
	}
}
