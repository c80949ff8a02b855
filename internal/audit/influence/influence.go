// Package influence ranks the assumptions behind an output, by moving each a
// little and running what follows again.
package influence

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// Ranking is what an output depends on most.
type Ranking struct {
	Run    string      `json:"run"`
	Output string      `json:"output"`
	Value  float64     `json:"value"` // 1 or 0 for a truth value
	Unit   string      `json:"unit,omitempty"`
	SE     *float64    `json:"se,omitempty"` // the output's own
	Flags  graph.Flags `json:"flags,omitempty"`
	// TotalSE adds the errors that variables declare, and OwnShare is SE's share of its square.
	TotalSE  *float64 `json:"total_se,omitempty"`
	OwnShare *float64 `json:"own_share,omitempty"`

	Assumptions []Assumption `json:"assumptions"`
	Omitted     int          `json:"omitted,omitempty"` // by Top
	LeftAlone   []LeftAlone  `json:"left_alone"`
	Notes       []string     `json:"notes,omitempty"`
}

// Assumption is one number, and how the output answers to it.
type Assumption struct {
	Name  string  `json:"name"`
	At    string  `json:"at"`
	Value float64 `json:"value"`
	// Elasticity is d ln(output) / d ln(assumption), and Slope is d output / d assumption.
	// They are null where there is none, as at a step or after failures.
	Elasticity *float64 `json:"elasticity"`
	Slope      *float64 `json:"slope"`
	Shape      Shape    `json:"shape"`
	OneSided   bool     `json:"one_sided,omitempty"`
	Note       string   `json:"note,omitempty"`
	Trials     []Trial  `json:"trials"`

	SE       *float64 `json:"se,omitempty"`
	OutputSE *float64 `json:"output_se,omitempty"` // that SE gives the output
	Share    *float64 `json:"share,omitempty"`     // of the total variance
}

// Trial is a run with the assumption at another value.
type Trial struct {
	Value  float64  `json:"value"`
	Output *float64 `json:"output"`
	Error  string   `json:"error,omitempty"`
	Flags  string   `json:"flags,omitempty"` // if they are not the output's own
	// Refused means that the pipeline does not allow the value, as against a run that failed.
	Refused bool `json:"refused,omitempty"`
}

// LeftAlone is a number among the origins that is not continuous.
type LeftAlone struct {
	Name   string  `json:"name"`
	At     string  `json:"at"`
	Value  float64 `json:"value"`
	Reason string  `json:"reason"`
}

// Options narrow a ranking.
type Options struct {
	Only     []string // names, or their beginnings; * stands for anything
	Top      int      // 0 for all
	Progress func(name string, done, total int)
}

// Rank measures the influence of every continuous number among an output's origins.
func Rank(ctx context.Context, p *audit.Replayer, run *store.Record, output string, opt Options) (*Ranking, error) {
	s, err := newStudy(ctx, p, run, output)
	if err != nil {
		return nil, err
	}
	subjects, err := s.choose(opt.Only)
	if err != nil {
		return nil, err
	}
	jobs := cmp.Or(p.Jobs, runtime.GOMAXPROCS(0))
	if err := each(ctx, subjects, jobs, opt.Progress, (*subject).measure); err != nil {
		return nil, err
	}
	// Noise can pass for a slope, so once any is seen, every slope is put to the test.
	if slices.ContainsFunc(subjects, func(x *subject) bool { return x.Shape == Noisy }) {
		smooth := slices.DeleteFunc(slices.Clone(subjects), func(x *subject) bool { return x.Shape != Smooth })
		for _, x := range smooth {
			x.suspect = true
		}
		if err := each(ctx, smooth, jobs, opt.Progress, (*subject).measure); err != nil {
			return nil, err
		}
	}

	r := s.ranking
	for _, x := range subjects {
		if x.discrete != "" {
			r.LeftAlone = append(r.LeftAlone, LeftAlone{x.Name, x.At, x.Value, string(x.discrete)})
		} else {
			r.Assumptions = append(r.Assumptions, x.Assumption)
		}
	}
	slices.SortStableFunc(r.Assumptions, func(a, b Assumption) int {
		return cmp.Or(cmp.Compare(b.weight(r.Value), a.weight(r.Value)), cmp.Compare(math.Abs(or(b.Slope)), math.Abs(or(a.Slope))))
	})
	r.addErrors()
	r.keepTop(opt.Top)
	return r, nil
}

// each shares the cores among the subjects.
func each(ctx context.Context, subjects []*subject, jobs int, progress func(string, int, int), f func(*subject, context.Context) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(jobs)
	var mu sync.Mutex
	done := 0
	for _, x := range subjects {
		x.jobs = max(jobs/len(subjects), 1)
		group.Go(func() error {
			err := f(x, ctx)
			mu.Lock()
			defer mu.Unlock()
			if done++; err == nil && progress != nil {
				progress(x.Name, done, len(subjects))
			}
			return err
		})
	}
	return group.Wait()
}

// weight orders assumptions: the output's change for a relative change in the
// assumption. For a step it is taken to the nearest value that moved the output.
func (a *Assumption) weight(output float64) float64 {
	if jump := a.nearestChange(output); a.Slope == nil && jump != nil {
		return math.Abs((*jump.Output - output) * a.Value / (jump.Value - a.Value))
	}
	return math.Abs(or(a.Slope) * a.Value)
}

func (a *Assumption) nearestChange(output float64) *Trial {
	var nearest *Trial
	for i, t := range a.Trials {
		if t.Output != nil && *t.Output != output && (nearest == nil || math.Abs(t.Value-a.Value) < math.Abs(nearest.Value-a.Value)) {
			nearest = &a.Trials[i]
		}
	}
	return nearest
}

func (a *Assumption) hasFailure() bool {
	return a.Shape == Failed || slices.ContainsFunc(a.Trials, func(t Trial) bool { return t.Error != "" && !t.Refused })
}

// addErrors adds the variables' variances to the output's own, as independent.
func (r *Ranking) addErrors() {
	variance, declared := or(r.SE)*or(r.SE), false
	for _, a := range r.Assumptions {
		if a.SE != nil && a.OutputSE == nil {
			r.Notes = append(r.Notes, "There is no total standard error, since the effect of "+a.Name+"'s could not be measured.")
			return
		}
		variance, declared = variance+or(a.OutputSE)*or(a.OutputSE), declared || a.SE != nil
	}
	if !declared {
		return
	}
	share := func(se *float64) *float64 {
		if se == nil || variance == 0 {
			return nil
		}
		return new(*se * *se / variance)
	}
	r.TotalSE, r.OwnShare = new(math.Sqrt(variance)), share(r.SE)
	for i, a := range r.Assumptions {
		r.Assumptions[i].Share = share(a.OutputSE)
	}
	if r.SE == nil {
		r.Notes = append(r.Notes, "The output declares no se, so the total holds only the variables' errors.")
	}
}

// keepTop also keeps failures, and the parts of the total standard error.
func (r *Ranking) keepTop(n int) {
	kept := []Assumption{}
	for i, a := range r.Assumptions {
		if n == 0 || i < n || a.hasFailure() || a.SE != nil {
			kept = append(kept, a)
		}
	}
	r.Assumptions, r.Omitted = kept, len(r.Assumptions)-len(kept)
}

func or(x *float64) float64 {
	if x == nil {
		return 0
	}
	return *x
}
