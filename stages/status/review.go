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
	always := func(holds func(Year) bool) bool {
		return !slices.ContainsFunc(years, func(y Year) bool { return !holds(y) })
	}
	last := years[len(years)-1]
	if always(func(y Year) bool { return y.BRatio > 50 }) || always(func(y Year) bool { return y.BRatio < 0.005 }) {
		env.Flagf("Biomass is %.3g times B_MSY in %d, and never near it. Check that both are in t.", last.BRatio, last.Year)
	}
	if last.FMSY > 5 || always(func(y Year) bool { return y.F > 5 }) {
		env.Flagf("F is %g in %d and F_MSY %g. Check that both are rates per year, and not percentages.", last.F, last.Year, last.FMSY)
	}
	if always(func(y Year) bool { return y.BiomassSE != nil && *y.BiomassSE > 0 && *y.BiomassSE < 1e-3*y.Biomass }) {
		env.Warnf("biomass_se is under a thousandth of the biomass, so the probabilities take it as all but exact. Check that it is in t, and not a CV.")
	}
	beyond := func(far func(Reference) bool) bool {
		return !slices.ContainsFunc(l.distribution, func(r Reference) bool { return !far(r) })
	}
	if beyond(func(r Reference) bool { return r.BMSY > 3*l.point.BMSY }) || beyond(func(r Reference) bool { return r.BMSY < l.point.BMSY/3 }) {
		env.Warnf("Every b_msy of the distribution is over 3 times from that of points. Check that they are of one stock, and in t.")
	}
}
