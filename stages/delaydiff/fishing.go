package delaydiff

import "math"

// fromExploitation is the value of f_from that measures F at the next survey.
const fromExploitation = "exploitation"

// fishingMortality is the F of a catch that is taken before any other death. It
// is infinite if the catch takes all the biomass, and so draws on the recruits.
func fishingMortality(catch, biomass float64) float64 {
	return -math.Log1p(-min(catch/biomass, 1))
}

// exploitation is the share that the catch took of what it and the next survey's biomass add up to.
//
//	μ_t = C_t/(B_t+1 + C_t)    F_t = −ln(1 − μ_t)
func exploitation(catch, next float64) (rate, f float64) {
	return catch / (next + catch), math.Log1p(catch / next)
}

// fishing fills in the columns of a year that has a catch.
func (d *data) fishing(y *Year, s *sample, t int) {
	catch, over := d.catch[t], 0
	f := make([]float64, s.size())
	for draw, b := range s.biomass[t] {
		if f[draw] = fishingMortality(catch, b); catch >= b {
			over++
		}
	}
	y.Catch, y.PCatchOver = &catch, new(float64(over)/float64(len(f)))
	if !d.fromExploitation {
		y.F, y.FSE, y.FLow, y.FHigh = finiteSpread(f)
	}
	if t+1 == d.years {
		return
	}
	rates := make([]float64, s.size())
	for draw, next := range s.biomass[t+1] {
		rates[draw], f[draw] = exploitation(catch, next)
	}
	y.Exploitation, y.ExploitationSE, y.ExploitationLow, y.ExploitationHigh = finiteSpread(rates)
	median, sd, low, high := finiteSpread(f)
	if y.ExploitationF = median; d.fromExploitation {
		y.F, y.FSE, y.FLow, y.FHigh = median, sd, low, high
	}
}

// finiteSpread is [spread], with nil for what is not finite.
func finiteSpread(draws []float64) (median, sd, low, high *float64) {
	finite := func(x float64) *float64 {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return nil
		}
		return &x
	}
	m, s, l, h := spread(draws)
	return finite(m), finite(s), finite(l), finite(h)
}
