package klamz

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/fit/reviewtest"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// noisyStock has a survey of each group with CVs of 0.2. The Q of the old is drawn from its prior.
func noisyStock(_ testing.TB, replicate int) Args {
	random := pipeline.Stream(14, replicate)
	a := fishedDown(func(*world, int) float64 { return 1000 * math.Exp(0.5*random.NormFloat64()) }).live(1000).args(0.2, random)
	a.Recruitment.Model, a.Recruitment.SD = aboutMean, new(0.5)
	a.Surveys[1].QPrior = &QPrior{Distribution: "lognormal", Mean: 0.3, CV: 0.2}
	sd := stats.LognormalSD(0.2)
	scaleIndex(&a.Surveys[1], math.Exp(sd*random.NormFloat64()-sd*sd/2))
	return a
}

func scaleIndex(s *Survey, factor float64) {
	for i := range s.Index {
		s.Index[i].Value *= factor
	}
}

var reviewed = reviewtest.Model[Args]{
	Simulate: noisyStock,
	Fit: func(tb testing.TB, a Args) ([]fit.Finding, error) {
		r, _, err := stagetest.Try[Result](tb, Kind, a)
		return r.Review, err
	},
	Faults: map[string]reviewtest.Fault[Args]{
		"a value times 5": func(a *Args, i int) func(fit.Finding) bool {
			o := &a.Surveys[1].Index[i%30]
			o.Value *= 5
			return reviewtest.Outlier("old", o.Year)
		},
		"a survey in kg": func(a *Args, _ int) func(fit.Finding) bool {
			scaleIndex(&a.Surveys[1], 1000)
			return reviewtest.Subject("q_prior[old]", "highest_f")
		},
		"CVs of samples 10 times as large": func(a *Args, _ int) func(fit.Finding) bool {
			a.Surveys[1].CV = new(0.2 / math.Sqrt(10))
			return reviewtest.Subject("weight[old]")
		},
		"a prior 3 times too low": func(a *Args, _ int) func(fit.Finding) bool {
			a.Surveys[1].QPrior.Mean /= 3
			return reviewtest.Subject("q_prior[old]")
		},
	},
}

func TestReviewStudy(t *testing.T) { reviewed.Study(t, 20) }
