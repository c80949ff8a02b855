package examples_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/plans"
	"github.com/pecten-engine/pecten/stages/sams"
)

// The start is a stand-in, so only the plans' order is compared with tables 3a
// and 3b of Hart (2005). A rank correlation of 0.7 among twelve has p < 0.01.
func TestRotationOrdersThePlansAsPublished(t *testing.T) {
	r := run(t, "rotation", "--target", "stage.plans", "--var", "sams_runs=100")
	published := stagetest.File(t, "rotation/data/published_results.csv")
	names, err := schema.Labels(published, "plan")
	if err != nil {
		t.Fatal(err)
	}
	periods := stagetest.Rows[plans.Means](t, r.table("stage.plans.periods"))
	for _, period := range []string{"short", "long"} {
		for measure, of := range map[string]func(plans.Means) float64{
			"landings":   func(m plans.Means) float64 { return m.Landings },
			"days":       func(m plans.Means) float64 { return *m.Days },
			"area_swept": func(m plans.Means) float64 { return *m.AreaSwept },
		} {
			theirs, err := schema.Numbers(published, period+"_"+measure, "")
			if err != nil {
				t.Fatal(err)
			}
			ours := make([]float64, len(names))
			for _, m := range periods {
				if m.Period == period {
					ours[slices.Index(names, m.Plan)] = of(m)
				}
			}
			if rho := stat.Correlation(ranks(ours), ranks(theirs), nil); !(rho >= 0.7) {
				t.Errorf("%s-term %s: rank correlation %.2f", period, measure, rho)
			}
		}
	}
}

// ranks gives tied values their lowest rank.
func ranks(values []float64) []float64 {
	sorted, result := slices.Sorted(slices.Values(values)), make([]float64, len(values))
	for i, x := range values {
		result[i] = float64(slices.Index(sorted, x))
	}
	return result
}

// NEFSC (2014, section B9) has landings rising to about 23,000 t in 2017, with
// almost no chance of an overfished stock.
func TestScallopProjection(t *testing.T) {
	r := run(t, "scallop-2014", "--target", "output.projected_landings", "--var", "published_only=true", "--var", "sym_draws=2000")
	if got := r.number("projected_landings"); math.Abs(got/23000-1) > 0.2 {
		t.Errorf("landings in 2017 are %.0f t, want 23,000 within 20%%", got)
	}
	years := stagetest.Rows[sams.Year](t, r.table(`stage.projection["rotation"].years`))
	if got := *years[0].OpenDays; math.Abs(got*(1-0.065)/(31*350)-1) > 1e-6 {
		t.Errorf("2014 has %g open-area days, want 31 for each of 350 vessels, and 6.5%% of all for the general category", got)
	}
	for _, y := range years[1:] {
		if math.Abs(*y.OpenF-0.48) > 1e-6 || *y.POverfished > 0.05 {
			t.Errorf("%d has an open-area F of %g and a chance of %g of being overfished", y.Year.Year, *y.OpenF, *y.POverfished)
		}
	}
}

// Section B9 starts each area from its surveyed sizes. In 2014 the closed areas
// were not surveyed, so they start from their fitted sizes under either setting.
func TestScallopTowsStartFromTheSurvey(t *testing.T) {
	type area struct {
		Year    int     `col:"year"`
		Area    string  `col:"area"`
		Biomass float64 `col:"biomass"`
	}
	first := func(survey string) map[string]float64 {
		const plan = `stage.projection["status_quo"]`
		r := run(t, "scallop-tows", "--var", nefsc(t), "--var", "last_year=2014", "--var", "start_from_survey="+survey,
			"--var", "sym_draws=500", "--var", "sams_runs=50", "--target", plan)
		biomass := map[string]float64{}
		for _, a := range stagetest.Rows[area](t, r.table(plan+".areas")) {
			if a.Year == 2015 {
				biomass[a.Area] = a.Biomass
			}
		}
		return biomass
	}
	surveyed, fitted := first("true"), first("false")
	moved := func(area string) float64 { return math.Abs(surveyed[area]/fitted[area] - 1) }
	if !(moved("GB-closed") < 0.01 && moved("MA") > 0.01 && moved("MA") < 0.5) {
		t.Errorf("from the survey %v, and from the fit %v", surveyed, fitted)
	}
}
