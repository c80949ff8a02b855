package examples_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// fitOnly limits a run of a scallop example to its population model.
func fitOnly(args ...string) []string {
	return append(args, "--target", "output.biomass", "--target", "output.f")
}

func nefsc(t *testing.T) string {
	t.Helper()
	return "nefsc=" + stagetest.Shared(t, "field/nefsc-raw")
}

// errorRow is a row of the output errors.
type errorRow struct {
	Quantity string  `col:"quantity"`
	Region   string  `col:"region"`
	Median   float64 `col:"median_error"`
	Worst    float64 `col:"worst_error"`
}

// Both examples must come near table B6.1 of NEFSC (2014): 132,561 t and an F of 0.32 in 2013.
// The limits on the median errors of scallop-tows' whole stock and closed areas are
// what it reaches; its README says why that is short of the 10% and 17% aimed at.
func TestScallopsAgreeWithTheAssessment(t *testing.T) {
	type estimate struct {
		Year      int     `col:"year"`
		Region    string  `col:"region,optional"`
		Biomass   float64 `col:"biomass,optional"`
		Published float64 `col:"biomass_mt,optional"`
	}
	published := map[int]float64{}
	for _, row := range stagetest.Rows[estimate](t, stagetest.File(t, "scallop-2014/data/casa_estimates.csv")) {
		if row.Region == "total" {
			published[row.Year] = row.Published
		}
	}
	tows := map[string]float64{"MA": 0.10, "GB-open": 0.10, "GB-closed": 0.20, "total": 0.12}
	for _, c := range []struct {
		example, variable, folder string
		biomass, f, correlation   float64
		medians                   map[string]float64
	}{
		{"scallop-2014", "published_only=true", "", 0.15, 0.12, 0.97, map[string]float64{"MA": 0.30, "GB": 0.15, "total": 0.22}},
		{"scallop-2014", "published_only=false", "", 0.15, 0.12, 0.97, nil},
		{"scallop-tows", "nefsc=", "field/nefsc-raw", 0.10, 0.08, 0.99, tows},
		{"scallop-tows", "data=", "field/nefsc-dredge", 0.10, 0.08, 0.99, tows},
	} {
		t.Run(c.example+" "+c.variable, func(t *testing.T) {
			if c.folder != "" {
				c.variable += stagetest.Shared(t, c.folder)
			}
			r := run(t, c.example, fitOnly("--var", c.variable, "--target", "errors")...)
			var ours, theirs, misses []float64
			for _, row := range stagetest.Rows[estimate](t, r.table("stage.whole.years")) {
				ours = append(ours, math.Log(row.Biomass))
				theirs = append(theirs, math.Log(published[row.Year]))
				misses = append(misses, math.Abs(row.Biomass/published[row.Year]-1))
			}
			biomass := r.number("biomass")
			f := r.number("f")
			correlation := stat.Correlation(ours, theirs, nil)
			if len(ours) != 35 || math.Abs(biomass/132561-1) > c.biomass || math.Abs(f-0.32) > c.f || !(correlation >= c.correlation) {
				t.Fatalf("%.0f t and F %.3f are not within %g and %g, or the correlation over %d years is %.4f", biomass, f, c.biomass, c.f, len(ours), correlation)
			}
			slices.Sort(misses)
			errors := stagetest.Rows[errorRow](t, r.table("output.errors"))
			for region, limit := range c.medians {
				e := errors[slices.IndexFunc(errors, func(e errorRow) bool { return e.Quantity == "biomass" && e.Region == region })]
				if e.Median > limit {
					t.Errorf("%+v is over %g", e, limit)
				}
				if region == "total" && !floats.EqualApprox([]float64{e.Median, e.Worst}, []float64{misses[17], misses[34]}, 1e-12) {
					t.Errorf("%+v, want %g and %g", e, misses[17], misses[34])
				}
			}
		})
	}
}

// The tidy folder was made from the same files by another program.
func TestScallopSourceAgreesWithTheTidyFolder(t *testing.T) {
	type year struct {
		Abundance float64 `col:"abundance"`
	}
	raw, tidy := run(t, "scallop-tows", fitOnly("--var", nefsc(t))...), run(t, "scallop-tows", fitOnly("--var", "data="+stagetest.Shared(t, "field/nefsc-dredge"))...)
	for unit, limit := range map[string]float64{"MA": 0.001, "GB-open": 0.03, "GB-closed": 0.03} {
		index := fmt.Sprintf("stage.dredge[%q].index", unit)
		want := stagetest.Rows[year](t, tidy.table(index))
		var misses []float64
		for i, got := range stagetest.Rows[year](t, raw.table(index)) {
			misses = append(misses, math.Abs(got.Abundance/want[i].Abundance-1))
		}
		slices.Sort(misses)
		if len(misses) != len(want) || misses[len(misses)/2] > limit {
			t.Errorf("%s differs by %.4f", unit, misses)
		}
	}
}

// NEFSC's files include the rock-chain factor of 1.31 already, in all its strata but
// 6740c. A tow's smallest number is mostly one scallop, and so shows the factor.
func TestFilesIncludeTheRockChainFactor(t *testing.T) {
	tows := stagetest.File(t, filepath.Join(stagetest.Shared(t, "field/nefsc-dredge"), "tows.csv"))
	ones := map[string][]float64{}
	for row := range tows.Len() {
		least := math.Inf(1)
		for mm := 30; mm <= 180; mm += 5 {
			if n := tows.Column(fmt.Sprint("n", mm)).Number(row); n > 0 {
				least = min(least, n)
			}
		}
		if stratum := tows.Column("stratum").Text(row); least < 2 && tows.Column("year").Number(row) < 2004 {
			ones[stratum] = append(ones[stratum], least)
		}
	}
	median := func(stratum string) float64 { return slices.Sorted(slices.Values(ones[stratum]))[len(ones[stratum])/2] }
	for stratum, want := range map[string]float64{
		"6490o": 1.31, "6500o": 1.31, "6510o": 1.31, "6520o": 1.31, "6520c": 1.31, "6651c": 1.31, "6661c": 1.31, "6710c": 1.31, "6740c": 1,
	} {
		if got := median(stratum) / median("6550o"); math.Abs(got-want) > 0.06 {
			t.Errorf("a scallop of stratum %s counts %.2f times one on sand, want %g", stratum, got, want)
		}
	}
}

// The tows run to 2017, beyond the published discards and camera surveys.
func TestScallopTowsInOtherYears(t *testing.T) {
	data := stagetest.Shared(t, "field/nefsc-dredge")
	for _, year := range []int{2005, 2017} {
		r := run(t, "scallop-tows", fitOnly("--var", "data="+data, "--var", fmt.Sprint("last_year=", year))...)
		if years := r.table("stage.whole.years").Len(); years != year-1978 {
			t.Errorf("the run to %d has %d years", year, years)
		}
	}
}

// The tows outside the strata belong to no unit, so three units must not each warn of them.
func TestScallopTowsWarnOnceOfTowsOutside(t *testing.T) {
	data := "data=" + stagetest.Shared(t, "field/nefsc-dredge")
	out := command(t, fitOnly("run", "scallop-tows", "--json", "--out", t.TempDir(), "--var", data)...)
	if n := bytes.Count(out, []byte("Tows outside the strata, which are left out")); n != 1 {
		t.Errorf("the run warned %d times", n)
	}
}

func TestEditingOneTowRefitsOneUnit(t *testing.T) {
	original, edited := stagetest.Shared(t, "field/nefsc-dredge"), t.TempDir()
	if err := os.CopyFS(edited, os.DirFS(original)); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(edited, "tows.csv")
	tows, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	// The columns are year, tow, stratum, lat, lon, depth_m, n30, n35 and n40.
	count := regexp.MustCompile(`(?m)^2010,2010MA\w+,6\d+(?:,[^,]*){5},()`).FindSubmatchIndex(tows)[2]
	if err := os.WriteFile(path, fmt.Appendf(nil, "%s10%s", tows[:count], tows[count:]), 0o600); err != nil {
		t.Fatal(err)
	}

	run(t, "scallop-tows", fitOnly("--var", "data="+original)...)
	r := run(t, "scallop-tows", fitOnly("--var", "data="+edited)...)
	for unit, want := range map[string]store.Status{"MA": "ran", "GB-open": "cached", "GB-closed": "cached"} {
		if got := r.status(fmt.Sprintf("stage.fit[%q]", unit)); got != want {
			t.Errorf("the fit of %s was %s, want %s", unit, got, want)
		}
	}
}
