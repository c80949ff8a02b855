package calibration

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// maxKnots is the largest number of knots that AIC may choose.
const maxKnots = 6

// A curve whose log factor, or its standard error, is beyond these limits is not determined.
const (
	maxLogFactor = 50
	maxLogSE     = 5
)

// determines reports whether a fit gives a factor at every size.
func (f *fit) determines(sizes []float64) bool {
	if f.Covariance == nil {
		return false
	}
	for _, size := range sizes {
		value, se := f.logFactor(size)
		determined := se < maxLogSE && math.Abs(value) < maxLogFactor // false for a NaN
		if !determined {
			return false
		}
	}
	return true
}

// knotsToTry lists the numbers of knots to fit, in rising order. If the user chose
// a number, it lists only that and the curves of 1 to 3 knots that size_p needs.
func knotsToTry(chosen *int, sizes int) []int {
	// There is at most one knot for every two sizes, but two sizes allow a line.
	most := min(maxKnots, sizes/2)
	most = min(max(most, 2), sizes)
	if chosen != nil {
		most = min(most, 3)
	}
	var tried []int
	for knots := 1; knots <= most; knots++ {
		tried = append(tried, knots)
	}
	if chosen != nil && *chosen > most {
		tried = append(tried, *chosen)
	}
	return tried
}

// addSizes fits the curves and tabulates the best. AIC may not choose the
// constant, whose CV would claim to know the rarest sizes as well as the commonest.
func (r *Result) addSizes(env *pipeline.Env, a Args, t trial) error {
	sizes := paired.Sizes(t.rows)
	tried := knotsToTry(a.Knots, len(sizes))
	var best *fit
	for _, knots := range tried {
		f, err := t.fit(env, a.Args, t.spline(knots), a.HaulSlopes && len(sizes) > 1)
		if err != nil {
			return err
		}
		c := Curve{
			Knots:         knots,
			Usable:        f.Verdict.Converged && f.determines(sizes),
			LogLikelihood: -f.Objective,
			AIC:           f.aic(),
			HaulSD:        f.haulSD(),
			SlopeSD:       f.slopeSD(),
			Dispersion:    f.dispersion,
		}
		r.Curves = append(r.Curves, c)
		// If both are usable, the test of 3 knots replaces that of a line.
		if constant := r.Curves[0]; (knots == 2 || knots == 3) && c.Usable && constant.Usable {
			r.Overall[0].SizeP = new(likelihoodRatioP(c, constant, f.inflation))
		}
		aicMayChoose := a.Knots == nil && c.Usable && (knots > 1 || len(sizes) == 1)
		switch {
		case a.Knots != nil && knots == *a.Knots:
			if err := a.Judge(env, "The factor by size", f.Verdict); err != nil {
				return err
			}
			if !f.determines(sizes) {
				return codes.NotDetermined.Failf("With %d knots, the counts do not determine the factor at some sizes.\nUse fewer knots, or remove the rarest sizes.", knots)
			}
			best = f
		case aicMayChoose && (best == nil || f.aic() < best.aic()):
			best = f
		}
	}
	if best == nil {
		codes.NoEstimate.About("by_size").Warnf(env, "The counts do not determine a curve in size, so by_size is empty.\nUse the overall factor, or remove the rarest sizes.")
		return nil
	}
	r.Curves[slices.Index(tried, len(best.spline))].Chosen = true
	r.BySize = t.bySize(best)
	r.reviewSizes(env, t, best)
	return nil
}

// likelihoodRatioP is the p-value of a curve against the constant. The inflation is
// that of the standard errors, so its square is the overdispersion.
func likelihoodRatioP(curve, constant Curve, inflation float64) float64 {
	chiSquare := 2 * max(0, curve.LogLikelihood-constant.LogLikelihood) / (inflation * inflation)
	return distuv.ChiSquared{K: float64(curve.Knots - 1)}.Survival(chiSquare)
}

// bySize tabulates the factor at each size caught.
func (t trial) bySize(f *fit) []Size {
	var table []Size
	for from := 0; from < len(t.rows); {
		size := t.rows[from].Size
		to := from + 1
		for to < len(t.rows) && t.rows[to].Size == size {
			to++
		}
		s := t.factorAt(f, size)
		s.Number, s.Observed = observe(t.rows[from:to])
		table = append(table, s)
		from = to
	}
	return table
}

// reviewSizes notes the chosen curve, and warns if it is imprecise or the counts are overdispersed.
func (r *Result) reviewSizes(env *pipeline.Env, t trial, best *fit) {
	text := fmt.Sprintf("The factor by size has %d knots.", len(best.spline))
	if p := r.Overall[0].SizeP; p != nil && *p < 0.01 {
		text += fmt.Sprintf(" It changes with size (p = %.2g), so the overall factor applies only to the trial's mix of sizes.", *p)
	}
	env.Notef("%s", text)
	var imprecise []float64
	for _, s := range r.BySize {
		if s.CV > 3 {
			imprecise = append(imprecise, s.Height)
		}
	}
	if imprecise != nil {
		impreciseSizes.Warnf(env, "The factor has a CV above 3 at %s mm, where one gear caught almost nothing.\n"+
			"Leave those sizes out of a survey that it adjusts.", words.List(imprecise, 6))
	}
	if d := best.dispersion; len(t.hauls) > 1 && d != nil && *d > 3 {
		overdispersed.Warnf(env, "The counts vary about the curves of their hauls with %.2g times the binomial variance, so the CVs by size are too small.\n"+
			"Check that they are not raised to the whole catch.", *d)
	}
}
