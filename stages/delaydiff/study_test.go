package delaydiff

import (
	"math"
	"os"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func study(t *testing.T) {
	t.Helper()
	if os.Getenv("PECTEN_STUDY") == "" {
		t.Skip("set PECTEN_STUDY=1 to run")
	}
}

// The references are tables 17, 18 and 21 of Smith and Lundy (2002).
func TestStudySeeds(t *testing.T) {
	study(t)
	a := fundy(t)
	for a.Seed = 2; a.Seed <= 11; a.Seed++ {
		r := stagetest.Run[Result](t, Kind, a)
		k, s, qI, qR, m, b := r.Parameters[drawK].Median, r.Parameters[drawS].Median, r.Parameters[drawQBiomass].Median, r.Parameters[drawQRecruits].Median, r.Years[9].M, r.Years[20].Biomass
		type draw struct {
			Biomass float64 `col:"biomass_2001"`
		}
		draws := stagetest.Rows[draw](t, r.Draws)
		over := func(catch float64) (p float64) {
			for _, d := range draws {
				if catch > -math.Expm1(-0.14)*d.Biomass {
					p += 1 / float64(len(draws))
				}
			}
			return p
		}
		t.Logf("seed %d: K %.0f, S %.3f, q_I %.3f, q_R %.4f, M %.3f, biomass %.0f, risks %.3f and %.3f", a.Seed, k, s, qI, qR, m, b, over(300), over(500))
		near(t, "K", k, 2646, 0.1)
		near(t, "S", s, 0.5846, 0.05)
		near(t, "q_I", qI, 0.2279, 0.1)
		near(t, "q_R", qR, 0.0941, 0.1)
		near(t, "M in 1990", m, 1.19, 0.05)
		near(t, "biomass in 2001", b, 2685, 0.1)
		near(t, "risk of 300 t", over(300), 0.35, 0.06/0.35)
		near(t, "risk of 500 t", over(500), 0.75, 0.06/0.75)
	}
}

// Each survey is left out in turn. The log shows which fits miss a default limit.
func TestStudyMissingYears(t *testing.T) {
	study(t)
	for i := 1; i < 20; i++ {
		a := fundy(t)
		a.Survey = slices.Delete(a.Survey, i, i+1)
		d, err := newData(&a)
		if err != nil {
			t.Fatal(err)
		}
		env := stagetest.Env(t, 2)
		s, err := d.sample(env, a.Args)
		if err != nil {
			t.Fatal(err)
		}
		rHat, ess, divergent := s.Worst()
		t.Logf("without %d: R-hat %.3f, effective sample size %.0f, %d divergent", 1981+i, rHat, ess, divergent)
		if err := a.Judge(env, s.Result); err != nil && 1981+i != 1987 { // the only sight of the great year class
			t.Errorf("without %d: %v", 1981+i, err)
		}
	}
}
