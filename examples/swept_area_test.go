package examples_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/empirical"
	"github.com/pecten-engine/pecten/stages/expand"
)

// The references are tables 1 and 2 of the surfclam assessment's appendix A8.
func TestSurfclamSweptArea(t *testing.T) {
	r := run(t, "surfclam-2013", "--target", "stage.swept")
	agrees := func(name string, got, want, digit float64) {
		t.Helper()
		if math.Abs(got-want) > allowance(want, digit) {
			t.Errorf("%s is %.5g, published %g", name, got, want)
		}
	}
	for output, want := range map[string]float64{"biomass": 1307, "biomass_cv": 1.33, "f_nj": 0.0406} {
		t.Logf("%s: %.5g", output, r.number(output))
		agrees(output, r.number(output), want, 0)
	}

	ours := r.sweptArea()
	agrees("lower limit", *ours["total2011"].BiomassLow/1000, 358, 1)
	agrees("upper limit", *ours["total2011"].BiomassHigh/1000, 4769, 1)
	agrees("lower limit of F", *ours["NJ2011"].FLow, 0.0110, 1e-4)

	// These two are misprinted: they are not the table's own catch over its biomass.
	corrected := map[string]float64{"south2011": (20.820 - 2.685) / 630, "total2011": 20.820 / 1307}
	// These raw CVs miss. The paper worked from unrounded survey CVs, so each must
	// lie between ours and what the largest CVs that print the same would give.
	misses := []string{"SVA2002", "NJ2011", "LI2008", "GBK2005", "south1997", "total2005"}
	highest := run(t, "surfclam-2013", "--target", "stage.swept", "--var", "data="+surfclamsWithHighestCVs(t)).sweptArea()
	for _, p := range stagetest.Rows[struct {
		Year      int     `col:"year"`
		Region    string  `col:"region"`
		Raw       float64 `col:"raw_kt"`
		RawCV     float64 `col:"raw_cv"`
		Biomass   float64 `col:"biomass_kt"`
		BiomassCV float64 `col:"biomass_cv"`
		F         float64 `col:"f"`
	}](t, stagetest.File(t, "surfclam-2013/data/swept_area_estimates.csv")) {
		name, digit := fmt.Sprint(p.Region, p.Year), 1.0
		if p.Region == "SVA" {
			digit = 0.001
		}
		if f, ok := corrected[name]; ok {
			p.F = f
		}
		e := ours[name]
		agrees(name+" raw biomass", *e.RawBiomass/1000, p.Raw, 1e-4)
		agrees(name+" biomass", *e.Biomass/1000, p.Biomass, digit)
		agrees(name+" F", *e.F, p.F, 1e-4)
		if p.Biomass == 0 {
			continue // zero has no CV
		}
		agrees(name+" CV", *e.BiomassCV, p.BiomassCV, 0.01)
		if !slices.Contains(misses, name) {
			agrees(name+" raw CV", *e.RawBiomassCV, p.RawCV, 0.01)
			continue
		}
		low, high := *e.RawBiomassCV, *highest[name].RawBiomassCV
		t.Logf("%s raw CV: %.4f, and up to %.4f; published %g", name, low, high, p.RawCV)
		if p.RawCV-low <= allowance(p.RawCV, 0.01) || high < p.RawCV-0.005 {
			t.Errorf("%s raw CV is no longer a miss that rounding explains", name)
		}
	}
}

// allowance is 1% of a published value, or half of the last digit printed.
func allowance(published, digit float64) float64 { return max(0.01*published, digit/2) }

// sweptArea returns the surfclams' estimates under keys such as NJ2011.
func (r result) sweptArea() map[string]expand.Estimate {
	estimates := map[string]expand.Estimate{}
	for _, e := range stagetest.Rows[expand.Estimate](r.t, r.table("stage.swept.regions")) {
		estimates[fmt.Sprint(e.Region, e.Year)] = e
	}
	return estimates
}

// surfclamsWithHighestCVs is a copy of the data with half a printed digit added to each survey CV.
func surfclamsWithHighestCVs(t *testing.T) string {
	t.Helper()
	const from, name = "surfclam-2013/data", "survey_and_landings.csv"
	text := "year,region,kg_per_tow,cv,landings_kt\n"
	for _, row := range stagetest.Rows[struct {
		Year     int     `col:"year"`
		Region   string  `col:"region"`
		Kg       float64 `col:"kg_per_tow"`
		CV       float64 `col:"cv"`
		Landings float64 `col:"landings_kt"`
	}](t, stagetest.File(t, filepath.Join(from, name))) {
		text += fmt.Sprintf("%d,%s,%g,%.3f,%g\n", row.Year, row.Region, row.Kg, row.CV+0.005, row.Landings)
	}
	dir := t.TempDir()
	if err := errors.Join(os.CopyFS(dir, os.DirFS(from)), os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
	return dir
}

// The reference is table 4 of appendix B5 of NEFSC (2014). Its video survey is
// corrected for selectivity and ours is not, so the two agree only in scale.
func TestScallopEmpirical(t *testing.T) {
	r := run(t, "scallop-2014", "--var", "published_only=true", "--target", "stage.empirical")
	years := stagetest.Rows[empirical.Year](t, r.table("stage.empirical.years"))
	for i, p := range stagetest.Rows[struct {
		Year      int     `col:"year"`
		Region    string  `col:"region"`
		Abundance float64 `col:"abundance_millions"`
	}](t, stagetest.File(t, "scallop-2014/data/empirical.csv")) {
		if years[i].Year != p.Year || years[i].Region != p.Region {
			t.Fatalf("row %d is %s in %d, want %s in %d", i, years[i].Region, years[i].Year, p.Region, p.Year)
		}
		if ratio := years[i].Abundance / p.Abundance; p.Region == "total" {
			t.Logf("%d: %.0f million, %.3f of the published", years[i].Year, years[i].Abundance, ratio)
			if math.Abs(ratio-1) > 0.15 {
				t.Error("want within 15%")
			}
		}
	}
}
