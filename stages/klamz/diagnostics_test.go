package klamz

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/diagnostics"
	"github.com/pecten-engine/pecten/stages/harvest"
)

// assessed is a fit to noisy surveys, with a step in recruitment that the last peel precedes.
func assessed(t *testing.T) (Args, Result) {
	t.Helper()
	a := fishedDown(wavy).live(1000).args(0.15, pipeline.Stream(1, 0))
	a.Recruitment.Model = aboutMean
	a.Recruitment.SD = new(1.0)
	a.Recruitment.ChangeYear = new(2009)
	return a, fitted(t, a)
}

func TestPeelsEqualPlainRuns(t *testing.T) {
	a, r := assessed(t)
	retro := schema.Defaults[diagnostics.RetrospectiveArgs]()
	retro.Model, retro.Peels, retro.Quantities = r.Model, 3, []string{"biomass"}
	peels := stagetest.Run[diagnostics.RetrospectiveResult](t, diagnostics.Retrospective, retro).Peels
	if len(peels) != 3 {
		t.Fatalf("got %d peels", len(peels))
	}
	for _, peel := range peels {
		a.LastYear = &peel.LastYear
		if peel.LastYear < 2009 {
			a.Recruitment.ChangeYear = nil
		}
		near(t, "last biomass", peel.Estimate.Estimate, *fitted(t, a).Years[peel.LastYear-firstYear].Biomass, 1e-4)
	}
}

// A profile over Q has its minimum at the fit, and an interval like the delta
// method's, whether Q is held outright or, under a prior, by a penalty.
func TestProfileAgreesWithTheFit(t *testing.T) {
	a, _ := assessed(t)
	for _, prior := range []*QPrior{nil, {Distribution: "lognormal", Mean: 0.2, CV: 0.2}} {
		a.Surveys[1].QPrior = prior
		r := fitted(t, a)
		profile := schema.Defaults[diagnostics.ProfileArgs]()
		profile.Model, profile.Over, profile.Values = r.Model, "q[old]", []float64{0.1, 0.2, 0.3, 0.4, 0.5}
		best, q := stagetest.Run[diagnostics.ProfileResult](t, diagnostics.Profile, profile).Best[0], estimate(t, r, "q[old]")
		near(t, "best Q", best.Value, q.Value, 0.005)
		near(t, "width of the interval", *best.High-*best.Low, 3.92**q.SE, 0.15)
	}
}

func TestJitterFindsTheSameOptimum(t *testing.T) {
	_, r := assessed(t)
	jitter := schema.Defaults[diagnostics.JitterArgs]()
	jitter.Model, jitter.Runs = r.Model, 20
	if s := stagetest.Run[diagnostics.JitterResult](t, diagnostics.Jitter, jitter).Summary[0]; s.Same != 20 {
		t.Errorf("got %+v", s)
	}
}

// The bootstrap's SD should be near the delta method's: 60 replicates give it to 9%.
func TestBootstrapFeedsAProjection(t *testing.T) {
	for name, catchCV := range map[string]*float64{"exact catch": nil, "catch with errors": new(0.05)} {
		a, _ := assessed(t)
		a.CatchCV = catchCV
		r := fitted(t, a)
		bootstrap := schema.Defaults[diagnostics.BootstrapArgs]()
		bootstrap.Model, bootstrap.Replicates, bootstrap.Quantities = r.Model, 60, []string{"biomass"}
		b := stagetest.Run[diagnostics.BootstrapResult](t, diagnostics.Bootstrap, bootstrap)
		near(t, name+": SD", b.Years[29].SD, *r.Years[29].BiomassSE, 0.3)

		p := schema.Defaults[ProjectionArgs]()
		p.Model = r.Model
		p.RecruitYears = []int{2010}
		p.Harvest = []harvest.Rule{{Option: "none", Year: 2011, F: new(0.0)}}
		for _, row := range b.Replicates {
			p.Replicates = append(p.Replicates, Replicate{Replicate: row.Replicate, Name: row.Name, Value: row.Value})
		}
		last := r.Years[29]
		want := (last.Recruits*math.Exp(last.GrowthNew)+last.Old*math.Exp(last.GrowthOld))*math.Exp(-last.F-last.M) + last.Recruits
		near(t, "next biomass", *stagetest.Run[harvest.Result](t, ProjectionKind, p).Years[0].Biomass, want, 0.05)
	}
}

func TestAWithheldIndexHasNoPart(t *testing.T) {
	a := everything(aboutMean)
	m := build(a)
	e := m.newEvaluator()
	e.Objective(starts(m), nil)
	data := e.Report().Clone()
	for i := range data.Indices[0].Observations {
		data.Indices[0].Observations[i].Withheld = true
	}
	without := m.WithData(data).Evaluator()
	without.Objective(starts(m), nil)
	components := without.Report().Components
	if all := e.Report().Components; len(components) != len(all)-2 {
		t.Errorf("%d of %d terms remain, but only the two priors on its Q should go", len(components), len(all))
	}
	for _, c := range components {
		if c.Name == "prior[q[new]]" || c.Name == "prior[q[new]/q[old]]" || (c.Name == "index[new]" && c.Value != 0) || math.IsNaN(c.Value) {
			t.Errorf("%s is %g", c.Name, c.Value)
		}
	}
}
