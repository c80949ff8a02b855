package geostat_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/geostat"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// The stored values are gstat's; testdata/gstat.R writes them.
var (
	spherical   = geostat.Variogram{Shape: geostat.Spherical, Nugget: 0.3, Sill: 0.9, Range: 5000, Ratio: 1}
	exponential = geostat.Variogram{Shape: geostat.Exponential, Nugget: 0.1, Sill: 1.1, Range: 3000, Angle: 40, Ratio: 0.5}
)

func stored(t *testing.T, file, column string) []float64 {
	t.Helper()
	values, err := schema.Numbers(stagetest.File(t, "testdata/"+file+".csv"), column, "")
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func storedPoints(t *testing.T, file string) []kdtree.Point {
	t.Helper()
	var points []kdtree.Point
	y := stored(t, file, "y")
	for i, x := range stored(t, file, "x") {
		points = append(points, kdtree.Point{X: x, Y: y[i]})
	}
	return points
}

func samples(t *testing.T) *geostat.Samples {
	t.Helper()
	return geostat.NewSamples(storedPoints(t, "samples"), stored(t, "samples", "value"))
}

func agree(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	t.Logf("%s: the largest difference is %.1e", what, floats.Distance(got, want, math.Inf(1)))
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestKrigingMatchesGstat(t *testing.T) {
	s, targets := samples(t), storedPoints(t, "targets")
	areas := floats.Span(make([]float64, len(targets)), 1, 2)
	for _, c := range []struct {
		name       string
		variogram  geostat.Variogram
		neighbours int
	}{{"global", spherical, 500}, {"spherical", spherical, 25}, {"exponential", exponential, 25}} {
		got, err := s.Krige(stagetest.Env(t, 1), c.variogram, c.neighbours, targets, areas)
		if err != nil {
			t.Fatal(err)
		}
		want := stored(t, "targets", c.name)
		agree(t, c.name, got.Values, want, 1e-9)
		agree(t, c.name+" variance", got.Variances, stored(t, "targets", c.name+"_variance"), 1e-9)
		agree(t, c.name+" weights", []float64{floats.Dot(got.Weights, s.Values), floats.Sum(got.Weights)}, []float64{floats.Dot(areas, want), floats.Sum(areas)}, 1e-8)
	}
}

func TestLeaveOneOutMatchesGstat(t *testing.T) {
	errs, err := samples(t).LeaveOneOut(stagetest.Env(t, 1), []geostat.Variogram{spherical, exponential}, 25)
	if err != nil {
		t.Fatal(err)
	}
	agree(t, "errors", errs[1], stored(t, "samples", "miss"), 1e-9)
}

// Block kriging of all the targets as one block is the mean of kriging each
// from all samples. gstat keeps a block's weights in single precision.
func TestErrorVarianceMatchesBlockKriging(t *testing.T) {
	s := samples(t)
	targets := storedPoints(t, "targets")
	env := stagetest.Env(t, 1)
	areas := slices.Repeat([]float64{1 / float64(len(targets))}, len(targets))
	for v, want := range map[geostat.Variogram][]float64{spherical: {0.2025633267, 0.009504388234}, exponential: {0.2228664764, 0.01017066041}} {
		kriged, err := s.Krige(env, v, 500, targets, areas)
		if err != nil {
			t.Fatal(err)
		}
		variance, err := s.ErrorVariance(env, v, kriged.Weights, targets, areas)
		if err != nil {
			t.Fatal(err)
		}
		agree(t, "mean and variance", []float64{floats.Dot(areas, kriged.Values), variance}, want, 1e-7)
	}
}

func TestVariogramMatchesGstat(t *testing.T) {
	lags, err := samples(t).Empirical(stagetest.Env(t, 1), 1000, 10000)
	if err != nil {
		t.Fatal(err)
	}
	var whole, north40, north160 []geostat.Class
	for _, lag := range lags {
		whole = append(whole, lag.Class)
		north40 = append(north40, lag.Sectors[2])
		north160 = append(north160, lag.Sectors[8])
	}
	for file, classes := range map[string][]geostat.Class{"lags": whole, "sectors": append(north40, north160...)} {
		var pairs, distances, semivariances []float64
		for _, c := range classes {
			pairs = append(pairs, c.Pairs)
			distances = append(distances, c.Distance)
			semivariances = append(semivariances, c.Semivariance)
		}
		agree(t, file, slices.Concat(pairs, distances, semivariances), slices.Concat(stored(t, file, "np"), stored(t, file, "dist"), stored(t, file, "gamma")), 1e-8)
	}
	// gstat stops a little short of the minimum, so ours must be near and no worse.
	loss := func(v geostat.Variogram) (sum float64) {
		for _, l := range lags {
			sum += l.Pairs * math.Pow((l.Semivariance-v.At(l.Distance, 0))/l.Distance, 2)
		}
		return sum
	}
	for shape, want := range map[geostat.Shape][]float64{geostat.Spherical: {0.44010585, 0.76468841, 5822.5263}, geostat.Exponential: {0.36762536, 0.95512934, 2982.0491}} {
		v := geostat.FitIsotropic(lags, shape)
		agree(t, "fit over gstat's", []float64{v.Nugget / want[0], v.Sill / want[1], v.Range / want[2]}, []float64{1, 1, 1}, 0.003)
		if theirs := (geostat.Variogram{Shape: shape, Nugget: want[0], Sill: want[1], Range: want[2], Ratio: 1}); loss(v) > loss(theirs) {
			t.Errorf("the loss is %g, and gstat's %g", loss(v), loss(theirs))
		}
	}
}

// Lags that lie on a curve must give that curve back.
func TestFitRecoversAnisotropy(t *testing.T) {
	curve := func(v geostat.Variogram) []geostat.Lag {
		lags := make([]geostat.Lag, 15)
		for l := range lags {
			lags[l].Distance = 500 + 1000*float64(l)
			for k := range geostat.Sectors {
				lags[l].Sectors[k] = geostat.Class{Pairs: 10, Distance: lags[l].Distance, Semivariance: v.At(lags[l].Distance, geostat.Bearing(k))}
			}
		}
		return lags
	}
	lags := curve(exponential)
	v := geostat.FitAnisotropic(lags, geostat.Exponential, 40)
	agree(t, "fit", []float64{v.Nugget, v.Sill, v.Range, v.Ratio}, []float64{0.1, 1.1, 3000, 0.5}, 1e-4)
	if v.AtLimit(lags) {
		t.Error("a range within the lags is said to be at its limit")
	}
	endless := exponential
	endless.Range = 1e6
	lags = curve(endless)
	if !geostat.FitAnisotropic(lags, geostat.Exponential, 40).AtLimit(lags) {
		t.Error("a straight line is not said to be at the limit")
	}
}

func TestSingularEquationsFail(t *testing.T) {
	s := geostat.NewSamples([]kdtree.Point{{X: 0}, {X: 1e-12}, {X: 9}}, []float64{1, 2, 3})
	_, err := s.Krige(stagetest.Env(t, 1), geostat.Variogram{Sill: 1, Range: 1000, Ratio: 1}, 3, []kdtree.Point{{X: 5}}, []float64{1})
	stagetest.WantError(t, err, "fit.not-determined", "larger nugget")
}

// For independent normal values the semivariance is their variance at every lag.
func TestManyPairsAreSampled(t *testing.T) {
	random := pipeline.Stream(1, 0)
	points, values := make([]kdtree.Point, 6000), make([]float64, 6000)
	for i := range points {
		points[i], values[i] = kdtree.Point{X: random.Float64(), Y: random.Float64()}, random.NormFloat64()
	}
	lags, err := geostat.NewSamples(points, values).Empirical(stagetest.Env(t, 1), 1, 2)
	if err != nil {
		t.Fatal(err)
	}
	if pairs := lags[0].Pairs + lags[1].Pairs; math.Abs(pairs/9e6-1) > 0.01 || math.Abs(lags[0].Semivariance-1) > 0.06 {
		t.Errorf("got %g of 18 million pairs, not half, or a semivariance of %g, not 1", pairs, lags[0].Semivariance)
	}
}
