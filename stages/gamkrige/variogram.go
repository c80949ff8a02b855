package gamkrige

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/stages/internal/numeric/geostat"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// variography is the variograms that were tried for some residuals.
type variography struct {
	lags       []geostat.Lag
	candidates []geostat.Variogram
	scores     []float64 // nil for a lone candidate
	best       int
	fitted     bool // false if the user gave the variogram, or the data could not support one
}

func (v *variography) chosen() geostat.Variogram { return v.candidates[v.best] }

// scoringNeighbours is the largest number of neighbours used to compare variograms. Those
// further off get almost no weight at a point on the track.
const scoringNeighbours = 30

// chooseVariogram fits each shape in each direction and keeps the one that
// best predicts each residual from its neighbours. given may be nil.
func (a *analysis) chooseVariogram(residuals *geostat.Samples, given *Variogram) (*variography, error) {
	lags, err := residuals.Empirical(a.env, a.Lag, a.Cutoff)
	if err != nil {
		return nil, err
	}
	v := &variography{lags: lags}
	switch {
	case given != nil:
		v.candidates = []geostat.Variogram{{Shape: shape(given.Shape), Nugget: given.Nugget, Sill: given.Sill, Range: given.Range, Angle: given.Angle, Ratio: given.Ratio}}
		return v, nil
	case len(lags) < geostat.MinLags || !slices.ContainsFunc(lags, func(l geostat.Lag) bool { return l.Semivariance > 0 }):
		// Kriging needs some variance, even if the residuals have none.
		v.candidates = []geostat.Variogram{{Nugget: max(stat.Variance(residuals.Values, nil), 1e-30), Range: a.Lag, Ratio: 1}}
		return v, nil
	}

	v.fitted = true
	for _, name := range a.Shapes {
		v.candidates = append(v.candidates, geostat.FitIsotropic(lags, shape(name)))
		for _, angle := range a.Angles {
			v.candidates = append(v.candidates, geostat.FitAnisotropic(lags, shape(name), angle))
		}
	}
	if len(v.candidates) == 1 {
		return v, nil
	}
	errorsByCandidate, err := residuals.LeaveOneOut(a.env, v.candidates, min(a.Neighbours, scoringNeighbours))
	if err != nil {
		return nil, err
	}
	for _, errs := range errorsByCandidate {
		squares := floats.MulTo(errs, errs, errs)
		if a.Criterion == "mean" {
			v.scores = append(v.scores, stat.Mean(squares, nil))
		} else {
			v.scores = append(v.scores, stats.Quantiles(squares, 0.5)[0])
		}
	}
	v.best = floats.MinIdx(v.scores)
	return v, nil
}

func (a *analysis) givenVariogram(q quantity) *Variogram {
	if i := slices.IndexFunc(a.Variograms, func(v Variogram) bool { return v.Quantity == q.String() }); i >= 0 {
		return &a.Variograms[i]
	}
	return nil
}

func (a *analysis) reportVariogram(subject Subject, v *variography, given bool) {
	for i, c := range v.candidates {
		row := VariogramFit{Subject: subject, Shape: shapeNames[c.Shape], Nugget: c.Nugget, Sill: c.Sill, Range: c.Range, Ratio: c.Ratio, Chosen: i == v.best}
		if c.Ratio < 1 {
			row.Angle = new(c.Angle)
		}
		if v.scores != nil {
			row.Score = new(v.scores[i])
		}
		a.out.Variograms = append(a.out.Variograms, row)
	}
	chosen := v.chosen()
	switch {
	case !v.fitted && !given:
		poorVariogram.About(subject.label()).Warnf(a.env, "%s: the segments within the cutoff are too few or too alike for a variogram, so the residuals are taken as independent.\n"+
			"Try a longer cutoff, or give a variogram block.", subject.label())
	case v.fitted && chosen.AtLimit(v.lags):
		poorVariogram.About(subject.label()).Warnf(a.env, "%s: the variogram is still rising at the cutoff, so its range and the CV are uncertain.\nTry a longer cutoff.", subject.label())
	}

	a.reportLags(subject, v, "all", func(float64) bool { return true })
	if chosen.Ratio < 1 {
		near := func(angle float64) func(float64) bool {
			return func(bearing float64) bool { return math.Abs(math.Remainder(bearing-angle, 180)) <= 30 }
		}
		a.reportLags(subject, v, "along", near(chosen.Angle))
		a.reportLags(subject, v, "across", near(chosen.Angle+90))
	}
}

// reportLags adds a row for each lag, pooled over the sectors whose bearings are wanted.
func (a *analysis) reportLags(subject Subject, v *variography, direction string, wanted func(bearing float64) bool) {
	for _, lag := range v.lags {
		var pairs, distance, semivariance, fitted float64
		for sector, c := range lag.Sectors {
			if bearing := geostat.Bearing(sector); wanted(bearing) {
				pairs += c.Pairs
				distance += c.Pairs * c.Distance
				semivariance += c.Pairs * c.Semivariance
				fitted += c.Pairs * v.chosen().At(c.Distance, bearing)
			}
		}
		if pairs > 0 {
			a.out.Lags = append(a.out.Lags, Lag{
				Subject:      subject,
				Model:        subject.Where.label(),
				Direction:    direction,
				Distance:     distance / pairs,
				Pairs:        int(pairs),
				Semivariance: semivariance / pairs,
				Fitted:       fitted / pairs,
			})
		}
	}
}
