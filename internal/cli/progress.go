package cli

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress draws a bar on a terminal, once the work has taken a while. A nil one draws nothing.
type progress struct {
	terminal *os.File
	start    time.Time
	bar      *progressbar.ProgressBar
	done     int
}

func newProgress(w io.Writer) *progress {
	file, ok := w.(*os.File)
	if !ok {
		return nil
	}
	if info, err := file.Stat(); err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return nil
	}
	return &progress{terminal: file, start: time.Now()}
}

// reporter returns the function that long work calls, or nil off a terminal.
func (p *progress) reporter() func(done, total int) {
	if p == nil {
		return nil
	}
	return p.update
}

func (p *progress) update(done, total int) {
	const patience = 500 * time.Millisecond
	if time.Since(p.start) < patience || total <= 0 {
		return
	}
	if p.bar == nil || p.bar.GetMax() != total || done < p.done { // a new stage of the work
		p.clear()
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	p.done = done
	_ = p.bar.Set(min(done, total)) // a bar that cannot be drawn harms no result
}

// clear removes the bar, so that something else can be printed.
func (p *progress) clear() {
	if p != nil && p.bar != nil {
		_ = p.bar.Clear() // as above
		p.bar = nil
	}
}
