package trackdesign

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// square is our own landscape: the report gives neither its size nor its variogram.
func square(length float64) Args {
	a := schema.Defaults[Args]()
	a.Width, a.Length, a.TrackLength = 100, 100, length
	a.Variogram = Variogram{Shape: "spherical", Range: 20, Sill: 1, Ratio: 1}
	return a
}

// checkFindings checks that the best tracks show the findings of NEFSC (2014, appendix B6),
// and returns their short transects by length and effect. The short transects lengthen with
// the track only if it starts sparse, which a track of 1,000 on the square is not.
func checkFindings(t *testing.T, a Args, lengths, effects []float64) [][]float64 {
	t.Helper()
	short := make([][]float64, len(lengths))
	for i, length := range lengths {
		a.TrackLength = length
		for _, a.CentreEffect = range effects {
			short[i] = append(short[i], stagetest.Run[Result](t, Kind, a).Best[0].Short)
		}
		if !slices.IsSortedFunc(short[i], func(x, y float64) int { return cmp.Compare(y, x) }) || short[i][0] == short[i][len(effects)-1] {
			t.Error("the short transects do not shorten with the centre effect")
		}
	}
	t.Logf("area %g long, range %g: %.2f", a.Length, a.Variogram.Range, short)
	for j := range effects {
		if a.Length > a.Width && short[len(lengths)-1][j] <= short[0][j] {
			t.Error("the short transects do not lengthen with the track")
		}
	}
	return short
}

func TestFindingsStudy(t *testing.T) {
	a := square(0)
	if !stagetest.FullStudy() {
		a.Length, a.Points, a.Steps, a.Neighbours = 300, 1000, 12, 16
		checkFindings(t, a, []float64{1000, 4000}, []float64{0, 1})
		return
	}
	// The percentages are those of the table in docs/validation.md.
	for _, c := range []struct {
		length, variogramRange float64
		percents               [3][3]float64
	}{
		{300, 20, [3][3]float64{{84, 21, 21}, {81, 54, 43}, {90, 90, 50}}},
		{300, 50, [3][3]float64{{84, 58, 32}, {90, 81, 43}, {90, 90, 50}}},
		{100, 20, [3][3]float64{{100, 80, 65}, {100, 91, 50}, {100, 90, 55}}},
		{100, 50, [3][3]float64{{100, 80, 51}, {100, 91, 50}, {100, 90, 55}}},
	} {
		a.Length, a.Variogram.Range = c.length, c.variogramRange
		short := checkFindings(t, a, []float64{1000, 2000, 4000}, []float64{0, 0.5, 1})
		for i, row := range c.percents {
			for j, want := range row {
				if got := 100 * short[i][j]; !(math.Abs(got-want) <= 0.5+1e-9) {
					t.Errorf("area %g long, range %g, track %d, effect %d: got %.1f%%, want %g%%", c.length, c.variogramRange, i, j, got, want)
				}
			}
		}
	}
}

// The richer zone gets more transects. The density ratios are those in docs/validation.md.
func TestZonesStudy(t *testing.T) {
	type design struct{ trackLength, zoneEffect, wantRatio float64 }
	designs := []design{{1000, 0.5, 4}, {4000, 0.5, 1.5}, {1000, 1, 4}, {4000, 1, 2}}
	a := square(0)
	a.Length, a.Steps = 300, 6
	for _, d := range stagetest.StudySize(designs, designs[:2]) {
		a.TrackLength, a.ZoneEffect = d.trackLength, d.zoneEffect
		b := stagetest.Run[Result](t, Kind, a).Best[0]
		t.Logf("track %g, zone effect %g: %+v", a.TrackLength, a.ZoneEffect, b)
		if 2*b.Upper <= b.Transects {
			t.Error("the richer zone has no more transects")
		}
		if b.DensityRatio != d.wantRatio {
			t.Errorf("the best density ratio is %g, want %g", b.DensityRatio, d.wantRatio)
		}
	}
}

func TestRicherZoneGetsMoreTransects(t *testing.T) {
	a := square(1000)
	a.Points, a.Steps, a.DensityRatios = 400, 3, []float64{0.25, 0.5, 1, 2, 4}
	for _, a.ZoneEffect = range []float64{-0.5, 0, 0.5} {
		b := stagetest.Run[Result](t, Kind, a).Best[0]
		lead := float64(2*b.Upper - b.Transects) // the upper zone's transects less the lower's
		if (a.ZoneEffect == 0 && b.DensityRatio != 1) || (a.ZoneEffect != 0 && lead/a.ZoneEffect < 4) {
			t.Errorf("zone effect %g: %+v", a.ZoneEffect, b)
		}
	}
}

func TestTracksHaveTheirLengthAndPlace(t *testing.T) {
	a := square(1500)
	a.Points = 200
	a.CentreEffect, a.ZoneEffect = 1, 0.5
	a.DensityRatios = []float64{2}
	a.X, a.Y, a.Bearing = 500, 900, 90
	for _, a.Layout = range []string{"continuous", "parallel"} {
		r := stagetest.Warns[Result](t, Kind, a, "")
		for _, c := range r.Candidates {
			if c.Towed > 1500+1e-9 || c.Short < 1 && c.Towed < 1500-1e-9 || c.Short < 0 || c.Short > 1 {
				t.Errorf("%s: %+v", a.Layout, c)
			}
		}
		steamed := 0.0
		for i, p := range r.Track {
			if i > 0 {
				steamed += math.Hypot(p.X-r.Track[i-1].X, p.Y-r.Track[i-1].Y)
			}
			if math.Abs(p.X-500-p.Along) > 1e-9 || math.Abs(p.Y-900+p.Across) > 1e-9 || math.Abs(p.Across) > 50 || p.Along < 0 || p.Along > 100 {
				t.Errorf("%s: %+v", a.Layout, p)
			}
		}
		if b := r.Best[0]; math.Abs(steamed-b.Steamed) > 1e-6 || math.Abs(r.Track[len(r.Track)-1].Towed-b.Towed) > 1e-6 || b.Gain <= 0 {
			t.Errorf("%s: steamed %v of %+v", a.Layout, steamed, b)
		}
	}
}

// The reference solves the whole kriging system, and multiplies by e² on the midline.
func TestVarianceAgainstTheKrigingEquations(t *testing.T) {
	a := square(500)
	a.Segment = new(10.0)
	a.Neighbours, a.CentreEffect, a.Bearing = 200, 1, 30
	a.Variogram = Variogram{Shape: "exponential", Range: 30, Sill: 2, Nugget: 0.5, Ratio: 0.5, Angle: new(120.0)}
	track, targets := a.lay(5, 0.4, 1), []kdtree.Point{{X: 0, Y: 37}, {X: 50, Y: 81}}
	_, got, err := a.variances(stagetest.Env(t, 1), track, targets)
	if err != nil {
		t.Fatal(err)
	}
	covariance := func(p, q kdtree.Point) float64 { return 2 * math.Exp(-math.Hypot((p.X-q.X)/30, (p.Y-q.Y)/15)) }
	samples := track.samples(10)
	n := len(samples)
	for which, adjustment := range []float64{math.E * math.E, 1} {
		left, right := mat.NewSymDense(n+1, nil), mat.NewVecDense(n+1, nil)
		for i, p := range samples {
			for j, q := range samples {
				left.SetSym(i, j, covariance(p, q))
			}
			left.SetSym(i, i, 2.5)
			left.SetSym(i, n, 1)
			right.SetVec(i, covariance(p, targets[which]))
		}
		right.SetVec(n, 1)
		var weights mat.VecDense
		if err := weights.SolveVec(left, right); err != nil {
			t.Fatal(err)
		}
		if want := (2.5 - mat.Dot(&weights, right)) * adjustment; !(math.Abs(got[which]/want-1) <= 1e-6) {
			t.Errorf("at %v: got %v, want %v", targets[which], got[which], want)
		}
	}
}

func TestMessages(t *testing.T) {
	changed := func(change func(*Args)) Args {
		a := square(600)
		a.Points, a.Steps = 100, 2
		change(&a)
		return a
	}
	for want, change := range map[[2]string]func(*Args){
		{"argument.out-of-range", "3 transects need"}:    func(a *Args) { a.TrackLength = 1 },
		{"limit.too-large", "the limit is 500"}:          func(a *Args) { a.TrackLength = 1e6 },
		{"limit.too-large", "the limit is 200000"}:       func(a *Args) { a.Segment = new(1e-6) },
		{"argument.out-of-range", "over half the width"}: func(a *Args) { a.Segment = new(750.0) },
	} {
		stagetest.Refuses(t, Kind, changed(change), want[:]...)
	}
	for want, change := range map[[2]string]func(*Args){
		{"data.suspect-unit[range]", "almost no point"}:            func(a *Args) { a.Variogram.Range = 0.02 },
		{"data.suspect-unit[range]", "over 50 times"}:              func(a *Args) { a.Variogram.Range = 20000 },
		{"argument.unused[centre_width]"}:                          func(a *Args) { a.CentreEffect, a.CentreWidth = 0, 0.3 },
		{"track-design.few-neighbours", "from one transect alone"}: func(a *Args) { a.Variogram.Range, a.Segment = 50, new(0.2) },
		{"track-design.narrow-search", "Add 1 to"}:                 func(a *Args) { a.DensityRatios = []float64{4} },
		{"track-design.narrow-search", "Add ratios beyond"}:        func(a *Args) { a.ZoneEffect, a.DensityRatios = 2, []float64{1, 1.5} },
	} {
		stagetest.Warns[Result](t, Kind, changed(change), want[:]...)
	}
}
