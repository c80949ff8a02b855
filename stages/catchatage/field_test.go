package catchatage

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/files/lowestoft"
)

func folderArgs(tb testing.TB, dir string) Args {
	tb.Helper()
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	a, err := read(tb, lowestoft.Folder{Name: dir, Paths: paths, Open: os.ReadFile})
	if err != nil {
		tb.Fatal(err)
	}
	return a
}

// samYears is a row of SAM's stored results.
type samYears struct {
	Year       int      `col:"year"`
	SSB        float64  `col:"ssb"`
	SSBSE      float64  `col:"ssb_se_log"`
	Fbar       float64  `col:"fbar"`
	FbarSE     float64  `col:"fbar_se_log"`
	Recruits   float64  `col:"recruits"`
	RecruitsSE float64  `col:"recruits_se_log"`
	TSB        float64  `col:"tsb"`
	TSBSE      float64  `col:"tsb_se_log"`
	Catch      *float64 `col:"catch"`
	CatchSE    *float64 `col:"catch_se_log"`
}

// The largest differences from the references that docs/validation.md allows.
const (
	objectiveTolerance = 4e-7
	estimateTolerance  = 1e-5    // relative
	seTolerance        = 1.15e-4 // relative; the most that rounds to 0.011%
)

// worst keeps the largest relative differences of estimates and of their standard errors.
type worst struct{ estimate, se float64 }

func (w *worst) add(got, se, want, wantLogSE float64) {
	w.estimate = max(w.estimate, math.Abs(got/want-1))
	w.se = max(w.se, math.Abs(se/got/wantLogSE-1))
}

var stocks = []struct {
	name      string
	objective float64
}{{"north-sea-cod", 145.516678}, {"north-sea-herring", 580.000035}, {"greenland-cod", 751.605175}, {"georges-haddock", 1780.264984}}

// The references are SAM 0.12.0's results and, for haddock, the ICES methods
// working group's table with an independent TMB program's objective and errors.
func TestFourStocksAgainstSAM(t *testing.T) {
	for _, stock := range stocks {
		t.Run(stock.name, func(t *testing.T) {
			dir := stagetest.Shared(t, "field/age/"+stock.name)
			r, remarks, err := stagetest.Try[Result](t, Kind, folderArgs(t, dir))
			if err != nil {
				t.Fatal(err)
			}
			var w worst
			if stock.name == "georges-haddock" {
				w = compareHaddock(t, dir, r)
			} else {
				w = compareYears(t, dir, r)
			}
			difference := r.Summary[0].Objective - stock.objective
			t.Logf("objective %+.2e, estimates %.2e, errors %.2e; flags %q", difference, w.estimate, w.se, remarks.Flags)
			if !(math.Abs(difference) <= objectiveTolerance && w.estimate <= estimateTolerance && w.se <= seTolerance) {
				t.Errorf("the differences should be within %g, %g and %g", objectiveTolerance, estimateTolerance, seTolerance)
			}
		})
	}
}

func compareYears(t *testing.T, dir string, r Result) (w worst) {
	t.Helper()
	want := stagetest.Rows[samYears](t, stagetest.File(t, filepath.Join(dir, "expected_years.csv")))
	if len(want) != len(r.Years) {
		t.Fatalf("%d years, want %d", len(r.Years), len(want))
	}
	for i, y := range r.Years {
		w.add(y.Biomass, *y.BiomassSE, want[i].SSB, want[i].SSBSE)
		w.add(y.F, *y.FSE, want[i].Fbar, want[i].FbarSE)
		w.add(1000*y.Recruits, 1000**y.RecruitsSE, want[i].Recruits, want[i].RecruitsSE)
		w.add(y.TotalBiomass, *y.TotalBiomassSE, want[i].TSB, want[i].TSBSE)
		if y.Catch == nil && y.Year <= r.Summary[0].LastCatchYear {
			t.Errorf("%d has no fitted catch", y.Year)
		}
		if y.Catch != nil {
			w.add(*y.Catch, *y.CatchSE, *want[i].Catch, *want[i].CatchSE)
		}
	}
	n, f := stagetest.File(t, filepath.Join(dir, "expected_n.csv")), stagetest.File(t, filepath.Join(dir, "expected_f.csv"))
	for _, a := range r.Ages {
		row, column := a.Year-r.Years[0].Year, strconv.Itoa(a.Age)
		wantN, wantF := n.Column(column).Number(row), f.Column(column).Number(row)
		w.estimate = max(w.estimate, math.Abs(1000*a.Number/wantN-1), math.Abs(a.F-wantF)/max(a.F, 1e-9))
	}
	return w
}

// compareHaddock allows for the table's rounding: of F to three decimals, and of the rest to whole numbers.
func compareHaddock(t *testing.T, dir string, r Result) (w worst) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, "tab1.csv"))
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(string(text), "\n")[1:]
	for i, y := range r.Years {
		cells := strings.Split(lines[i], ",")
		for _, c := range []struct {
			column        int
			got, rounding float64
		}{{1, 1000 * y.Recruits, 0.5}, {4, y.Biomass, 0.5}, {7, y.F, 0.0005}} {
			want, err := strconv.ParseFloat(strings.TrimSpace(cells[c.column]), 64)
			if err != nil {
				t.Fatal(err)
			}
			w.estimate = max(w.estimate, (math.Abs(c.got-want)-c.rounding)/want)
		}
	}
	last := r.Years[len(r.Years)-1]
	w.add(last.Biomass, *last.BiomassSE, 322700, 0.2341)
	w.add(last.F, *last.FSE, 0.29613, 0.3373)
	w.add(last.Recruits, *last.RecruitsSE, 118.155, 0.3667)
	return w
}

func BenchmarkFourStocks(b *testing.B) {
	for _, stock := range stocks {
		b.Run(stock.name, func(b *testing.B) {
			a := folderArgs(b, stagetest.Shared(b, "field/age/"+stock.name))
			for b.Loop() {
				stagetest.Run[Result](b, Kind, a)
			}
		})
	}
}
