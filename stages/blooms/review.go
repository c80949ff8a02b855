package blooms

import (
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// maxChlorophyll is above any sea's chlorophyll, in mg/m³, and below the usual fill values.
const maxChlorophyll = 900

// review warns of readings that stand for cloud, and of correlations that owe their significance to trends.
func (a *Args) review(env *pipeline.Env, out *Result) {
	var zeros, huge, spurious int
	years := map[int]bool{}
	for _, r := range a.Chlorophyll {
		years[r.Year] = true
		switch {
		case r.Chlorophyll == nil:
		case *r.Chlorophyll == 0:
			zeros++
		case *r.Chlorophyll > maxChlorophyll:
			huge++
		}
	}
	if zeros > 0 {
		env.Warnf("The chlorophyll is exactly 0 in %s, which count as clear water. If that stands for cloud, set missing on the input.", words.Count(zeros, "reading"))
	}
	if huge > 0 {
		env.Flagf("The chlorophyll is over %d mg/m3 in %s. Check its unit, and set missing on the input for a fill value.", maxChlorophyll, words.Count(huge, "reading"))
	}
	var unpaired []int
	for _, r := range a.Recruitment {
		if r.Recruits != nil && !years[r.Year-*a.Lag] {
			unpaired = append(unpaired, r.Year)
		}
	}
	if unpaired != nil {
		env.Notef("Recruits with no chlorophyll to pair with: %s.", words.List(unpaired, 10))
	}
	for _, c := range out.Correlations {
		if c.P != nil && *c.AdjustedP < 0.05 && *c.SerialP > 0.05 {
			spurious++
		}
	}
	if spurious > 0 {
		env.Warnf("For %s, adjusted_p is below 0.05 only if the years are independent, and both series run in spells. See serial_p.", words.Count(spurious, "correlation"))
	}
}
