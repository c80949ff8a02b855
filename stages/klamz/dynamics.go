package klamz

import (
	"math"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// population is the stock in each year, at its start. Rates are those of the year.
type population struct {
	rho                          ad.Vec // Ford's growth coefficient
	stock, recruits, old         ad.Vec // B = R + S
	growth, growthNew, growthOld ad.Vec // instantaneous rates G
	m, f, catch                  ad.Vec
	previousStock                ad.Vec // of the year before the first
	// At the start of the year after the last: S, and what S weighed a year earlier.
	nextOld, nextEarlier ad.Vec
}

// history is scratch space for values that are computed one year at a time, and then joined into vectors.
type history struct{ old, growth, growthOld, f []ad.Vec }

// populate runs the delay-difference equation. The stock B at the start of year t is
// its new recruits R and its old recruits S, which entered in earlier years. All are
// in tonnes, or in millions if the model is in numbers.
// E_t = τ_t−1 B_t−1 is what this year's old recruits weighed a year ago.
//
//	S_t+1 = τ_t ((1 + ρ) S_t − ρ E_t + (1 + ρ − ρ J_t) R_t)    τ = e^−(F + M)
//
// τ is the year's survival, and ρ is Ford's growth coefficient. J is a recruit's
// weight one year before recruitment, over its weight at recruitment.
func (m *model) populate(x ad.Vec, h *history) population {
	tape := x.Tape()
	p := population{rho: m.rho.of(x), recruits: m.logRecruits.of(x).Exp(), m: m.mortality.rates(x, len(m.years))}
	newFactor := p.rho.Mul(tape.Vector(m.j).Neg().Shift(1)).Shift(1) // 1 + ρ (1 − J)
	p.growthNew = newFactor.Log()
	grownNew := p.recruits.Mul(newFactor)
	newGrowthRate := p.recruits.Mul(p.growthNew) // weighted by biomass

	old := m.logOld.of(x).Exp()
	firstEarlier := m.firstEarlier(x, &p, old)
	earlier := firstEarlier
	logF := m.logF.of(x) // those that remain, if F is estimated
	h.old, h.growth, h.growthOld, h.f = h.old[:0], h.growth[:0], h.growthOld[:0], h.f[:0]
	for t, catch := range m.catch {
		stock := old.Add(p.recruits.At(t))
		grownOld := old.Add(old.Sub(earlier).Mul(p.rho))
		growthOld := grownOld.Div(old).Log()
		growth := newGrowthRate.At(t).Add(old.Mul(growthOld)).Div(stock)

		var f ad.Vec
		switch {
		case catch == 0:
			f = tape.Zeros(1)
		case m.logF.exists():
			f = logF.At(0).Exp()
			logF = logF.Slice(1, logF.Len())
		default:
			f = catchEquation{m.args.MaxF, forward}.fishingMortality(catch, stock, growth.Sub(p.m.At(t)))
		}
		h.old = append(h.old, old)
		h.growth = append(h.growth, growth)
		h.growthOld = append(h.growthOld, growthOld)
		h.f = append(h.f, f)

		survival := f.Add(p.m.At(t)).Neg().Exp()
		old = grownOld.Add(grownNew.At(t)).Mul(survival)
		earlier = stock.Mul(survival)
	}
	p.old = tape.Concat(h.old...)
	p.growth = tape.Concat(h.growth...)
	p.growthOld = tape.Concat(h.growthOld...)
	p.f = tape.Concat(h.f...)
	p.stock = p.old.Add(p.recruits)
	p.nextOld, p.nextEarlier = old, earlier
	p.catch = p.growth.Sub(p.m).Sub(p.f).Map(meanLevel).Mul(p.f).Mul(p.stock)
	p.previousStock = m.previousStock(&p, firstEarlier)
	return p
}

// firstEarlier is τ₀ B₀, what the first year's old recruits weighed a year
// before. Mass balance asks that S₁ = τ₀ B₀ e^G₁, where G₁ itself depends on
// that weight. With w = S₁/B₁, G₁ is the root of a convex function:
//
//	h(G) = G − w ln(1 + ρ − ρ e^−G) − (1 − w) G_new
//
// The subscript 1 is the first year, and 0 the year before it. G is the whole stock's
// instantaneous growth rate, and G_new that of the new recruits.
func (m *model) firstEarlier(x ad.Vec, p *population, old ad.Vec) ad.Vec {
	if m.ratio.exists() {
		return old.Mul(m.ratio.of(x))
	}
	share := old.Div(old.Add(p.recruits.At(0)))
	growthNew := p.growthNew.At(0)
	w, rho := share.Value(), p.rho.Value()
	g, slope := math.Log1p(rho), 1.0
	for range 100 { // Newton's method
		factor := 1 - rho*math.Expm1(-g)
		slope = 1 - w*rho*math.Exp(-g)/factor
		step := (g - w*math.Log(factor) - (1-w)*growthNew.Value()) / slope
		g -= step
		if !(math.Abs(step) > 1e-14) {
			break
		}
	}
	// A last Newton step, on the tape, has the derivatives of the root.
	growthOld := p.rho.Scale(-math.Expm1(-g)).Log1p()
	growth := growthOld.Sub(growthNew).Mul(share).Add(growthNew).Shift(-g).Scale(1 / slope).Shift(g)
	return old.Mul(growth.Neg().Exp())
}

// previousStock is B₀, found from τ₀ B₀ and the catch of that year. That year is assumed to have the G and M of the first.
func (m *model) previousStock(p *population, earlier ad.Vec) ad.Vec {
	growth, mortality := p.growth.At(0), p.m.At(0)
	f := catchEquation{m.args.MaxF, backward}.fishingMortality(m.previousCatch, earlier.Mul(growth.Exp()), growth.Sub(mortality))
	return earlier.Mul(f.Add(mortality).Exp())
}

// spawners is the spawning stock T in each year.
func (p *population) spawners(maturity Shares) ad.Vec {
	return p.recruits.Scale(maturity.New).Add(p.old.Scale(maturity.Old))
}

// production is how much the stock would have gained without fishing, in every year but the last.
//
//	P_t = e^−M_t (R_t e^G_new + S_t e^G_old) + R_t+1 − B_t
func (p *population) production() ad.Vec {
	n := p.stock.Len()
	grown := p.recruits.Mul(p.growthNew.Exp()).Add(p.old.Mul(p.growthOld.Exp()))
	return grown.Mul(p.m.Neg().Exp()).Sub(p.stock).Slice(0, n-1).Add(p.recruits.Slice(1, n))
}
