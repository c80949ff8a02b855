package blooms

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// Rodionov (2004), figure 2: the January Pacific Decadal Oscillation index from
// 1900, and its shifts. Both were read off that figure by the authors of
// github.com/jeanlucshaw/Rodionov_STARS, so 0.01 is allowed. It shows no signs.
func TestShiftsMatchRodionovsExample(t *testing.T) {
	index := []float64{
		0.03, 0.79, 0.81, 0.86, 0.62, 0.72, 0.91, -0.31, 1.35, 0.22, -0.26, -1.12, -1.74,
		-0.03, 0.34, -0.42, -0.66, -0.81, -1.14, -1.07, -1.20, -0.66, 1.05, 0.74, 1.29, -0.07,
		0.30, 1.06, 0.95, 0.96, 0.97, 0.07, -0.27, 0.28, 0.16, 1.01, 1.79, 0, 0.49,
		1.35, 2.03, 2.14, 1.01, -0.19, 0.17, -1.04, -0.91, -0.74, -0.11, -2.02, -2.14, -1.55,
		-2.02, -0.58, -1.34, 0.19, -2.49, -1.83, 0.25, 0.69, 0.30, 1.17, -1.30, -0.33, 0.01,
		-1.25, -0.84, -0.21, -0.96, -1.27, 0.61, -1.92, -2.00, -0.47, -1.24, -0.86, -1.16, 1.64,
		0.34, -0.59, -0.12, 0.58, 0.34, 0.55, 1.50, 1.27, 1.11, 1.88, 0.92, -0.96, -0.31,
		-2.04, 0.05, 0.06, 1.20, -0.50, 0.59, 0.22, 0.82, -0.33, -2.00, 0.59, 0.27, 2.09,
	}
	want := map[int]float64{1910: -0.54, 1922: 0.75, 1943: -1.44, 1958: 0.48, 1977: 0.90, 1989: -0.01, 2003: 0.13}
	for i, rsi := range (&Args{Cutoff: 10, Significance: 0.05}).newTest().shifts(index) {
		if year := 1900 + i; (rsi == 0) != (want[year] == 0) || math.Abs(rsi-want[year]) > 0.01 {
			t.Errorf("%d: got %.3f, want %.2f", year, rsi, want[year])
		} else if rsi != 0 {
			t.Logf("%d: %.3f", year, rsi)
		}
	}
}

func TestSpikesAndFlatSeriesAreNoShift(t *testing.T) {
	spike := slices.Repeat([]float64{1}, 30)
	spike[12] = 9
	for _, series := range [][]float64{spike, make([]float64, 30), slices.Repeat([]float64{0.1}, 30)} {
		if got := (&Args{Cutoff: 5, Significance: 0.05}).newTest().shifts(series); floats.Norm(got, 1) != 0 {
			t.Errorf("%v has the shifts %v", series, got)
		}
	}
}

// Red noise has no regimes, but seems to until it is whitened.
func TestPrewhiteningRemovesFalseShifts(t *testing.T) {
	random, series := pipeline.Stream(1, 0), make([]float64, 2000)
	for i := 1; i < len(series); i++ {
		series[i] = 0.8*series[i-1] + random.NormFloat64()
	}
	count := func(rho float64) int {
		return floats.Count(func(rsi float64) bool { return rsi != 0 }, (&Args{Cutoff: 10, Significance: 0.05, Autocorrelation: rho}).newTest().shifts(series))
	}
	if raw, whitened := count(0), count(0.8); raw == 0 || whitened*5 > raw {
		t.Errorf("%d shifts before and %d after", raw, whitened)
	}
}

func TestHuberWeightsDiscountAnOutlier(t *testing.T) {
	// From the mean 2, the weights are 1/2 and 1/8, giving 10/17; then 1 and 17/160.
	if got, want := (stars{huber: 1}).mean([]float64{0, 0, 0, 0, 10}, 1), (170.0/160)/(4+17.0/160); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

// year is a level of 1 with a bloom of the given height over some periods.
func year(year, from, to int, height float64) []Reading {
	var readings []Reading
	for period := range 46 {
		value := 1.0
		if from <= period && period < to {
			value = height
		}
		readings = append(readings, Reading{Year: year, Day: 8*period + 1, Chlorophyll: &value})
	}
	return readings
}

func example() Args {
	args := schema.Defaults[Args]()
	args.Seasons = []Season{{"spring", 1, 240}}
	args.Chlorophyll = slices.Concat(year(2000, 8, 13, 5), year(2001, 10, 19, 4), year(2002, 0, 0, 0), year(2003, 8, 18, 3), year(2004, 8, 13, 5))
	args.Chlorophyll = slices.Delete(args.Chlorophyll, 4*46+2, 4*46+5) // three periods of 2004
	args.Chlorophyll[10].Chlorophyll = nil
	return args
}

// The usual bloom is periods 9 to 15, from the means of 8 and 10, and of 13 and 19.
func TestBloomsAreWhereTheyWerePut(t *testing.T) {
	r := stagetest.Run[Result](t, Kind, example())
	for i, want := range []struct {
		status      string
		start, days int
		magnitude   float64
	}{{detected, 65, 40, 200}, {detected, 81, 72, 288}, {climatology, 0, 0, 56}, {climatology, 0, 0, 168}} {
		b := r.Blooms[i]
		if b.Status != want.status || *b.Magnitude != want.magnitude || (b.Start != nil) != (want.start > 0) || (b.Start != nil && (*b.Start != want.start || *b.Days != want.days)) {
			t.Errorf("%d: got %+v, want %+v", b.Year, b, want)
		}
	}
	if l := r.Series[10]; r.Blooms[4].Status != gaps || r.Blooms[4].Magnitude != nil || !l.Interpolated || l.Regime != 5 {
		t.Errorf("got %+v and %+v", r.Blooms[4], l)
	}
}

// R: cor.test(c(200, 288, 56, 168), c(3, 9, 1, 2)) and p.adjust(c(0.04, 0.01, 0.03, 0.5), "BH").
func TestCorrelationMatchesR(t *testing.T) {
	args := example()
	for i, recruits := range []float64{7, 3, 9, 1, 2, 5} {
		args.Recruitment = append(args.Recruitment, Recruits{Year: 2000 + i, Recruits: &recruits})
	}
	args.Lag = new(1)
	c := stagetest.Run[Result](t, Kind, args).Correlations
	if c[0].Years != 4 || !floats.EqualApprox([]float64{*c[0].Correlation, *c[0].P}, []float64{0.8843165, 0.1156835}, 1e-7) || c[1].Years != 2 || c[1].Correlation != nil {
		t.Errorf("got %+v with r = %v", c, *c[0].Correlation)
	}

	c = []Correlation{{P: new(0.04)}, {P: new(0.01)}, {P: new(0.03)}, {P: new(0.5)}, {}}
	adjustPValues(c)
	if got := []float64{*c[0].AdjustedP, *c[1].AdjustedP, *c[2].AdjustedP, *c[3].AdjustedP}; !floats.EqualApprox(got, []float64{0.05333333, 0.04, 0.05333333, 0.5}, 1e-7) {
		t.Errorf("got %v", got)
	}
}

// A second sensor reads half as much, in another pixel of the same cell, and alone sees 2001.
func TestSensorsAndPixels(t *testing.T) {
	args := example()
	args.Chlorophyll, args.ReferenceSensor = nil, "old"
	for i, r := range slices.Concat(year(2000, 8, 13, 5), year(2000, 8, 13, 5), year(2001, 10, 19, 4)) {
		r.Sensor = "old"
		r.Lon, r.Lat = new(-73.1), new(39.1)
		if i >= 46 {
			r.Sensor = "new"
			r.Lon = new(-73.4)
			r.Chlorophyll = new(*r.Chlorophyll / 2)
		}
		args.Chlorophyll = append(args.Chlorophyll, r)
	}
	r := stagetest.Run[Result](t, Kind, args)
	if len(r.Blooms) != 2 || r.Blooms[1].Cell != "-73.25, 39.25" || *r.Blooms[1].Magnitude != 288 || r.Sensors[0] != (Sensor{"new", 2, 46}) {
		t.Errorf("got %+v and %+v", r.Blooms, r.Sensors)
	}
	args.SensorFactors = map[string]float64{"new": 1}
	if got := *stagetest.Run[Result](t, Kind, args).Blooms[1].Magnitude; got != 144 {
		t.Errorf("with a given factor the magnitude is %v", got)
	}
}

// 39.3/0.1 falls just short of 393 in floating point.
func TestReadingOnAnEdgeIsInTheCellAbove(t *testing.T) {
	for tenths := 390.0; tenths < 400; tenths++ {
		r := (&Args{CellDegrees: 0.1}).gridded(Reading{Lon: new(-tenths / 10), Lat: new(tenths / 10)})
		if math.Abs(*r.Lat-tenths/10-0.05) > 1e-9 || math.Abs(*r.Lon+tenths/10-0.05) > 1e-9 {
			t.Errorf("±%g is in the cell %s", tenths/10, r.Cell)
		}
	}
}

func TestErrors(t *testing.T) {
	recruits := []Recruits{{Year: 2001, Recruits: new(0.0)}, {Year: 2001}}
	twoSensors := func(a *Args) { a.Chlorophyll = []Reading{{Day: 1, Sensor: "a"}, {Day: 1, Sensor: "b"}} }
	for want, spoil := range map[[2]string]func(a *Args){
		{"argument.missing", "no season"}:                                 func(a *Args) { a.Seasons = nil },
		{"argument.out-of-range", "contain 8 periods, but a cutoff of 5"}: func(a *Args) { a.Seasons[0].LastDay = 60 },
		{"table.bad-value", "Give each for all readings"}:                 func(a *Args) { a.Chlorophyll[3].Cell = "north" },
		{"argument.missing", "recruitment needs a lag"}:                   func(a *Args) { a.Recruitment = recruits },
		{"table.repeated-row", "are both for 2001"}:                       func(a *Args) { a.Recruitment, a.Lag = recruits, new(1) },
		{"argument.missing", "log is set, but recruitment has no rows"}:   func(a *Args) { a.Log = true },
		{"table.bad-value", "zero has no logarithm"}: func(a *Args) {
			a.Recruitment, a.Lag = recruits, new(1)
			a.Log = true
		},
		{"argument.missing", "Set reference_sensor"}:                   twoSensors,
		{"argument.missing", `Give the factor for "b"`}:                func(a *Args) { twoSensors(a); a.ReferenceSensor = "a" },
		{"argument.no-match", `"c" is the reference, or is not among`}: func(a *Args) { a.SensorFactors = map[string]float64{"c": 2} },
	} {
		args := example()
		spoil(&args)
		stagetest.Refuses(t, Kind, args, want[:]...)
	}
}
