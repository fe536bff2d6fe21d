package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime/metrics"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func available() float64 {
	root := os.DirFS("/")
	free := min(field(root, "proc/meminfo", "MemAvailable:", math.Inf(1))*1024, cgroupAllowance(root))
	// The heap takes address space in arenas of 64 MiB, and a new thread may take as much.
	const overshoot = 136 << 20
	free = min(free, roomUnder(unix.RLIMIT_AS, "VmSize:")-overshoot, roomUnder(unix.RLIMIT_DATA, "VmData:"))
	// The system counts as used what the Go heap holds free and would reuse.
	idle := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}}
	metrics.Read(idle)
	return max(free, 0) + float64(idle[0].Value.Uint64())
}

// roomUnder returns what is left of a ulimit, given the line of the process's status that counts against it.
func roomUnder(resource int, used string) float64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil || limit.Cur == unix.RLIM_INFINITY {
		return math.Inf(1)
	}
	return float64(limit.Cur) - field(os.DirFS("/"), "proc/self/status", used, 0)*1024
}

// cgroupAllowance returns the least room left in this process's control group
// and those above it. Cached files count as room, since the kernel evicts them.
func cgroupAllowance(root fs.FS) float64 {
	room := math.Inf(1)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // absent: no limit
	for line := range strings.Lines(string(groups)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) != 3 {
			continue
		}
		mount, limit, usage, cached := "sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"
		if strings.Contains(parts[1], "memory") {
			mount, limit, usage, cached = "sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"
		} else if parts[1] != "" {
			continue
		}
		for group := path.Clean("/" + parts[2]); ; group = path.Dir(group) {
			in := func(name string) string { return path.Join(mount, group, name) }
			used := field(root, in(usage), "", 0) - field(root, in("memory.stat"), cached, 0)
			room = min(room, field(root, in(limit), "", math.Inf(1))-used)
			if group == "/" {
				break
			}
		}
	}
	return room
}

// field returns the number that follows key at the start of a line of the file.
func field(root fs.FS, name, key string, otherwise float64) float64 {
	data, _ := fs.ReadFile(root, name) // absent: no such field
	for line := range strings.Lines(string(data)) {
		rest, found := strings.CutPrefix(line, key)
		if words := strings.Fields(rest); found && len(words) > 0 {
			if value, err := strconv.ParseFloat(words[0], 64); err == nil {
				return value
			}
		}
	}
	return otherwise
}
