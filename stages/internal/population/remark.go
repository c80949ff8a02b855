package population

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Remark tells the user how F is divided among a biology's fleets, and which
// assumptions of the fit the biology leaves out. Each message starts with the prefix.
func Remark(env *pipeline.Env, prefix string, b *stock.Biology, cullSize float64) {
	for _, caveat := range b.Caveats {
		env.Warnf("%s%s", prefix, caveat)
	}
	if doubt := OddSize("cull_size", cullSize, b.Bins); doubt != "" {
		env.Warnf("%s%s", prefix, doubt)
	}
	culls := cullSize > b.Bins.Edges[0]
	for _, f := range b.Fleets {
		if f.Bycatch {
			env.Notef("%sThe bycatch fleet %q stays at F = %.3g, as in %d.", prefix, f.Name, f.F, b.Year)
			continue
		}
		if f.F != 1 {
			env.Notef("%sThe fleet %q has %.3g%% of F, as at the end of the fit.", prefix, f.Name, 100*f.F)
		}
		if f.DiscardShare >= 0.01 && !culls {
			env.Warnf("%sDead discards were %.2g%% of the catch of %q in %d, but here all of that catch counts as landed. Set cull_size, or give the fit a retention block.", prefix, 100*f.DiscardShare, f.Name, b.Year)
		}
		if f.Retention != nil && culls {
			env.Warnf("%sThe fit has a retention curve for %q, and cull_size discards more on top of it. Leave cull_size out to keep the fit's discards.", prefix, f.Name)
		}
	}
}
