package sams

import (
	"fmt"
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

// Each target is worked out again from the areas' own landings, in every year of every run.
func TestTargetsAreMet(t *testing.T) {
	for _, limit := range []Rule{rule("", daysLimit, 9000), rule("", openFLimit, 0.48), rule("", totalFLimit, 0.3)} {
		for _, follows := range []string{"biomass", byCatchRate} {
			for _, steps := range []int{1, 10} {
				t.Run(fmt.Sprint(limit.Rule, "/", follows, "/", steps), func(t *testing.T) {
					a := fourAreas(limit)
					a.EffortFollows, a.Steps = follows, steps
					sim := testSimulator(t, a)
					years := 0 // in which the limit could be met
					check := func(int) {
						// The units are the areas A to D, the two regions and the whole stock.
						areaA, areaB, areaC, areaD, whole := sim.outcomes[0], sim.outcomes[1], sim.outcomes[2], sim.outcomes[3], sim.outcomes[6]
						near(t, "catch", areaB[landings], 1500, tolerance)
						near(t, "set F", areaC[landedNumber]/areaC[exploitable], 0.1, 1e-14)

						pool := sim.attempts[4]
						capped := min(areaA[fishingMortality], areaD[fishingMortality]) > a.MaxF-1e-9
						if capped != pool.missed {
							t.Errorf("capped is %v, but the attempt is %+v", capped, pool)
						}
						if capped {
							return
						}
						years++
						got := map[string]float64{
							daysLimit:   areaA[days] + areaD[days],
							openFLimit:  (areaA[landedNumber] + areaD[landedNumber]) / (areaA[exploitable] + areaD[exploitable]),
							totalFLimit: whole[landedNumber] / whole[exploitable],
						}
						near(t, limit.Rule, got[limit.Rule], *limit.Value, tolerance)
					}
					const runs = 30
					for run := range runs {
						if err := sim.simulate(t.Context(), run, check); err != nil {
							t.Fatal(err)
						}
					}
					if all := runs * a.years(); years < all/2 {
						t.Errorf("the limit was met in only %d of %d years", years, all)
					}
				})
			}
		}
	}
}

// A and D start with the same sizes, 0.7 and 0.5 of the same numbers, on 2,000 and 4,000 nm².
func TestEffortFollowsTheStock(t *testing.T) {
	a := fourAreas(rule("", openFLimit, 0.3))
	a.Runs, a.Areas[3].Preference = 1, 1.5
	for i := range a.Biologies {
		a.Biologies[i].StartCV = nil
	}
	fRatio := func() float64 {
		r := project(t, a)
		return areaYear(r, "A", 2001).F / areaYear(r, "D", 2001).F
	}
	near(t, "ratio of F by biomass", fRatio(), (0.7/2000)/(1.5*0.5/4000), 1e-12)

	var number float64 // exploitable, of 100 million in each bin from 90 mm
	for height := 92.5; height < 145; height += 5 {
		number += 100e6 / (1 + math.Exp(9.692-0.1016*height))
	}
	a.EffortFollows, a.Fleet.LargeMeat = byCatchRate, 1000
	perDay := func(density float64) float64 { return density / math.Hypot(43183/(19.5*0.0222*0.5), density) }
	near(t, "ratio of F by catch rate", fRatio(), perDay(0.7*number/2000)/(1.5*perDay(0.5*number/4000)), 1e-6)
}

func TestImpossibleTargetsAreCappedAndReported(t *testing.T) {
	for _, c := range []struct {
		name, code, warning string
		change              func(*Args)
		area                string
		f                   float64
	}{
		{"catch", "sams.target-not-reached[B]", "capped at max_f = 3, short of the catch of B, in up to 100% of runs, in 2001", func(a *Args) { a.Plan[1].Value = new(1e9) }, "B", 3},
		{"days", "sams.target-not-reached[days]", "short of the limit on days", func(a *Args) { a.Plan[4] = rule("", daysLimit, 1e9) }, "D", 3},
		{"total F", "sams.limit-exceeded[total_f]", "exceed the limit on total_f", func(a *Args) { a.Plan[4] = rule("", totalFLimit, 0.01) }, "A", 0},
		{"empty area", "sams.target-not-reached[B]", "short of the catch of B", func(a *Args) {
			a.Areas[0].Share, a.Areas[1].Share = new(1.0), new(0.0)
			a.Recruitment.Known = []Recruits{{Year: 2001, Area: "B"}}
		}, "B", 3},
	} {
		t.Run(c.name, func(t *testing.T) {
			a := fourAreas(rule("", openFLimit, 0.3))
			c.change(&a)
			r, remarks, err := stagetest.Try[Result](t, Kind, a) // which refuses a NaN
			if err != nil {
				t.Fatal(err)
			}
			stagetest.WantWarning(t, remarks, c.code, c.warning)
			near(t, "F", areaYear(r, c.area, 2001).F, c.f, 1e-12)
			s := r.Shortfalls[0]
			if s.Year != 2001 || s.Share != 1 {
				t.Errorf("first shortfall is %+v", s)
			}
			if s.Area != nil {
				near(t, "catch achieved", s.Achieved, areaYear(r, "B", 2001).Landings, 1e-12)
			}
			for _, size := range r.Sizes {
				if size.Number < 0 || size.Landed < 0 {
					t.Fatalf("negative stock: %+v", size)
				}
			}
		})
	}
}

// When one open area reaches max_f, the others take the rest.
func TestPoolWorksRoundACappedArea(t *testing.T) {
	a := fourAreas(rule("", openFLimit, 0.8))
	a.MaxF, a.Areas[0].Preference = 1, 1e6
	r := project(t, a)
	near(t, "F in the favoured area", areaYear(r, "A", 2003).F, 1, 1e-12)
	near(t, "open-area F", *r.Years[2].OpenF, 0.8, tolerance)
}

func TestZeroTargetsCloseTheArea(t *testing.T) {
	a := fourAreas(rule("", daysLimit, 0))
	a.Plan[1].Value, a.Plan[2] = new(0.0), rule("C", closed)
	r := project(t, a)
	if y := r.Years[0]; y.Landings != 0 || y.F != 0 || y.LPUE != nil || r.Shortfalls != nil {
		t.Errorf("got %+v with shortfalls %v", y, r.Shortfalls)
	}
}
