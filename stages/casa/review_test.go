package casa

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/fit/reviewtest"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// noisyStock has two surveys with CVs of 0.2, whose catchabilities are drawn
// from their priors, and samples of 100 from the dredge and the fishery.
func noisyStock(tb testing.TB, replicate int) Args {
	random, w := pipeline.Stream(14, replicate), newWorld()
	for y := range w.f {
		w.recruits[y], w.f[y] = 1000*math.Exp(0.6*random.NormFloat64()), w.f[y]*math.Exp(0.2*random.NormFloat64())
	}
	a := w.args(tb)
	a.Recruitment.Penalties = []Penalty{{Kind: "independent", SD: new(0.6), LikelihoodWeight: 1}}
	camera := w.survey("camera", func(y int) []float64 { return w.at(y, 0.5) })
	camera.Sizes, camera.SampleSize = nil, nil
	a.Surveys = append(a.Surveys, camera)
	for i := range a.Surveys {
		s := &a.Surveys[i]
		s.QPrior = &QPrior{Mean: 0.8, CV: 0.15, Maximum: 2, LikelihoodWeight: 1}
		alpha, beta := s.QPrior.shapes()
		q := 2 * distuv.Beta{Alpha: alpha, Beta: beta, Src: random}.Rand()
		for _, row := range s.Index {
			*row.Abundance = *row.Abundance * q / 0.8 * math.Exp(stats.LognormalSD(0.2)*random.NormFloat64())
			*row.AbundanceCV = 0.2
		}
	}
	w.addFisherySizes(&a)
	for _, c := range []*Compositions{&a.Surveys[0].Compositions, &a.Fishery.Compositions} {
		drawSizes(c.Sizes, w.bins.Len(), 100, random)
		c.SampleSize = new(100.0)
	}
	for y := range a.Fishery.Landings {
		a.Fishery.Landings[y].Landings *= 1 + a.Fishery.CV*random.NormFloat64()
	}
	return a
}

var reviewed = reviewtest.Model[Args]{
	Simulate: noisyStock,
	Fit: func(tb testing.TB, a Args) ([]fit.Finding, error) {
		r, _, err := stagetest.Try[Result](tb, Kind, a)
		return r.Review, err
	},
	Faults: map[string]reviewtest.Fault[Args]{
		"a value times 5": func(a *Args, i int) func(fit.Finding) bool {
			row := a.Surveys[0].Index[i%worldYears]
			*row.Abundance *= 5
			return reviewtest.Outlier("dredge", row.Year)
		},
		"a survey in thousands": func(a *Args, _ int) func(fit.Finding) bool {
			for _, row := range a.Surveys[1].Index {
				*row.Abundance *= 1000
			}
			return reviewtest.Subject("q_prior[camera]")
		},
		"sample sizes times 10": func(a *Args, _ int) func(fit.Finding) bool {
			*a.Surveys[0].SampleSize *= 10
			return reviewtest.Subject("sample_size[dredge]")
		},
		"a prior 3 times too low": func(a *Args, _ int) func(fit.Finding) bool {
			a.Surveys[1].QPrior.Mean /= 3
			return reviewtest.Subject("q_prior[camera]")
		},
	},
}

func TestReviewStudy(t *testing.T) { reviewed.Study(t, 20) }

func TestAdviceOnWeightsWorks(t *testing.T) {
	for subject, c := range map[string]struct{ spoil, fix func(*Survey) }{
		"sample_size[dredge] by implied": {func(s *Survey) { *s.SampleSize *= 10 }, func(s *Survey) { s.Reweight = "implied" }},
		"sample_size[dredge] by francis": {func(s *Survey) { *s.SampleSize *= 10 }, func(s *Survey) { s.Reweight = "francis" }},
		"weight[dredge] by scaling":      {overstatePrecision, func(s *Survey) { s.Variance = "scaled" }},
		"weight[dredge] by extra_cv":     {overstatePrecision, func(s *Survey) { s.ExtraCV = 0.2 }},
	} {
		a := noisyStock(t, 0)
		raised := func() bool {
			return slices.ContainsFunc(stagetest.Run[Result](t, Kind, a).Review, func(f fit.Finding) bool {
				return strings.HasPrefix(subject, f.Subject) && f.Verdict != "ok"
			})
		}
		c.spoil(&a.Surveys[0])
		if !raised() {
			t.Errorf("%s: not found", subject)
		}
		c.fix(&a.Surveys[0])
		if raised() {
			t.Errorf("%s: not fixed", subject)
		}
	}
}

func overstatePrecision(s *Survey) {
	for _, row := range s.Index {
		*row.AbundanceCV /= 4
	}
}
