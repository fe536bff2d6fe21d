package cli

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestProgressIsDrawnOnlyDuringLongWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var terminal strings.Builder
		p := &progress{terminal: &terminal}
		drawnIn := func(d time.Duration) string {
			time.Sleep(d)
			p.mutex.Lock()
			defer p.mutex.Unlock()
			defer terminal.Reset()
			return terminal.String()
		}
		report := p.reporter()
		if report(1, 4); drawnIn(patience/2) != "" {
			t.Error("short work drew a bar")
		}
		if text := drawnIn(3 * time.Second); !strings.Contains(text, "2s") {
			t.Errorf("work that counts nothing drew %q", text)
		}
		if report(2, 4); !strings.Contains(drawnIn(time.Second), "50%") {
			t.Error("counted work drew no bar")
		}
		if p.clear(); !strings.HasSuffix(drawnIn(time.Second), " \r") || drawnIn(time.Second) != "" {
			t.Error("the end of the work did not leave an empty line")
		}
	})
}
