// Package stockrecruit fits recruitment to spawning biomass.
package stockrecruit

import (
	"math"
	"math/rand/v2"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

const modelKind = "stock_recruit"

// The forms of a curve. R is the recruits in millions, and B the spawning biomass
// in t. s and γ are the fields S and Gamma of a [Curve].
const (
	BevertonHolt = "beverton_holt" // R = s B/(γ + B)
	Ricker       = "ricker"        // R = s (B/γ) e^(1 − B/γ)
	Constant     = "constant"      // R = s
)

// Curve is a stock-recruit relation with the uncertainty of its parameters.
type Curve struct {
	Form  string
	S     float64 // millions: the most recruits that the curve gives
	Gamma float64 // t: the biomass at half of S (Beverton-Holt) or at S (Ricker)

	// The standard errors of S and Gamma, and their correlation.
	SSE, GammaSE, Correlation float64
}

// Open decodes the model result of a stock_recruit stage.
func Open(m pipeline.Model) (Curve, error) { return pipeline.OpenModel[Curve](modelKind, m) }

// Encode is the curve as a stage publishes it.
func (c *Curve) Encode() (pipeline.Model, error) { return pipeline.NewModel(modelKind, c) }

// Recruits is the curve at a biomass in t, in millions.
func (c *Curve) Recruits(biomass float64) float64 {
	switch {
	case c.Form == Ricker:
		return c.S * biomass / c.Gamma * math.Exp(1-biomass/c.Gamma)
	case c.Gamma == 0:
		return c.S
	}
	return c.S * biomass / (c.Gamma + biomass)
}

// Equilibrium is the recruits that replace themselves at a biomass per recruit
// of b g, or zero for a stock that cannot.
//
//	Beverton-Holt: s − γ/b      Ricker: γ/b × (1 + ln(s b/γ))
func (c *Curve) Equilibrium(b float64) float64 {
	switch {
	case c.Form == Ricker:
		return rickerEquilibrium(c, b)
	case c.S*b <= c.Gamma:
		return 0
	}
	return c.S - c.Gamma/b
}

func rickerEquilibrium(c *Curve, b float64) float64 {
	if math.E*c.S*b <= c.Gamma {
		return 0
	}
	return c.Gamma / b * (1 + math.Log(c.S*b/c.Gamma))
}

// Draw is a curve whose √s and √γ are correlated normals (NEFSC 2014, B7), so
// that both stay positive. By the delta method, SE(√x) = SE(x)/(2√x).
func (c *Curve) Draw(random *rand.Rand) Curve {
	square := func(estimate, se, z float64) float64 {
		if se == 0 {
			return estimate
		}
		factor := 1 + z*se/(2*estimate)
		return estimate * factor * factor
	}
	x, y := stats.NormalPair(random, c.Correlation)
	return Curve{Form: c.Form, S: square(c.S, c.SSE, x), Gamma: square(c.Gamma, c.GammaSE, y)}
}
