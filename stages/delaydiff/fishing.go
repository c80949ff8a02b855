package delaydiff

import (
	"math"

	"github.com/pecten-engine/pecten/internal/number"
)

// fromExploitation is the value of f_from that measures F at the next survey.
const fromExploitation = "exploitation"

// fishingMortality is the F of a catch that is taken before any other death. It
// is infinite if the catch takes all the biomass, and so draws on the recruits.
func fishingMortality(catch, biomass float64) float64 {
	return -math.Log1p(-min(catch/biomass, 1))
}

// exploitation returns the catch as a share of itself plus the next survey's biomass, and the F of that share.
//
//	μ_t = C_t/(B_t+1 + C_t)    F_t = −ln(1 − μ_t)
//
// μ_t is the exploitation rate of year t. C_t is the catch and B_t+1 the next
// survey's biomass, both in tonnes.
func exploitation(catch, next float64) (rate, f float64) {
	return catch / (next + catch), math.Log1p(catch / next)
}

// fishing fills in the columns of a year that has a catch.
func (d *data) fishing(y *Year, s *sample, t int) {
	catch := d.catch[t]
	over := 0 // draws in which the catch takes all of the biomass
	f := make([]float64, s.size())
	for draw, b := range s.biomass[t] {
		f[draw] = fishingMortality(catch, b)
		if catch >= b {
			over++
		}
	}
	y.Catch = &catch
	y.PCatchOver = new(float64(over) / float64(len(f)))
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
	y.ExploitationF = median
	if d.fromExploitation {
		y.F, y.FSE, y.FLow, y.FHigh = median, sd, low, high
	}
}

// finiteSpread is [spread], with nil for what is not finite.
func finiteSpread(draws []float64) (median, sd, low, high *float64) {
	finite := func(x float64) *float64 {
		if !number.IsFinite(x) {
			return nil
		}
		return &x
	}
	m, s, l, h := spread(draws)
	return finite(m), finite(s), finite(l), finite(h)
}
