package klamz

import (
	"math"

	"github.com/pecten-engine/pecten/stages/internal/refpoint"
)

// PerRecruit is the lifetime totals of one unit of recruits at a constant F.
type PerRecruit struct {
	F        float64 `col:"f" unit:"1/yr" doc:"Fishing mortality."`
	Yield    float64 `col:"yield" doc:"Catch per unit of recruits."`
	Stock    float64 `col:"stock" doc:"Stock per unit of recruits."`
	Spawners float64 `col:"spawners" doc:"Spawners per unit of recruits."`
	SPR      float64 `col:"spr" doc:"Spawners as a share of those without fishing."`
}

// perRecruit is a life history with constant rates: Ford's growth coefficient ρ,
// the ratio J of a recruit's weight a year before recruitment to that at
// recruitment, and natural mortality M.
type perRecruit struct {
	rho, j, m float64
	maturity  Shares
}

// stockAt sums the delay-difference equation over a cohort's life, and gives the
// derivatives with respect to ρ and the total mortality.
//
//	B/R = (1 − ρ τ J)/((1 − τ)(1 − ρ τ))    τ = e^−Z
//
// B/R is the equilibrium stock per unit of recruits, and τ is the yearly survival.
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

// spr is the spawning potential ratio: spawners as a share of those without fishing.
func (p perRecruit) spr(f float64) float64 { return p.spawners(f) / p.spawners(0) }

// yield is the catch from the equilibrium stock, by the same equation as in the fit.
func (p perRecruit) yield(f float64) float64 {
	stock := p.stock(f)
	now := state{Old: stock - 1, Earlier: stock * math.Exp(-f-p.m)}
	growth, _ := now.grow(1, p.rho, p.j)
	level, _ := meanLevel(growth - f - p.m)
	return f * level * stock
}

// rows tabulates the equilibrium at steps of 0.01 in F.
func (p perRecruit) rows(maxF float64) []PerRecruit {
	var rows []PerRecruit
	for i := 0; float64(i)/100 <= maxF; i++ {
		f := float64(i) / 100
		rows = append(rows, PerRecruit{F: f, Yield: p.yield(f), Stock: p.stock(f), Spawners: p.spawners(f), SPR: p.spr(f)})
	}
	return rows
}

// references returns F0.1, Fmax and the F that leaves the share spr of the unfished
// spawners. A point that is not reached below maxF is left out.
func (p perRecruit) references(spr, maxF float64) []Estimate {
	const steps = 300
	grid := make([]float64, steps+1)
	for i := range grid {
		grid[i] = maxF * float64(i) / steps
	}
	solver := refpoint.Solver{SlopeStep: 1e-5 * p.m, Halvings: 40}

	var rows []Estimate
	if f, found := solver.F01(p.yield, grid); found {
		rows = append(rows, Estimate{Name: "f_01", Value: f})
	}
	if f, found := solver.FMax(p.yield, grid); found {
		rows = append(rows, Estimate{Name: "f_max", Value: f})
	}
	if f, found := solver.FSPR(p.spr, spr, grid); found {
		rows = append(rows, Estimate{Name: "f_spr", Value: f})
	}
	return rows
}
