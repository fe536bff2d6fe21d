package cli

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	// patience is how long work may take before anything is drawn.
	patience = 500 * time.Millisecond
	redraw   = 100 * time.Millisecond
	// unknown is the total of a stage that does not count its work, such as routing.
	unknown = -1
)

// progress draws a bar on a terminal, once the work has taken a while, and a
// spinner while nothing is counted. A nil one draws nothing.
type progress struct {
	terminal io.Writer

	mutex        sync.Mutex
	start, drawn time.Time
	// spinner is nil unless work is under way.
	spinner     *time.Timer
	bar         *progressbar.ProgressBar
	done, total int
}

func newProgress(w io.Writer) *progress {
	file, ok := w.(*os.File)
	if !ok {
		return nil
	}
	if info, err := file.Stat(); err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return nil
	}
	return &progress{terminal: file}
}

// reporter marks the start of long work, and returns the function that it calls, or nil off a terminal.
func (p *progress) reporter() func(done, total int) {
	if p == nil {
		return nil
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.spinner == nil {
		p.start, p.spinner = time.Now(), time.AfterFunc(patience, p.spin)
	}
	return p.update
}

func (p *progress) spin() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.spinner == nil {
		return
	}
	if p.bar == nil || p.done >= p.total {
		p.draw(0, unknown)
	}
	p.spinner.Reset(redraw)
}

func (p *progress) update(done, total int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if time.Since(p.start) >= patience && total > 0 {
		p.draw(min(done, total), total)
	}
}

func (p *progress) draw(done, total int) {
	if p.bar == nil || p.total != total || done < p.done { // a new stage of the work
		p.erase()
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.terminal), progressbar.OptionThrottle(redraw),
			progressbar.OptionClearOnFinish(), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	p.done, p.total = done, total
	_ = p.bar.Set(done) // a bar that cannot be drawn harms no result
	// Set draws only at a new percentage, and the first may be minutes away.
	if (done <= total/100 || total == unknown) && time.Since(p.drawn) >= redraw {
		p.drawn = time.Now()
		_ = p.bar.RenderBlank()
	}
}

func (p *progress) erase() {
	if p.bar != nil {
		_ = p.bar.Clear() // as above
		p.bar, p.drawn = nil, time.Time{}
	}
}

// aside takes the bar away while write prints something else.
func (p *progress) aside(write func()) {
	if p != nil {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.erase()
	}
	write()
}

// clear marks the end of the work, and removes the bar.
func (p *progress) clear() {
	p.aside(func() {
		if p != nil && p.spinner != nil {
			p.spinner.Stop()
			p.spinner = nil
		}
	})
}
