package calibration

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// mostKnots is the most that AIC may choose.
const mostKnots = 6

// widestError is the standard error of a log factor beyond which a curve says nothing.
const widestError = 5

// determines reports whether a fit gives a factor at every size.
func (f *fit) determines(sizes []float64) bool {
	return f.Covariance != nil && !slices.ContainsFunc(sizes, func(size float64) bool {
		value, se := f.logFactor(size)
		return !(se < widestError && math.Abs(value) < 50)
	})
}

// addSizes fits the curves and tabulates the best. AIC may not choose the
// constant, whose CV would claim to know the rarest sizes as well as the commonest.
func (r *Result) addSizes(env *pipeline.Env, a Args, t trial) error {
	sizes := paired.Sizes(t.rows)
	var tried []int
	for knots := 1; knots <= min(len(sizes), max(2, min(mostKnots, len(sizes)/2))); knots++ {
		if a.Knots == nil || knots <= 3 {
			tried = append(tried, knots)
		}
	}
	if a.Knots != nil && *a.Knots > len(tried) {
		tried = append(tried, *a.Knots)
	}
	var best *fit
	for _, knots := range tried {
		f, err := t.fit(env, a.Args, t.spline(knots), a.HaulSlopes && len(sizes) > 1)
		if err != nil {
			return err
		}
		c := Curve{
			Knots: knots, Usable: f.Verdict.Converged && f.determines(sizes),
			LogLikelihood: -f.Objective, AIC: f.aic(), HaulSD: f.sd(0), SlopeSD: f.sd(1), Dispersion: f.dispersion,
		}
		r.Curves = append(r.Curves, c)
		if (knots == 2 || knots == 3) && c.Usable && r.Curves[0].Usable {
			ratio := 2 * max(0, c.LogLikelihood-r.Curves[0].LogLikelihood) / (f.inflation * f.inflation)
			r.Overall[0].SizeP = new(distuv.ChiSquared{K: float64(knots - 1)}.Survival(ratio))
		}
		switch {
		case a.Knots != nil && knots == *a.Knots:
			if err := a.Judge(env, "The factor by size", f.Verdict); err != nil {
				return err
			}
			if !f.determines(sizes) {
				return pipeline.Failf("Curve is not determined", "With %d knots the counts say nothing of the factor at some sizes. Use fewer knots, or leave out the rarest sizes.", knots)
			}
			best = f
		case a.Knots == nil && c.Usable && (knots > 1 || len(sizes) == 1) && (best == nil || f.aic() < best.aic()):
			best = f
		}
	}
	if best == nil {
		env.Warnf("The counts determine no curve in size, so by_size is empty. Use the overall factor, or leave out the rarest sizes.")
		return nil
	}
	r.Curves[slices.Index(tried, len(best.spline))].Chosen = true
	r.BySize = t.bySize(best)
	r.remark(env, t, best)
	return nil
}

func (t trial) bySize(f *fit) []Size {
	var table []Size
	for from, to := 0, 0; from < len(t.rows); from = to {
		for to < len(t.rows) && t.rows[to].Size == t.rows[from].Size {
			to++
		}
		s := t.at(f, t.rows[from].Size)
		s.Number, s.Observed = observe(t.rows[from:to])
		table = append(table, s)
	}
	return table
}

func (r *Result) remark(env *pipeline.Env, t trial, best *fit) {
	text := fmt.Sprintf("The factor by size has %d knots.", len(best.spline))
	if p := r.Overall[0].SizeP; p != nil && *p < 0.01 {
		text += fmt.Sprintf(" It changes with size (p = %.2g), so the overall factor holds only for the trial's mix of sizes.", *p)
	}
	env.Notef("%s", text)
	var unknown []float64
	for _, s := range r.BySize {
		if s.CV > 3 {
			unknown = append(unknown, s.Height)
		}
	}
	if unknown != nil {
		env.Warnf("The factor has a CV above 3 at %s mm, where a gear caught almost nothing. Keep those sizes out of a survey that it adjusts.", words.List(unknown, 6))
	}
	if d := best.dispersion; len(t.hauls) > 1 && d != nil && *d > 3 {
		env.Warnf("The counts scatter about their hauls' curves with %.2g times the binomial variance, so the CVs by size are too small. Check that they are not raised.", *d)
	}
}
