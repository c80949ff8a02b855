package blooms

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// maxChlorophyll is above any sea's chlorophyll, in mg/m³, and below the usual fill values.
const maxChlorophyll = 900

// review warns of readings that mean cloud, of what was given but not used, and of
// correlations that owe their significance to trends.
func (a *Args) review(env *pipeline.Env, out *Result) {
	first := a.Chlorophyll[0]
	isGridded := first.Cell == "" && first.Lon != nil
	if !isGridded && a.CellDegrees != schema.Defaults[Args]().CellDegrees {
		finding.UnusedArgument.About("cell_degrees").Warnf(env, "cell_degrees has no effect, because the readings have a column cell or have no lon and lat.\n"+
			"Give lon and lat without cell, or remove cell_degrees.")
	}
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
		zeroChlorophyll.Warnf(env, "The chlorophyll is exactly 0 in %s, and that counts as clear water.\n"+
			"If 0 means cloud, list it in missing on the input.", words.Count(zeros, "reading"))
	}
	if huge > 0 {
		codes.SuspectUnit.About("chlorophyll").Flagf(env, "The chlorophyll is over %d mg/m3 in %s.\n"+
			"Check its unit. If this is a fill value, list it in missing on the input.", maxChlorophyll, words.Count(huge, "reading"))
	}
	var unpaired []int
	for _, r := range a.Recruitment {
		if r.Recruits != nil && !years[r.Year-*a.Lag] {
			unpaired = append(unpaired, r.Year)
		}
	}
	if unpaired != nil {
		slices.Sort(unpaired)
		finding.UnusedRows.About("recruitment").Warnf(env, "With a lag of %d, the recruits of %s have no chlorophyll to pair with, so the correlations leave them out.\n"+
			"Check lag, and add the chlorophyll or remove those years with filter.", *a.Lag, words.Years(unpaired))
	}
	for _, c := range out.Correlations {
		if c.P != nil && *c.AdjustedP < 0.05 && *c.SerialP > 0.05 {
			spurious++
		}
	}
	if spurious > 0 {
		codes.NotIndependent.About("years").Warnf(env, "For %s, adjusted_p is below 0.05 only if the years are independent, but both series are autocorrelated.\n"+
			"Judge the significance by the column serial_p.", words.Count(spurious, "correlation"))
	}
}
