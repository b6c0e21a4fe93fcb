package report

import (
	"fmt"
	"io"
	"math"
	"strings"
	"sync"
	"time"

	"gosolver/cmd/gosolver/internal/text"
	"gosolver/gosolver"
)

// Mode is how progress is shown.
type Mode int

const (
	Silent   Mode = iota // not at all
	Lines                // as a line now and then, for a log
	Terminal             // as one line that is redrawn
)

// Live shows the progress of a run, below the lines that are written to it. It is safe for concurrent use.
type Live struct {
	out   io.Writer
	mode  Mode
	began time.Time
	stop  chan struct{}

	mutex        sync.Mutex
	count, fails int
	best, maxCV  float64
	width        int // of the line on the terminal
	shown        int // count at the last line of a log
	shownAt      time.Time
}

// NewLive starts a display, which must be closed.
func NewLive(out io.Writer, mode Mode) *Live {
	l := &Live{out: out, mode: mode, began: time.Now(), stop: make(chan struct{}), best: math.NaN()}
	if mode == Terminal {
		go l.animate()
	}
	return l
}

func (l *Live) animate() {
	for ticks := time.Tick(200 * time.Millisecond); ; {
		select {
		case <-l.stop:
			return
		case <-ticks:
			l.mutex.Lock()
			if l.mode == Terminal {
				line := l.status()
				fmt.Fprintf(l.out, "\r%-*s", l.width, line)
				l.width = max(l.width, len(line))
			}
			l.mutex.Unlock()
		}
	}
}

func (l *Live) status() string {
	line := fmt.Sprintf("%v  nfev %d", time.Since(l.began).Round(time.Second), l.count)
	if l.fails > 0 {
		line += fmt.Sprintf(" (%d failed)", l.fails)
	}
	if !math.IsNaN(l.best) {
		line += fmt.Sprintf("  best %.8g", l.best)
	}
	if l.maxCV > 0 {
		line += fmt.Sprintf("  maxcv %.2g", l.maxCV)
	}
	return line
}

// Evaluated counts an evaluation.
func (l *Live) Evaluated(failed bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.count++; failed {
		l.fails++
	}
}

// Progress takes the state after an iteration.
func (l *Live) Progress(p gosolver.Progress) error {
	const pause = 10 * time.Second
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.count, l.best, l.maxCV = max(l.count, p.NFev), p.Fun, p.MaxCV
	if l.mode == Lines && l.count > l.shown && (l.count >= 2*l.shown || time.Since(l.shownAt) >= pause) {
		l.shown, l.shownAt = l.count, time.Now()
		fmt.Fprintln(l.out, l.status())
	}
	return nil
}

// Write shows whole lines.
func (l *Live) Write(lines []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.width > 0 {
		fmt.Fprintf(l.out, "\r%s\r", strings.Repeat(" ", l.width))
		l.width = 0
	}
	_, err := io.WriteString(l.out, text.Printable(string(lines)))
	return len(lines), err
}

// Close takes the progress off the terminal.
func (l *Live) Close() {
	close(l.stop)
	l.mutex.Lock()
	l.mode = Silent
	l.mutex.Unlock()
	_, _ = l.Write(nil)
}
