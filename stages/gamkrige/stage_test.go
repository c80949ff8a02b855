package gamkrige_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/gamkrige"
	"github.com/pecten-engine/pecten/stages/stock"
)

// small is the case in testdata/hurdle.R: 125 segments and 100 cells of 4 km².
func small(t *testing.T) gamkrige.Args {
	t.Helper()
	args := oneModel(schema.Defaults[gamkrige.Args]())
	args.Segments = stagetest.Rows[gamkrige.Segment](t, stagetest.File(t, "testdata/segments.csv"))
	args.Grid = stagetest.Rows[gamkrige.Cell](t, stagetest.File(t, "testdata/grid.csv"))
	args.CellArea = new(4.0)
	args.Neighbours = 40
	args.Buffer = 1000
	args.Cutoff = 10000
	args.Variograms = []gamkrige.Variogram{{Quantity: "abundance", Shape: "spherical", Nugget: 0.15, Sill: 0.1, Range: 4000, Ratio: 1}}
	return args
}

// halved puts the cells in the subregions south and north.
func halved(args gamkrige.Args) gamkrige.Args {
	for i, c := range args.Grid {
		args.Grid[i].Subregion = "south"
		if c.Y > 10000 {
			args.Grid[i].Subregion = "north"
		}
	}
	return args
}

func run(t *testing.T, args gamkrige.Args) gamkrige.Result {
	t.Helper()
	return stagetest.Run[gamkrige.Result](t, gamkrige.Kind, args)
}

// warns runs a stage that must give a finding with the code and the parts of its text.
func warns(t *testing.T, args gamkrige.Args, want ...string) gamkrige.Result {
	t.Helper()
	return stagetest.Warns[gamkrige.Result](t, gamkrige.Kind, args, want...)
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.8g, want %.8g within %g", what, got, want, tolerance)
	}
}

func TestCellsMatchMgcvAndGstat(t *testing.T) {
	result := run(t, small(t))
	var total, worst float64
	for i, want := range stagetest.Rows[struct {
		Trend   float64 `col:"trend"`
		Density float64 `col:"density"`
	}](t, stagetest.File(t, "testdata/grid.csv")) {
		worst = max(worst, math.Abs(result.Cells[i].Trend-want.Trend), math.Abs(result.Cells[i].Density-want.Density))
		total += 4 * want.Density
	}
	t.Logf("cells differ by up to %.1e per m², and the total by %.1e of itself", worst, *result.Index[0].Abundance/total-1)
	near(t, "the largest difference in a cell", worst, 0, 1e-3)
	near(t, "the total over mgcv's and gstat's", *result.Index[0].Abundance/total, 1, 1e-4)
}

// With a constant trend and no correlation, the estimate is the sample mean
// and its variance is the nugget over n.
func TestIndependentSegmentsGiveTheTextbookMean(t *testing.T) {
	args := small(t)
	args.Formulas, args.Neighbours, args.Variograms[0].Sill = []string{"1"}, 500, 0
	mean := 0.0
	for _, s := range args.Segments {
		mean += s.Density / 125
	}
	index := run(t, args).Index[0]
	near(t, "the total", *index.Abundance, 400*mean, 1e-9)
	near(t, "the CV", *index.AbundanceCV, math.Sqrt(0.15/125)/mean, 1e-9)
}

func TestSubregionsAddUp(t *testing.T) {
	variance := func(x gamkrige.Totals) float64 {
		se := *x.Abundance * *x.AbundanceCV
		return se * se
	}
	args := halved(small(t))
	r := run(t, args)
	north, south, all := r.Subregions[0].Totals, r.Subregions[1].Totals, r.Comparison[2].Totals
	near(t, "the sum of separate models", *north.Abundance+*south.Abundance, *r.Index[0].Abundance, 1e-9)
	near(t, "the sum of their variances", variance(north)+variance(south), variance(all), 1e-9)
	if r.Subregions[0].Segments+r.Subregions[1].Segments != 125 || len(r.Residuals) <= 125 {
		t.Errorf("each segment must be in one subregion, and those in a buffer in two models: %v, %d residuals", r.Subregions, len(r.Residuals))
	}

	// One shared model must give what it gives for the undivided grid, covariance and all.
	args.Pooled = true
	pooled, undivided := run(t, args).Index[0], run(t, small(t)).Index[0]
	near(t, "the pooled total", *pooled.Abundance, *undivided.Abundance, 1e-9)
	near(t, "its CV", *pooled.AbundanceCV, *undivided.AbundanceCV, 1e-9)
}

// If every scallop weighs 20 g, a million weigh 20 t. A second year is estimated on its own.
func TestBiomassAndYears(t *testing.T) {
	args := small(t)
	args.Variograms = nil
	for _, s := range args.Segments {
		s.Year = 2014.9
		s.BiomassDensity = new(40 * s.Density)
		s.Density *= 2
		args.Segments = append(args.Segments, s)
	}
	index := run(t, args).Index
	if len(index) != 2 || index[1].Year != 2014 || index[0].Biomass != nil {
		t.Fatalf("got %v", index)
	}
	near(t, "the second year over the first", *index[1].Abundance / *index[0].Abundance, 2, 1e-6)
	near(t, "the mean weight", *index[1].Biomass / *index[1].Abundance, 20, 1e-5)
	near(t, "the biomass's CV", *index[1].BiomassCV, *index[1].AbundanceCV, 1e-6)
}

func TestCrossValidationFindsTheTrend(t *testing.T) {
	args := small(t)
	args.Formulas = []string{"1", "s(y) + s(depth)", "s(x_plus_y, k = 5)", "x + y + x_plus_y"}
	rows := warns(t, args, "gam-krige.formula-failed[2013 abundance]", `1 formula failed and could not be chosen: "x + y + x_plus_y"`).Formulas
	if !rows[1].Chosen || rows[3].Failure == nil {
		t.Errorf("the data were made from y and depth, but got %v", rows)
	}

	// With a fold for each segment, the constant's errors have a closed form.
	args.Formulas, args.Segments, args.Folds = []string{"1", "1"}, args.Segments[:60], 60
	var sum, squares float64
	for _, s := range args.Segments {
		sum, squares = sum+s.Density, squares+s.Density*s.Density
	}
	near(t, "the RMSE", *run(t, args).Formulas[0].RMSE, math.Sqrt(squares/60-sum*sum/3600)*60/59, 1e-12)
}

func TestSameBitsAtAnyCoresAndRowOrder(t *testing.T) {
	args := quickSimulated()
	args.Formulas, args.Angles, args.Neighbours = []string{"s(y) + depth", "s(x)"}, []float64{0, 90}, 12
	want := run(t, args)
	slices.Reverse(args.Segments)
	got, err := gamkrige.Kind.Call(stagetest.Env(t, 3), reflect.ValueOf(args))
	if err != nil || !reflect.DeepEqual(got.Interface(), want) {
		t.Errorf("the results differ (%v)", err)
	}
}

func TestDuplicatePositionsAreAveraged(t *testing.T) {
	args := small(t)
	want := *run(t, args).Index[0].Abundance
	for i := range args.Segments {
		args.Segments[i].Area = new(3.0)
	}
	i := slices.IndexFunc(args.Segments, func(s gamkrige.Segment) bool { return s.Density > 0 })
	twin := args.Segments[i]
	twin.Density *= 4
	twin.Area = new(1.0)
	args.Segments[i].Density = 0
	args.Segments = append(args.Segments, twin)
	near(t, "the total", *warns(t, args, "gam-krige.repeated-position[2013]", "2013 has 1 segment at the position of another").Index[0].Abundance, want, 1e-9)
}

func TestSubregionWithFewOrNoScallops(t *testing.T) {
	args := halved(small(t))
	args.CrossChecks, args.Variograms = true, nil
	for i, s := range args.Segments {
		if s.Y > 8000 {
			args.Segments[i].Density = 0
		}
	}
	r := warns(t, args, "gam-krige.few-animals[2013 north abundance]", "2013 north abundance: none of the")
	if north := r.Subregions[0]; *north.Abundance != 0 || north.AbundanceCV != nil || *r.Index[0].AbundanceCV != *r.Subregions[1].AbundanceCV {
		t.Errorf("got %v", r.Subregions)
	}
	args.Segments[slices.IndexFunc(args.Segments, func(s gamkrige.Segment) bool { return s.Y > 15000 })].Density = 1
	if r := warns(t, args, "gam-krige.constant-trend[2013 north abundance presence]", "The model of presence is a constant"); *r.Subregions[0].Abundance <= 0 {
		t.Errorf("one segment with scallops gives %v", r.Subregions[0])
	}
}

func TestCellsFarOutsideTheSampledDepths(t *testing.T) {
	at := func(policy string, depth float64) gamkrige.Args {
		args := small(t)
		args.Formulas, args.OutsideDepths, args.Grid[0].Depth = []string{"s(y) + depth"}, policy, depth
		for i, s := range args.Segments {
			args.Segments[i].Density = math.Exp(s.Depth/20) * (1 + 0.1*math.Sin(s.X))
		}
		return args
	}
	deepest := slices.MaxFunc(small(t).Segments, func(a, b gamkrige.Segment) int { return int(1000 * (a.Depth - b.Depth)) }).Depth
	held := warns(t, at("hold", 400), "gam-krige.outside-depths[2013 abundance]", "the cells from 34 to 400 m", "nearest sampled depth")
	near(t, "the held trend", held.Cells[0].Trend, run(t, at("extrapolate", deepest)).Cells[0].Trend, 1e-9)
	if !held.Cells[0].OutsideDepths || held.Coverage[0].OutsideCells == 0 {
		t.Errorf("got %v and %v", held.Cells[0], held.Coverage)
	}
	if wild := warns(t, at("extrapolate", 400), "gam-krige.extreme-trend[2013 abundance]", "the trend exceeds the densest segment"); *wild.Coverage[0].OutsideShare < 0.99 {
		t.Errorf("got %v", wild.Coverage)
	}
	zero := warns(t, at("zero", 400), "gam-krige.outside-depths", "taken to have no scallops")
	near(t, "the total without those cells", *zero.Index[0].Abundance, *held.Index[0].Abundance*(1-*held.Coverage[0].OutsideShare), 1e-6)
}

func TestStrayCellsAndSegmentsAreReported(t *testing.T) {
	args := small(t)
	args.Grid[0].Y, args.Segments[0].X = -40000, 90000
	warns(t, args, "gam-krige.far-cells[2013 abundance]", "no segment is within 10000 m of 1 cell of 100")
	warns(t, args, "table.unused-rows[segments 2013]", "more than the buffer (1000 m) outside the grid")
}

// The cells are 2 km apart, so each is 4 km², 1.166 nm² or 4 million m².
func TestAreaColumnIsComparedWithTheSpacing(t *testing.T) {
	withAreas := func(area, metresPerUnit float64) gamkrige.Args {
		args := small(t)
		args.CellArea = nil
		for i, c := range args.Grid {
			args.Grid[i].X, args.Grid[i].Y, args.Grid[i].Area = 500+c.X/metresPerUnit, c.Y/metresPerUnit, &area
		}
		for i, s := range args.Segments {
			args.Segments[i].X, args.Segments[i].Y = 500+s.X/metresPerUnit, s.Y/metresPerUnit
		}
		return args
	}
	if _, said, err := stagetest.Try[gamkrige.Result](t, gamkrige.Kind, withAreas(4, 1)); err != nil || len(said.Flags) > 0 {
		t.Errorf("the right areas give %v and %v", err, said.Flags)
	}
	warns(t, withAreas(1.166, 1), "data.suspect-unit[area]", "squares of 4 km2, but their median area is 1.166")
	for _, args := range []gamkrige.Args{withAreas(4e6, 1), withAreas(4, 1000)} {
		stagetest.Refuses(t, gamkrige.Kind, args, "gam-krige.wrong-cell-area", "Give areas in km2 and positions in m")
	}
}

func TestDepthsInAnotherUnitAreFlagged(t *testing.T) {
	const fathom = 1.8288
	args := small(t)
	for i := range args.Grid {
		args.Grid[i].Depth /= fathom
	}
	warns(t, args, "data.suspect-unit[depth 2013]", "the segments are typically 1.8 times as deep as the cells that they lie in")
}

// Two straight tracks of 19 km in each of two depth strata, with a constant
// density in each: the estimate is Σ area × density, however the tracks are cut.
func TestTransectMean(t *testing.T) {
	args := small(t)
	args.Formulas, args.CrossChecks, args.DepthBreaks, args.Segments = []string{"1"}, true, []float64{50}, nil
	for i, c := range args.Grid {
		args.Grid[i].Depth = 44 + c.X/1000 // under 50 m in 3 of the 10 columns
	}
	for x, density := range map[float64]float64{1000: 2, 4000: 2, 10000: 0.5, 17000: 0.5} {
		for y := 500.0; y < 20000; y += 1000 {
			args.Segments = append(args.Segments, gamkrige.Segment{Year: 2013, X: x, Y: y, Depth: 44 + x/1000, Density: density})
		}
	}
	r := run(t, args)
	near(t, "the transect mean", *r.Comparison[2].Abundance, 120*2+280*0.5, 1e-9)
	near(t, "the plain mean", *r.Comparison[3].Abundance, 400*1.25, 1e-9)
	if r.DepthStrata[0].Transects != 4 || r.DepthStrata[1].Area != 280 {
		t.Errorf("want each track cut in two at 10 km: %v", r.DepthStrata)
	}

	// Whole tracks of equal length are a simple random sample: variance s²/n.
	args.TransectLength = 20000
	for i, s := range args.Segments {
		if s.X == 1000 {
			args.Segments[i].Density = 4
		}
	}
	near(t, "its CV", *run(t, args).Comparison[2].AbundanceCV, 120*1/(120*3+280*0.5), 1e-9)

	args.DepthBreaks = []float64{62}
	warns(t, args, "gam-krige.poor-depth-strata[2013 abundance]", "no transect mean")
	args.CrossChecks = false
	warns(t, args, "argument.unused[depth_breaks]")
}

// The west stratum is 30% of the area at density 2 with small scallops, and the
// east 70% at density 1 with large ones, so 6/13 of the stock is small.
func TestSizesAreStratifiedAndSumToTheIndex(t *testing.T) {
	args := small(t)
	args.Formulas, args.Bins = []string{"1"}, &stock.Bins{Edges: []float64{40, 80, 120}, Plus: true}
	for i, c := range args.Grid {
		args.Grid[i].Stratum = fmt.Sprint(c.X < 6000)
	}
	for i, s := range args.Segments {
		name := fmt.Sprint(i)
		args.Segments[i].Segment, args.Segments[i].Density = name, 1
		switch {
		case s.X < 6000:
			args.Segments[i].Density = 2
			args.Heights = append(args.Heights, gamkrige.Height{Year: 2013, Segment: name, Height: 79.9, Number: 5})
		case i%2 == 0: // the others have no measurements
			args.Heights = append(args.Heights, gamkrige.Height{Year: 2013, Segment: name, Height: 120, Number: 1})
		}
	}
	args.SizeWeights = "strata"
	r := run(t, args)
	for bin, share := range []float64{6.0 / 13, 0, 7.0 / 13} {
		near(t, "the share of a bin", r.Sizes[bin].Number / *r.Index[0].Abundance, share, 1e-12)
	}
	args.Bins.Plus = false
	if r := warns(t, args, "gam-krige.sizes-outside-bins[2013]", "53.8% of the abundance has heights outside the bins"); len(r.Sizes) != 2 || len(r.SubregionSizes) != 2 {
		t.Errorf("got %v", r.Sizes)
	}
	args.Heights = slices.DeleteFunc(args.Heights, func(h gamkrige.Height) bool { return h.Height == 120 })
	warns(t, args, "gam-krige.borrowed-sizes[2013]", "70.0% of the area")
}

func TestCutoffTooShortForAVariogram(t *testing.T) {
	args := small(t)
	args.Variograms = nil
	args.Lag = 0.1
	args.Cutoff = 1
	warns(t, args, "gam-krige.poor-variogram[2013 abundance]", "taken as independent")
}

func TestErrors(t *testing.T) {
	bins := &stock.Bins{Edges: []float64{40, 80}}
	for _, c := range []struct {
		code, text string
		spoil      func(a *gamkrige.Args)
	}{
		{"gam-krige.bad-formula", `"lat" is not one of the variables`, func(a *gamkrige.Args) { a.Formulas = []string{"s(lat)"} }},
		{"argument.out-of-range", `shapes are ["gaussian"]`, func(a *gamkrige.Args) { a.Shapes = []string{"gaussian"} }},
		{"argument.out-of-range", "The cutoff is 0.02 lags", func(a *gamkrige.Args) { a.Cutoff = 20 }},
		{"argument.conflict", "no segment has a biomass_density", func(a *gamkrige.Args) { a.Variograms[0].Quantity = "biomass" }},
		{"gam-krige.wrong-cell-area", "squares of 4 km2, but cell_area is 1", func(a *gamkrige.Args) { a.CellArea = new(1.0) }},
		{"argument.missing", "grid.csv line 2 has no area", func(a *gamkrige.Args) { a.CellArea = nil }},
		{"argument.conflict", "cell_area is set too", func(a *gamkrige.Args) { a.Grid[3].Area = new(4.0) }},
		{"table.repeated-row", "its area would count twice", func(a *gamkrige.Args) { a.Grid = append(a.Grid, a.Grid[0]) }},
		{"table.bad-value", "is empty in 99 cells", func(a *gamkrige.Args) { a.Grid[0].Subregion = "north" }},
		{"data.too-few", "2013 has 9 segments", func(a *gamkrige.Args) { a.Segments = a.Segments[:9] }},
		{"table.bad-value", "line 2 has no biomass_density", func(a *gamkrige.Args) { a.Segments[1].BiomassDensity = new(1.0) }},
		{"table.bad-value", "line 2 has no images", func(a *gamkrige.Args) { a.Weights = "spread" }},
		{"argument.missing", "need size bins", func(a *gamkrige.Args) { a.Heights = []gamkrige.Height{{}} }},
		{"table.bad-value", "has no segment name", func(a *gamkrige.Args) { a.Bins = bins }},
		{"fit.not-determined", "every formula failed", func(a *gamkrige.Args) { a.Formulas = []string{"x + y + x_plus_y"} }},
		{"gam-krige.wrong-positions", "as longitudes and latitudes do", func(a *gamkrige.Args) { a.Segments = []gamkrige.Segment{{Year: 2013, X: -73, Y: 39, Depth: 50}} }},
		{"gam-krige.wrong-positions", "No segment of 2013 lies on the grid", func(a *gamkrige.Args) { a.Segments = []gamkrige.Segment{{Year: 2013, X: 6e5, Y: 4e6, Depth: 50}} }},
		{"table.missing-row", "which is not among the segments", func(a *gamkrige.Args) {
			a.Bins, a.Segments, a.Heights = bins, a.Segments[:1], []gamkrige.Height{{Year: 2012, Segment: "a"}}
			a.Segments[0].Segment = "a"
		}},
	} {
		args := small(t)
		c.spoil(&args)
		_, _, err := stagetest.Try[gamkrige.Result](t, gamkrige.Kind, args)
		stagetest.WantError(t, err, c.code, c.text)
		if err != nil && pipeline.Problems(err)[0].Invalid == (c.code == "fit.not-determined") {
			t.Errorf("%q has the wrong exit code", c.text)
		}
	}
}
