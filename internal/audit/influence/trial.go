package influence

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/words"
)

// subject is an assumption while it is measured.
type subject struct {
	Assumption
	*study
	move     func(*source.Request, float64)
	jobs     int
	discrete source.Use // why it is left alone
	rounded  bool       // it is rounded or compared on a way to the output
	inInput  bool       // it decides how a file is read
	suspect  bool       // its slope may be noise
	err      error      // an interrupt, or a fault of the catalog
}

// step is the move of an assumption: relative, or absolute for a zero.
const step = 0.01

// moved is the assumption after so many steps. Taken on the log scale, they
// keep its sign, and make no whole number of another.
func (x *subject) moved(steps float64) float64 {
	if x.Value == 0 {
		return steps * step
	}
	to, _ := strconv.ParseFloat(strconv.FormatFloat(x.Value*math.Exp(steps*step), 'g', 12, 64), 64)
	return to
}

// try runs the pipeline with the assumption at a value, once.
func (x *subject) try(ctx context.Context, value float64) Trial {
	if i := slices.IndexFunc(x.Trials, func(t Trial) bool { return t.Value == value }); i >= 0 {
		return x.Trials[i]
	}
	t := Trial{Value: value}
	o, err := x.run(ctx, value)
	diags, isVerdict := errors.AsType[graph.Diagnostics](err)
	switch y, isNumber := number(o); {
	case isNumber:
		if t.Output = &y; o.Flags.Brief() != x.ranking.Flags.Brief() {
			t.Flags = o.Flags.Brief()
		}
	case err == nil:
		t.Error = "The output is not a number."
	case !isVerdict:
		x.err = err
	default:
		t.Refused, t.Error = diags.Has(graph.Invalid), "The output was not reached."
		if i := slices.IndexFunc(diags, func(d graph.Diagnostic) bool { return d.Severity != graph.Warning }); i >= 0 {
			t.Error = words.Join(": ", diags[i].Context, diags[i].Summary, strings.Join(strings.Fields(diags[i].Detail), " "))
		}
	}
	x.Trials = append(x.Trials, t)
	return t
}

func (x *subject) run(ctx context.Context, value float64) (*graph.Output, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	loaded, err := x.trials.Load(func(r *source.Request) {
		if x.move(r, value); x.inInput {
			return
		}
		r.Inputs = map[string]*graph.Input{}
		for _, in := range x.inputs {
			r.Inputs[in.Address] = in
		}
	})
	if err != nil {
		return nil, err
	}
	r, err := x.trials.Run(ctx, loaded, "output."+x.ranking.Output, x.jobs)
	if err != nil {
		return nil, err
	}
	if o := r.Output(x.ranking.Output); o != nil {
		return o, nil
	}
	return nil, r.Diagnostics
}

// refusedAs says whether refusals on both sides show that the number is not continuous.
func (x *subject) refusedAs(ctx context.Context, up, down Trial) source.Use {
	switch whole := x.Value == math.Trunc(x.Value); {
	case x.SE != nil || !up.Refused || !down.Refused:
		return ""
	case whole && strings.Contains(up.Error+down.Error, "whole number"):
		if x.Value >= 1800 && x.Value <= 2200 && x.Value != 2000 {
			return source.Year
		}
		return source.Count
	case strings.Contains(up.Error, "edge") && strings.Contains(down.Error, "edge"):
		return source.Edge
	case whole && (!x.try(ctx, x.Value+1).Refused || !x.try(ctx, x.Value-1).Refused) && math.Abs(x.Value) < 1/step:
		return source.Count
	}
	return ""
}
