// Package plausible finds results that no fishery could give, which mostly come
// from a mistake in units.
package plausible

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// A year's catch can exceed the stock seen on one day, through growth, recruitment
// and the survey's error. It cannot be many times that stock.
const (
	doubtfulRate   = 2
	impossibleRate = 10
)

// Catches collects the years in which the catch is several times the stock.
type Catches struct {
	years []int
	worst float64 // the largest catch over stock
}

// Add records one year's catch divided by the stock, which is nil if it is unknown.
func (c *Catches) Add(year int, rate *float64) {
	if rate != nil && *rate > doubtfulRate {
		c.years = append(c.years, year)
		c.worst = math.Max(c.worst, *rate)
	}
}

// Report warns of those years, or flags them if they cannot be true. The subject may be empty.
func (c *Catches) Report(env *pipeline.Env, subject string) {
	if len(c.years) == 0 {
		return
	}
	warning := catchOverStock.About(subject)
	say := warning.Warnf
	if c.worst > impossibleRate {
		say = warning.Flagf
	}
	years := slices.Compact(slices.Sorted(slices.Values(c.years)))
	say(env, "The catch%s is up to %s times the stock, in %s.\nCheck that landings are in t (1 t is 1,000 kg or 2,205 lb), and the units of the survey's areas and weights.",
		words.Enclose(" of ", subject, ""), words.Digits(c.worst, 3), words.List(years, 10))
}
