package examples_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// fitOnly limits a run of a scallop example to its population model.
func fitOnly(args ...string) []string {
	return append(args, "--target", "output.biomass", "--target", "output.f")
}

// Both examples must come near table B6.1 of NEFSC (2014): 132,561 t and an F of 0.32 in 2013.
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
	for _, c := range []struct {
		example, variable       string
		biomass, f, correlation float64
	}{
		{"scallop-2014", "published_only=true", 0.15, 0.12, 0.97},
		{"scallop-2014", "published_only=false", 0.15, 0.12, 0.97},
		{"scallop-tows", "data", 0.10, 0.08, 0.99},
	} {
		t.Run(c.example+" "+c.variable, func(t *testing.T) {
			args := fitOnly("--var", c.variable)
			if c.example == "scallop-tows" {
				args = fitOnly("--var", "data="+stagetest.Shared(t, "field/nefsc-dredge"))
			}
			r := run(t, c.example, args...)
			var ours, theirs []float64
			for _, row := range stagetest.Rows[estimate](t, r.table("stage.whole.years")) {
				ours, theirs = append(ours, math.Log(row.Biomass)), append(theirs, math.Log(published[row.Year]))
			}
			biomass, f, correlation := r.number("biomass"), r.number("f"), stat.Correlation(ours, theirs, nil)
			t.Logf("biomass %.0f t, F %.3f, log correlation %.4f", biomass, f, correlation)
			if len(ours) != 35 || math.Abs(biomass/132561-1) > c.biomass || math.Abs(f-0.32) > c.f || !(correlation >= c.correlation) {
				t.Errorf("these are not within %g and %g, with a correlation of %g over 35 years", c.biomass, c.f, c.correlation)
			}
		})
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
