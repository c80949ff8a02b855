package klamz

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/projection"
)

// state is what one year passes to the next: the old recruits, and what they weighed a year earlier.
type state struct{ Old, Earlier float64 }

// grow gives the stock's growth rate, and its weight after a year without deaths.
func (s state) grow(recruits, rho, j float64) (rate, grown float64) {
	newFactor := 1 + rho*(1-j)
	grownOld := s.Old + rho*(s.Old-s.Earlier)
	rate = recruits * math.Log(newFactor)
	if s.Old > 0 {
		rate += s.Old * math.Log(grownOld/s.Old)
	}
	return rate / (recruits + s.Old), grownOld + recruits*newFactor
}

// futures are the starts of the projection, with their random numbers drawn.
type futures struct {
	Plan     projection.Schedule
	MaxF, J  float64
	Maturity Shares
	Curve    string // empty if recruitment does not depend on the spawners
	Futures  []future
}

// future is one draw: its starting stock, its parameters and its recruits.
type future struct {
	Start  state
	Rho, M float64
	// Recruits are those of each year to come. With a curve they are a × the
	// year's lognormal error, and the curve's dependence on the spawners multiplies them.
	Recruits []float64
	B        float64   // the curve's parameter b
	Spawners []float64 // of the last lag years of the fit
}

func (f *futures) Schedule() *projection.Schedule { return &f.Plan }

func (f *futures) Draws() int { return len(f.Futures) }

func (f *futures) Follow(draw int, takes []projection.Take, path []projection.Step) {
	d := &f.Futures[draw]
	equation := catchEquation{f.MaxF, forward}
	now := d.Start
	// The list starts lag years back, so spawners[y] are the parents of year y's recruits.
	spawners := append(make([]float64, 0, 64), d.Spawners...)
	for y, recruits := range d.Recruits {
		if f.Curve != "" {
			logShare, _, _ := curve(f.Curve)(spawners[y], d.B)
			recruits *= math.Exp(logShare)
			spawners = append(spawners, f.Maturity.New*recruits+f.Maturity.Old*now.Old)
		}
		step := &path[y]
		step.Stock = now.Old + recruits
		if y == len(takes) {
			return
		}
		rate, grown := now.grow(recruits, d.Rho, f.J)
		if takes[y].ByF {
			step.F = takes[y].Amount
		} else {
			step.F = equation.solve(takes[y].Amount/step.Stock, rate-d.M)
			step.Short = step.F == f.MaxF
		}
		share, _, _ := equation.share(step.F, rate-d.M)
		step.Catch = share * step.Stock
		survival := math.Exp(-step.F - d.M)
		now = state{Old: survival * grown, Earlier: survival * step.Stock}
	}
}
