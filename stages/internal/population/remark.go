package population

import (
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Remark tells the user how F is divided among a biology's fleets, and which
// assumptions of the fit the biology leaves out. Each message starts with the prefix,
// which is empty or names a region, as in "MA: ".
func Remark(env *pipeline.Env, prefix string, b *stock.Biology, cullSize float64) {
	region := strings.TrimSuffix(prefix, ": ")
	if len(b.Caveats) > 0 {
		lastYearOnly.About(region).Warnf(env, "%s%s\nCheck that this suits the future, or use a fit with constant natural mortality.", prefix, strings.Join(b.Caveats, " "))
	}
	if doubt := OddSize("cull_size", cullSize, b.Bins); doubt != "" {
		codes.SuspectUnit.About(words.Join(" ", region, "cull_size")).Warnf(env, "%s%s", prefix, doubt)
	}
	culls := cullSize > b.Bins.Edges[0]
	for _, f := range b.Fleets {
		subject := words.Join(" ", region, f.Name)
		if f.Bycatch && f.F == 0 {
			noBycatch.About(subject).Warnf(env, "%sThe bycatch fleet %q had no catch in %d, the fit's last year, so it takes nothing here.\n"+
				"If it still fishes, give the fit a provisional catch for that year.", prefix, f.Name, b.Year)
			continue
		}
		if f.Bycatch {
			env.Notef("%sThe bycatch fleet %q stays at F = %.3g, as in %d.", prefix, f.Name, f.F, b.Year)
			continue
		}
		if f.F != 1 {
			env.Notef("%sThe fleet %q has %.3g%% of F, as at the end of the fit.", prefix, f.Name, 100*f.F)
		}
		if f.DiscardShare >= 0.01 && !culls {
			discardsAsLanded.About(subject).Warnf(env, "%sDead discards were %.2g%% of the catch of %q in %d, but here all of that catch counts as landed.\n"+
				"Set cull_size, or give the fit a retention block.", prefix, 100*f.DiscardShare, f.Name, b.Year)
		}
		if f.Retention != nil && culls {
			discardedTwice.About(subject).Warnf(env, "%sThe fit has a retention curve for %q, and cull_size discards more on top of it.\n"+
				"Remove cull_size to keep the fit's discards.", prefix, f.Name)
		}
	}
}
