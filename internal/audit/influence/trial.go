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
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// subject is an assumption while it is measured.
type subject struct {
	Assumption
	*study
	move       func(*source.Request, float64) // makes a request give the assumption another value
	jobs       int                            // the cores for one of its runs
	discrete   source.Use                     // why it is left alone; empty if it is moved
	rounded    bool                           // it is rounded or compared on some path to the output
	inInput    bool                           // it decides how a file is read
	mayBeKey   bool                           // its use is not known, because it is text or comes from an input
	mayBeNoise bool                           // the output is noisy in another assumption
	err        error                          // an interrupt, or a fault of the catalog
}

// step is the basic move of an assumption: 1% on the log scale, or 0.01 for a zero.
const step = 0.01

// moved is the assumption's value after a number of steps, to 12 digits. Steps on the
// log scale keep its sign, and do not turn one whole number into another.
func (x *subject) moved(steps float64) float64 {
	if x.Value == 0 {
		return steps * step
	}
	exact := x.Value * math.Exp(steps*step)
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(exact, 'g', 12, 64), 64)
	return rounded
}

// try runs the pipeline with the assumption at a value, unless that was already tried.
func (x *subject) try(ctx context.Context, value float64) Trial {
	if i := slices.IndexFunc(x.Trials, func(t Trial) bool { return t.Value == value }); i >= 0 {
		return x.Trials[i]
	}
	t := Trial{Value: value}
	o, err := x.run(ctx, value)
	y, isNumber := number(o)
	diags, isFromPipeline := errors.AsType[graph.Diagnostics](err)
	switch {
	case isNumber:
		t.Output = &y
		if o.Flags.Brief() != x.ranking.Flags.Brief() {
			t.Flags = o.Flags.Brief()
		}
	case err == nil:
		t.Error = "The output is not a number."
	case isFromPipeline:
		t.Refused = diags.Has(graph.Invalid)
		t.Error = firstError(diags)
		t.isWrongType = slices.ContainsFunc(diags, func(d graph.Diagnostic) bool { return d.Code == finding.WrongType.Code() })
	default:
		x.err = err
	}
	x.Trials = append(x.Trials, t)
	return t
}

// firstError puts the first diagnostic that is not a warning on one line.
func firstError(diags graph.Diagnostics) string {
	for _, d := range diags {
		if d.Severity != graph.Warning {
			return words.Join(": ", d.Context, d.Summary, strings.Join(strings.Fields(d.Detail), " "))
		}
	}
	return "The output was not reached."
}

func (x *subject) run(ctx context.Context, value float64) (*graph.Output, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	loaded, err := x.trials.Load(func(r *source.Request) {
		r.Inputs = map[string]*graph.Input{}
		if !x.inInput { // otherwise the inputs must be read again
			for _, in := range x.inputs {
				r.Inputs[in.Address] = in
			}
		}
		x.move(r, value)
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

// actsAsKey reports whether the moves to the two sides changed the output in
// exactly the same way. The value then no longer matches the one that it is looked up by.
func (x *subject) actsAsKey(up, down Trial) bool {
	if !x.mayBeKey || up.Output == nil || down.Output == nil {
		return false
	}
	return *up.Output == *down.Output && *up.Output != x.ranking.Value
}

// useFromRefusals says why a number is left alone, if the pipeline refused a move to each side.
// It is empty for a fraction that the user wrote, which is then listed with its errors.
func (x *subject) useFromRefusals(ctx context.Context, up, down Trial) source.Use {
	isWhole := x.Value == math.Trunc(x.Value)
	looksLikeYear := x.Value >= 1800 && x.Value <= 2200 && x.Value != 2000 // 2000 is also a common count
	switch {
	case x.SE != nil, !up.Refused, !down.Refused:
		return ""
	case !isWhole && x.Origin == Written:
		return ""
	case !isWhole, x.Origin == Column:
		return source.Fixed
	case up.isWrongType && looksLikeYear:
		return source.Year
	case up.isWrongType:
		return source.Count
	}
	// If a move of less than 1 is refused and a move of 1 is not, only whole numbers are allowed.
	allowsNeighbour := !x.try(ctx, x.Value+1).Refused || !x.try(ctx, x.Value-1).Refused
	if allowsNeighbour && math.Abs(x.Value) < 1/step {
		return source.Count
	}
	return source.Fixed
}
