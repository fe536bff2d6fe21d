package study

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/text/textfile"
)

var (
	valueOfKey = regexp.MustCompile(`^["']\s*:\s*["']?([\w:/.-]+)`)
	isTrue     = regexp.MustCompile(`^[tT]rue$`)
	// simulatorName matches our engines and those of Qiskit, Braket and IonQ.
	simulatorName = regexp.MustCompile(`(?i)simulator|^(fake_.*|braket_(sv|dm).*|statevector|density|itsubaki)$`)
	jobRecordName = regexp.MustCompile(`^\d+\.json$`)
)

// states reports whether the key has such a value anywhere in a result. It searches
// the text, so that a mark outlives any respelling that the reader of counts accepts.
func states(text, key string, value *regexp.Regexp) bool {
	for _, rest := range strings.Split(text, key)[1:] {
		if found := valueOfKey.FindStringSubmatch(rest); found != nil && value.MatchString(found[1]) {
			return true
		}
	}
	return false
}

func showsSimulator(text string) bool {
	named := func(key string) bool { return states(text, key, simulatorName) }
	return states(text, "simulated", isTrue) || slices.ContainsFunc([]string{"backend", "backend_name", "deviceId"}, named)
}

const jobsDir = "jobs"

// sentToSimulator marks the circuits whose last job in jobs/ went to a simulator, and lists the records that cannot be read.
func (s *Study) sentToSimulator() (circuits map[string]bool, damaged []string) {
	circuits = map[string]bool{}
	entries, _ := os.ReadDir(s.path(jobsDir)) // no folder, no jobs
	for _, entry := range entries {
		if !jobRecordName.MatchString(entry.Name()) {
			continue
		}
		var job struct {
			Circuits  []string
			Device    string
			Simulated bool
		}
		text, err := textfile.Read(filepath.Join(s.path(jobsDir), entry.Name()), maxFileBytes)
		if err != nil || json.Unmarshal([]byte(text), &job) != nil {
			damaged = append(damaged, jobsDir+"/"+entry.Name())
		}
		for _, name := range job.Circuits {
			circuits[name] = job.Simulated || simulatorName.MatchString(job.Device)
		}
	}
	return circuits, damaged
}
