package archtest

import (
	"io/fs"
	"regexp"
	"strings"
	"testing"
)

// CI cannot build backend/itsubaki, so nothing else would notice its requirements falling behind.
func TestTheNestedModuleRequiresAllThatTheRootDoes(t *testing.T) {
	for name, entry := range map[string]string{"go.mod": `\S+ v\d\S+`, "go.sum": `.+`} {
		ours, _ := fs.ReadFile(root, name)
		nested, _ := fs.ReadFile(root, "backend/itsubaki/"+name)
		entries := regexp.MustCompile(entry).FindAllString(string(ours), -1)
		if len(entries) == 0 {
			t.Fatalf("%s lists nothing", name)
		}
		for _, required := range entries {
			if !strings.Contains(string(nested), required) {
				t.Errorf("copy to backend/itsubaki/%s: %s", name, required)
			}
		}
	}
}
