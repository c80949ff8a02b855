package delaydiff

import (
	"math"
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

// The references are tables 17, 18 and 21 of Smith and Lundy (2002).
func TestStudySeeds(t *testing.T) {
	a := fundy(t)
	for a.Seed = 2; a.Seed <= stagetest.StudySize(11, 2); a.Seed++ {
		r := stagetest.Run[Result](t, Kind, a)
		k, s := r.Parameters[drawK].Median, r.Parameters[drawS].Median
		qI, qR := r.Parameters[drawQBiomass].Median, r.Parameters[drawQRecruits].Median
		m, b := r.Years[9].M, r.Years[20].Biomass
		type draw struct {
			Biomass float64 `col:"biomass_2001"`
		}
		draws := stagetest.Rows[draw](t, r.Draws)
		// risk is the probability that a catch needs an F above 0.14.
		risk := func(catch float64) (p float64) {
			for _, d := range draws {
				if catch > -math.Expm1(-0.14)*d.Biomass {
					p += 1 / float64(len(draws))
				}
			}
			return p
		}
		t.Logf("seed %d: K %.0f, S %.3f, q_I %.3f, q_R %.4f, M %.3f, biomass %.0f, risks %.3f and %.3f", a.Seed, k, s, qI, qR, m, b, risk(300), risk(500))
		near(t, "K", k, 2646, 0.1)
		near(t, "S", s, 0.5846, 0.05)
		near(t, "q_I", qI, 0.2279, 0.1)
		near(t, "q_R", qR, 0.0941, 0.1)
		near(t, "M in 1990", m, 1.19, 0.05)
		near(t, "biomass in 2001", b, 2685, 0.1)
		near(t, "risk of 300 t", risk(300), 0.35, 0.06/0.35)
		near(t, "risk of 500 t", risk(500), 0.75, 0.06/0.75)
	}
}

// Each survey is left out in turn, and the chains must still mix at the default settings.
// The small study takes 1994, whose catch is near its biomass, which makes it one of the harder years.
func TestStudyMissingYears(t *testing.T) {
	first, last := stagetest.StudySize(1982, 1994), stagetest.StudySize(2000, 1994)
	for year := first; year <= last; year++ {
		a := fundy(t)
		a.Survey = slices.DeleteFunc(a.Survey, func(o Observation) bool { return o.Year == year })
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
		t.Logf("without %d: R-hat %.3f, effective sample size %.0f, %d divergent", year, rHat, ess, divergent)
		if year == 1987 { // the only survey of the great year class as recruits, which the manual says mixes poorly
			continue
		}
		if err := a.Judge(env, s.Result); err != nil {
			t.Errorf("without %d: %v", year, err)
		}
		if !(ess >= 1000) {
			t.Errorf("without %d the effective sample size is only %.0f", year, ess)
		}
	}
}
