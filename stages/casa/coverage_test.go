package casa

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/combine"
	"github.com/pecten-engine/pecten/stages/diagnostics"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// drawnWorld draws the recruits from their penalty and the catchability from its prior, and then the data.
func drawnWorld(t *testing.T, random *rand.Rand, estimate Phases) (*world, Result) {
	w := newWorld()
	for y := 1; y < worldYears; y++ {
		w.recruits[y] = 1000 * math.Exp(0.6*random.NormFloat64())
	}
	a := w.args(t)
	a.Estimate = estimate
	a.Recruitment.Penalties = []Penalty{{"independent", new(0.6), 1}}
	s, q := &a.Surveys[0], math.Exp(stats.LognormalSD(0.1)*random.NormFloat64())
	s.QPrior = new(schema.Defaults[QPrior]())
	s.QPrior.Mean, s.QPrior.CV = 0.8, 0.1
	for y := range worldYears {
		a.Fishery.Landings[y].Landings *= 1 + 0.05*random.NormFloat64()
		*s.Index[y].Abundance *= q * math.Exp(stats.LognormalSD(0.15)*random.NormFloat64())
		drawSizes(s.Sizes[y*w.bins.Len():][:w.bins.Len()], w.bins.Len(), 200, random)
	}
	return w, stagetest.Run[Result](t, Kind, a)
}

// The standard errors of one stock, and of two that are combined.
func TestCoverageStudy(t *testing.T) {
	const last = worldYears - 1
	stagetest.Coverage(t, 200, 50, func(c *stagetest.Intervals, random *rand.Rand) {
		w, r := drawnWorld(t, random, nil)
		y := r.Years[last]
		c.Lognormal("standard error, last biomass", y.Biomass, *y.BiomassSE, w.biomass(last))
		c.Lognormal("standard error, last F", y.F, *y.FSE, w.f[last])
		c.Lognormal("standard error, last recruits", *y.Recruits, *y.RecruitsSE, w.recruits[last])

		other, second := drawnWorld(t, random, nil)
		units := schema.Defaults[combine.Args]()
		units.Years = map[string][]combine.Year{}
		for name, rows := range map[string][]Year{"one": r.Years, "other": second.Years} {
			table, err := schema.Table(rows)
			if err != nil {
				t.Fatal(err)
			}
			units.Years[name] = stagetest.Rows[combine.Year](t, table)
		}
		whole := stagetest.Run[combine.Result](t, combine.Kind, units).Years[last]
		c.Lognormal("combined, last biomass", whole.Biomass, *whole.BiomassSE, w.biomass(last)+other.biomass(last))
		c.Lognormal("combined, last F", whole.F, *whole.FSE, w.f[last])
	})
}

func TestCoverageOfBootstrapStudy(t *testing.T) {
	const last = worldYears - 1
	stagetest.Coverage(t, 200, 20, func(c *stagetest.Intervals, random *rand.Rand) {
		w, r := drawnWorld(t, random, nil)
		b := schema.Defaults[diagnostics.BootstrapArgs]()
		b.Model = r.Model
		b.Replicates = 100
		truth := map[string]float64{"biomass": w.biomass(last), "f": w.f[last], "recruits": w.recruits[last]}
		for _, row := range stagetest.Run[diagnostics.BootstrapResult](t, diagnostics.Bootstrap, b).Years {
			want, isCounted := truth[row.Name]
			if isCounted && row.Year.Year == firstYear+last {
				c.Limits("bootstrap, last "+row.Name, row.Low, row.High, want)
				delete(truth, row.Name)
			}
		}
		if len(truth) > 0 {
			t.Fatalf("the bootstrap has no interval for %v", truth)
		}
	})
}

func TestCoverageOfMStudy(t *testing.T) {
	stagetest.Coverage(t, 200, 50, func(c *stagetest.Intervals, random *rand.Rand) {
		_, r := drawnWorld(t, random, Phases{"natural_mortality": 2})
		y := r.Years[worldYears-1]
		c.Lognormal("standard error of M", y.NaturalMortality, *y.NaturalMortalitySE, 0.2)
	})
}
