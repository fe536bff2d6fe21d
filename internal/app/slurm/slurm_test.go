package slurm

import (
	"reflect"
	"testing"
)

func TestQueueListsLiveTasks(t *testing.T) {
	listing := "Welcome\na|7|0|RUNNING|None\na|7|1|COMPLETING|None\nb|9|2|PENDING|Priority\nb|9|3|PENDING|JobHeldUser\nc|1|N/A|RUNNING|None\n"
	want := []Task{{"a", "7", 0, ""}, {"b", "9", 2, ""}, {"b", "9", 3, "JobHeldUser"}}
	if got, err := parseQueue(listing, []string{"a", "b"}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, line := range []string{"a|7", "a|7|0-3|PENDING|None"} {
		if _, err := parseQueue(line, []string{"a"}); err == nil {
			t.Errorf("%q was read", line)
		}
	}
}

func TestOptions(t *testing.T) {
	for option, good := range map[string]bool{
		"--qos=short": true, "--exclusive": true, "--comment=two words": true, "--wait-all-nodes=1": true,
		"": false, "job.sh": false, "--": false, "-p short": false, "--qos short": false, "--qos=a --mem=1G": false, "--array=1": false, "--wait": false,
		"--cluster=other": false, "--arr=1": false, "--job=x": false, "--wr=ls": false, "--test": false, "--qui": false,
		"--cluster-constraint=fast": true, "--account=a": true, "--time=5": true, "--wckey=k": true,
	} {
		if err := CheckOption(option); (err == nil) != good {
			t.Errorf("%q: %v", option, err)
		}
	}
}

func FuzzQueue(f *testing.F) {
	f.Add("a|7|0|PENDING|Held|x\na|\n")
	f.Fuzz(func(t *testing.T, listing string) {
		tasks, _ := parseQueue(listing, []string{"a"})
		for _, task := range tasks {
			if task.Name != "a" {
				t.Errorf("took %v", task)
			}
		}
	})
}
