package status

import (
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
)

// review looks for estimates and reference points that are of different stocks, or in different units.
func (l limits) review(env *pipeline.Env, region string, estimates []Estimate, years []Year) {
	if l.point.Region != nil {
		region = *l.point.Region
	}
	if other := estimates[0].Region; region != "" && other != "" && other != region {
		env.Warnf("The years are of the region %q, but the reference points of %q.", other, region)
	}
	if other := l.distribution[0].Region; region != "" && other != nil && *other != region {
		env.Warnf("The distribution is of the region %q, but the reference points of %q.", *other, region)
	}
	always := func(isTrue func(Year) bool) bool { return all(years, isTrue) }
	last := years[len(years)-1]
	farAbove := always(func(y Year) bool { return y.BRatio > 50 })
	farBelow := always(func(y Year) bool { return y.BRatio < 0.005 })
	if farAbove || farBelow {
		env.Flagf("Biomass is %.3g times B_MSY in %d, and never near it. Check that both are in t.", last.BRatio, last.Year)
	}
	if last.FMSY > 5 || always(func(y Year) bool { return y.F > 5 }) {
		env.Flagf("F is %g in %d and F_MSY %g. Check that both are rates per year, and not percentages.", last.F, last.Year, last.FMSY)
	}
	hasTinySE := func(y Year) bool { return y.BiomassSE != nil && *y.BiomassSE > 0 && *y.BiomassSE < 1e-3*y.Biomass }
	if always(hasTinySE) {
		env.Warnf("biomass_se is under a thousandth of the biomass, so the probabilities take it as all but exact. Check that it is in t, and not a CV.")
	}
	allAbove := all(l.distribution, func(r Reference) bool { return r.BMSY > 3*l.point.BMSY })
	allBelow := all(l.distribution, func(r Reference) bool { return r.BMSY < l.point.BMSY/3 })
	if allAbove || allBelow {
		env.Warnf("Every b_msy of the distribution is over 3 times from that of points. Check that they are of one stock, and in t.")
	}
}

// all reports whether a condition is true of every row.
func all[T any](rows []T, isTrue func(T) bool) bool {
	return !slices.ContainsFunc(rows, func(row T) bool { return !isTrue(row) })
}
