// Package progress shows a bar on a terminal once a run has proved long.
package progress

import (
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	patience = 500 * time.Millisecond
	refresh  = 100 * time.Millisecond
)

// Bar counts work. It is safe for concurrent use, and Add costs one atomic add.
type Bar struct {
	done          atomic.Int64
	stop, stopped chan struct{}
}

// Start returns a bar that draws on w if that is a terminal. A total of -1 is
// unknown. With octets, the count is shown as a size.
func Start(w io.Writer, label string, total int64, octets bool) *Bar {
	b := &Bar{stop: make(chan struct{}), stopped: make(chan struct{})}
	f, isFile := w.(*os.File)
	onTerminal := isFile && term.IsTerminal(int(f.Fd()))
	if !onTerminal || total == 0 {
		close(b.stopped)
		return b
	}
	go func() {
		defer close(b.stopped)
		bar := progressbar.NewOptions64(total, progressbar.OptionSetWriter(w), progressbar.OptionSetDescription(label),
			progressbar.OptionShowBytes(octets), progressbar.OptionShowCount(), progressbar.OptionSetSpinnerChangeInterval(0))
		bar.StartWithoutRender() // so that its rate counts from the start of the work
		for wait := patience; ; wait = refresh {
			select {
			case <-b.stop:
				if wait == refresh {
					_ = bar.Clear()
				}
				return
			case <-time.After(wait):
			}
			done := b.done.Load()
			if total > 0 {
				done = min(done, total-1) // a finished bar cannot be cleared
			}
			_ = bar.Set64(done) // a bar that cannot be drawn is no reason to stop
		}
	}()
	return b
}

// Add counts n more units as done.
func (b *Bar) Add(n int) { b.done.Add(int64(n)) }

// Stop erases the bar. Call it once.
func (b *Bar) Stop() {
	close(b.stop)
	<-b.stopped
}
