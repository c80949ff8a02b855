package cli

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"github.com/schollz/progressbar/v3"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

// progress draws a bar on a terminal, and logs a line for each stage elsewhere.
// It implements the engine's Observer.
type progress struct {
	*app
	mu      sync.Mutex
	bar     *progressbar.ProgressBar
	running map[string]int // the percentage done of each running stage, by address
}

func (a *app) newProgress() *progress { return &progress{app: a, running: map[string]int{}} }

func newBar(out io.Writer, total int) *progressbar.ProgressBar {
	return progressbar.NewOptions(total,
		progressbar.OptionSetWriter(out), progressbar.OptionSetWidth(20), progressbar.OptionShowCount(),
		progressbar.OptionSetPredictTime(false), progressbar.OptionShowDescriptionAtLineEnd(),
		progressbar.OptionThrottle(80*time.Millisecond), progressbar.OptionClearOnFinish())
}

func (p *progress) Begin(stages int) {
	if out := terminal(p.Stderr); out != nil && !p.verbose && stages > 0 {
		p.bar = newBar(out, stages)
	}
}

func (p *progress) Started(s *graph.Stage) {
	p.log.Debug().Str("stage", s.Address).Msg("started")
	p.Progress(s, 0, 1)
}

func (p *progress) Progress(s *graph.Stage, done, total int) {
	if p.bar == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	percent := 100 * done / total
	if old, known := p.running[s.Address]; !known || old != percent {
		p.running[s.Address] = percent
		p.describe()
	}
}

func (p *progress) Finished(s *store.Stage) {
	if p.bar == nil {
		level := zerolog.InfoLevel
		if s.Status == store.Cached {
			level = zerolog.DebugLevel
		}
		p.log.WithLevel(level).Str("kind", s.Kind).Float64("seconds", s.Seconds).Msg(string(s.Status) + " " + s.Address)
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.running, s.Address)
	p.describe()
	_ = p.bar.Add(1)
}

// describe names the running stages beside the bar.
func (p *progress) describe() {
	var names []string
	for _, address := range slices.Sorted(maps.Keys(p.running)) {
		name := graph.Short(address)
		if percent := p.running[address]; percent > 0 {
			name += fmt.Sprintf(" %d%%", percent)
		}
		names = append(names, name)
	}
	text := ""
	if names != nil {
		text = words.List(names, 2)
	}
	p.bar.Describe(fmt.Sprintf("%-38.38s", words.Printable(text))) // so that the line fits 80 columns
}

func (p *progress) end() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
