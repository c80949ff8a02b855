package klamz

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// PerRecruit is the lifetime totals of one unit of recruits at a constant F.
type PerRecruit struct {
	F        float64 `col:"f" unit:"1/yr" doc:"Fishing mortality."`
	Yield    float64 `col:"yield" doc:"Catch per unit of recruits."`
	Stock    float64 `col:"stock" doc:"Stock per unit of recruits."`
	Spawners float64 `col:"spawners" doc:"Spawners per unit of recruits."`
	SPR      float64 `col:"spr" doc:"Spawners as a share of those without fishing."`
}

// perRecruit is a life history with constant rates.
type perRecruit struct {
	rho, j, m float64
	maturity  Shares
}

// stockAt sums the delay-difference equation over a cohort's life, and gives the
// derivatives with respect to ρ and the total mortality.
//
//	B/R = (1 − ρ τ J)/((1 − τ)(1 − ρ τ))    τ = e^−Z
func (p perRecruit) stockAt(rho, z float64) (stock, dRho, dZ float64) {
	tau, dead := math.Exp(-z), -math.Expm1(-z)
	stock = (1 - rho*tau*p.j) / (dead * (1 - rho*tau))
	byRhoTau := stock * (1/(1-rho*tau) - p.j/(1-rho*tau*p.j))
	return stock, byRhoTau * tau, -tau * (byRhoTau*rho + stock/dead)
}

func (p perRecruit) stock(f float64) float64 {
	stock, _, _ := p.stockAt(p.rho, f+p.m)
	return stock
}

func (p perRecruit) spawners(f float64) float64 {
	return p.maturity.New + p.maturity.Old*(p.stock(f)-1)
}

// yield is the catch from the equilibrium stock, by the same equation as in the fit.
func (p perRecruit) yield(f float64) float64 {
	stock := p.stock(f)
	now := state{Old: stock - 1, Earlier: stock * math.Exp(-f-p.m)}
	growth, _ := now.grow(1, p.rho, p.j)
	level, _ := meanLevel(growth - f - p.m)
	return f * level * stock
}

func (p perRecruit) rows(maxF float64) []PerRecruit {
	var rows []PerRecruit
	for i := 0; float64(i)/100 <= maxF; i++ {
		f := float64(i) / 100
		rows = append(rows, PerRecruit{f, p.yield(f), p.stock(f), p.spawners(f), p.spawners(f) / p.spawners(0)})
	}
	return rows
}

// references are F0.1, Fmax and the F at a share of the unfished spawners. One
// that is not reached below maxF is left out.
func (p perRecruit) references(spr, maxF float64) []Estimate {
	h := 1e-5 * p.m
	slope := func(f float64) float64 { return (p.yield(f+h) - p.yield(f-h)) / (2 * h) }
	var rows []Estimate
	add := func(name string, excess func(f float64) float64) {
		if f, found := firstRoot(excess, maxF); found {
			rows = append(rows, Estimate{Name: name, Value: f})
		}
	}
	add("f_01", func(f float64) float64 { return slope(f) - 0.1*slope(0) })
	add("f_max", slope)
	add("f_spr", func(f float64) float64 { return p.spawners(f)/p.spawners(0) - spr })
	return rows
}

// firstRoot is where a function that is positive at zero first stops being so.
func firstRoot(excess func(float64) float64, limit float64) (float64, bool) {
	const steps = 300
	for i := 1; i <= steps; i++ {
		low, high := limit*float64(i-1)/steps, limit*float64(i)/steps
		if excess(high) > 0 {
			continue
		}
		_, high = stats.Bisect(low, high, 40, func(f float64) bool { return excess(f) > 0 })
		return high, true
	}
	return 0, false
}
