package delaydiff

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/projection"
)

// futures contains, for each draw, the biomass at the last survey and what each
// later year does to whatever the fishery leaves:
//
//	B′ = Gain × (B − C) + Recruits
//
// B is the biomass at one survey, B′ that at the next, and C the catch between them,
// all in tonnes. Gain is the factor by which growth, natural deaths and process error
// change what is left, and Recruits is the biomass that the recruits add to B′.
type futures struct {
	Plan             projection.Schedule
	MaxF             float64
	FromExploitation bool `json:",omitempty"`
	Biomass          []float64
	Gain, Recruits   [][]float64 // by draw and year
}

func (f *futures) Schedule() *projection.Schedule { return &f.Plan }

func (f *futures) Draws() int { return len(f.Biomass) }

func (f *futures) Follow(draw int, takes []projection.Take, path []projection.Step) {
	b := f.Biomass[draw]
	for y, take := range takes {
		gain, recruits := f.Gain[draw][y], f.Recruits[draw][y]
		step := projection.Step{Stock: b}
		most := f.catchAt(f.MaxF, b, gain, recruits)
		switch {
		case take.ByF:
			step.F = take.Amount
			step.Catch = f.catchAt(step.F, b, gain, recruits)
		case take.Amount > most:
			step.Catch, step.F = most, f.MaxF
			step.Short = true
		case f.FromExploitation:
			step.Catch = take.Amount
			_, step.F = exploitation(take.Amount, gain*(b-take.Amount)+recruits)
		default:
			step.Catch = take.Amount
			step.F = fishingMortality(take.Amount, b)
		}
		path[y] = step
		b = gain*(b-step.Catch) + recruits
	}
	path[len(takes)].Stock = b
}

// catchAt is the catch that an F takes. If F is that of the exploitation rate,
// the catch is k times the next biomass B′, so:
//
//	C = k (Gain × B + Recruits)/(1 + k Gain)    k = e^F − 1
func (f *futures) catchAt(fishing, b, gain, recruits float64) float64 {
	if !f.FromExploitation {
		return b * -math.Expm1(-fishing)
	}
	return (gain*b + recruits) / (1/math.Expm1(fishing) + gain)
}
