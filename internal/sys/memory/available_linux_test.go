package memory

import (
	"math"
	"strings"
	"testing"
	"testing/fstest"
)

func TestControlGroupsLimitTheAllowance(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  float64
	}{
		"none": {nil, math.Inf(1)},
		"version 2, limited above the process's own group": {map[string]string{
			"proc/self/cgroup":                  "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "1000\n",
			"sys/fs/cgroup/job/memory.current":  "300\n",
			"sys/fs/cgroup/job/memory.stat":     "anon 200\ninactive_file 100\n",
		}, 800},
		"version 1, in a container that sees its group as the root": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/x\n4:memory:/docker/abc\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "500\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "100\n",
		}, 400},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupAllowance(root); got != c.want {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}

func TestRefusalGivesTheSizeAndAWayOut(t *testing.T) {
	err := Require(8*math.Pow(4, 25), "the state", "use fewer nodes")
	if err == nil || !strings.Contains(err.Error(), "needs 8 PiB") || !strings.Contains(err.Error(), "hint: use fewer nodes") {
		t.Errorf("got %v", err)
	}
}
