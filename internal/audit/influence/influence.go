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
	"github.com/pecten-engine/pecten/internal/engine/source"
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
	// TotalSE combines SE with the errors that variables declare. OwnShare is SE² / TotalSE².
	TotalSE  *float64 `json:"total_se,omitempty"`
	OwnShare *float64 `json:"own_share,omitempty"`

	Assumptions []Assumption `json:"assumptions"`
	Omitted     int          `json:"omitted,omitempty"` // how many assumptions [Options.Top] left out
	LeftAlone   []LeftAlone  `json:"left_alone"`
	Notes       []string     `json:"notes,omitempty"`
}

// Assumption is one number, and how the output responds to it.
type Assumption struct {
	Name   string  `json:"name"`
	At     string  `json:"at"`
	Value  float64 `json:"value"`
	Origin Origin  `json:"origin,omitempty"`
	// Elasticity is d ln(output) / d ln(assumption), and Slope is d output / d assumption.
	// They are null where there is none, as at a step or after failures.
	Elasticity *float64 `json:"elasticity"`
	Slope      *float64 `json:"slope"`
	Shape      Shape    `json:"shape"`
	OneSided   bool     `json:"one_sided,omitempty"`
	Note       string   `json:"note,omitempty"`
	Trials     []Trial  `json:"trials"`

	SE       *float64 `json:"se,omitempty"`        // as its variable declares
	OutputSE *float64 `json:"output_se,omitempty"` // the error that SE causes in the output
	Share    *float64 `json:"share,omitempty"`     // of the total variance
}

// Origin says where an assumption is from.
type Origin string

// The origins.
const (
	Written Origin = ""        // a number in the source, or the value of a variable
	Default Origin = "default" // an argument of a stage that is not given
	Column  Origin = "column"  // a factor on a whole column of an input
	Cell    Origin = "cell"    // one cell of an input
)

// Trial is a run with the assumption at another value.
type Trial struct {
	Value  float64  `json:"value"`
	Output *float64 `json:"output"`
	Error  string   `json:"error,omitempty"`
	Flags  string   `json:"flags,omitempty"` // if they are not the output's own
	// Refused means that the pipeline does not allow the value. It is false for a run that failed.
	Refused bool `json:"refused,omitempty"`

	isWrongType bool // it was refused because a whole number is needed
}

// LeftAlone is a number, a variable, a column or a file among the origins that was not moved.
type LeftAlone struct {
	Name   string   `json:"name"`
	At     string   `json:"at"`
	Value  *float64 `json:"value"` // null unless it is a single number
	Origin Origin   `json:"origin,omitempty"`
	Reason string   `json:"reason"`
}

// Options narrow a ranking.
type Options struct {
	Only     []string                           // names, or their beginnings; * stands for anything
	Top      int                                // 0 for all
	Progress func(name string, done, total int) // if not nil, it is called after each assumption
}

// Rank measures the influence of every continuous number, default, input column and picked cell among an output's origins.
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
	continuous := slices.DeleteFunc(slices.Clone(subjects), func(x *subject) bool { return x.discrete != "" })
	if err := measureAll(ctx, continuous, jobs, opt.Progress); err != nil {
		return nil, err
	}
	// Noise can look like a slope, so if any is seen, every smooth slope is checked with smaller moves.
	if slices.ContainsFunc(subjects, func(x *subject) bool { return x.Shape == Noisy }) {
		smooth := slices.DeleteFunc(slices.Clone(subjects), func(x *subject) bool { return x.Shape != Smooth })
		for _, x := range smooth {
			x.mayBeNoise = true
		}
		if err := measureAll(ctx, smooth, jobs, opt.Progress); err != nil {
			return nil, err
		}
	}

	r := s.ranking
	for _, x := range subjects {
		if x.discrete != "" {
			r.LeftAlone = append(r.LeftAlone, x.leftAlone())
		} else {
			r.Assumptions = append(r.Assumptions, x.Assumption)
		}
	}
	slices.SortStableFunc(r.Assumptions, func(a, b Assumption) int {
		byWeight := cmp.Compare(b.weight(r.Value), a.weight(r.Value))
		bySlope := cmp.Compare(math.Abs(orZero(b.Slope)), math.Abs(orZero(a.Slope))) // orders the zeros, which have no weight
		return cmp.Or(byWeight, bySlope)
	})
	r.Flags = r.Flags.Union(run.FailureFlags()) // only now, because the trials are compared without them
	r.addTotalSE()
	r.keepTop(opt.Top)
	return r, nil
}

func (x *subject) leftAlone() LeftAlone {
	entry := LeftAlone{Name: x.Name, At: x.At, Origin: x.Origin, Reason: string(x.discrete)}
	if x.Origin != Column && !slices.Contains([]source.Use{source.Unset, source.File, source.NoNumber}, x.discrete) {
		entry.Value = &x.Value
	}
	return entry
}

// measureAll measures the subjects in parallel, and shares the cores among them.
func measureAll(ctx context.Context, subjects []*subject, jobs int, progress func(name string, done, total int)) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(jobs)
	var mu sync.Mutex
	done := 0
	for _, x := range subjects {
		x.jobs = max(jobs/len(subjects), 1)
		group.Go(func() error {
			err := x.measure(ctx)
			mu.Lock()
			defer mu.Unlock()
			done++
			if err == nil && progress != nil {
				progress(x.Name, done, len(subjects))
			}
			return err
		})
	}
	return group.Wait()
}

// weight orders assumptions. It is |slope × value|, the output's change for a relative
// change in the assumption. Where there is no slope, as at a step, it uses the secant
// to the nearest value that changed the output.
func (a *Assumption) weight(output float64) float64 {
	if jump := a.nearestChange(output); a.Slope == nil && jump != nil {
		return math.Abs((*jump.Output - output) * a.Value / (jump.Value - a.Value))
	}
	return math.Abs(orZero(a.Slope) * a.Value)
}

// nearestChange returns the trial with the smallest move that changed the output, or nil.
func (a *Assumption) nearestChange(output float64) *Trial {
	var nearest *Trial
	for i, t := range a.Trials {
		if t.Output == nil || *t.Output == output {
			continue
		}
		if nearest == nil || math.Abs(t.Value-a.Value) < math.Abs(nearest.Value-a.Value) {
			nearest = &a.Trials[i]
		}
	}
	return nearest
}

func (a *Assumption) hasFailure() bool {
	return a.Shape == Failed || slices.ContainsFunc(a.Trials, func(t Trial) bool { return t.Error != "" && !t.Refused })
}

// addTotalSE adds the variances that variables cause to the output's own, taking
// them as independent. It does nothing unless some variable declares an error.
func (r *Ranking) addTotalSE() {
	variance := orZero(r.SE) * orZero(r.SE)
	anyDeclared := false
	for _, a := range r.Assumptions {
		if a.SE == nil {
			continue
		}
		if a.OutputSE == nil {
			r.Notes = append(r.Notes, "There is no total standard error, since the effect of "+a.Name+"'s could not be measured.")
			return
		}
		se := *a.OutputSE
		variance += se * se
		anyDeclared = true
	}
	if !anyDeclared {
		return
	}
	share := func(se *float64) *float64 {
		if se == nil || variance == 0 {
			return nil
		}
		return new((*se) * (*se) / variance)
	}
	r.TotalSE = new(math.Sqrt(variance))
	r.OwnShare = share(r.SE)
	for i, a := range r.Assumptions {
		r.Assumptions[i].Share = share(a.OutputSE)
	}
	if r.SE == nil {
		r.Notes = append(r.Notes, "The output declares no se, so the total includes only the variables' errors.")
	}
}

// keepTop keeps the first n assumptions, or all if n is 0. It also keeps those with
// a failed run, and those that are part of the total standard error.
func (r *Ranking) keepTop(n int) {
	kept := []Assumption{}
	for i, a := range r.Assumptions {
		if n == 0 || i < n || a.hasFailure() || a.SE != nil {
			kept = append(kept, a)
		}
	}
	r.Omitted = len(r.Assumptions) - len(kept)
	r.Assumptions = kept
}

func orZero(x *float64) float64 {
	if x == nil {
		return 0
	}
	return *x
}
