package sym

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// warnOfUnlikeRegions warns if the total adds biomasses that are defined differently.
func (s *simulation) warnOfUnlikeRegions(env *pipeline.Env) {
	first := s.regions[0]
	minSize := func(r *region) float64 { return max(r.stock.MinimumSize, r.stock.Bins.Edges[0]) }
	for _, r := range s.regions {
		if r.stock.BiomassDate != first.stock.BiomassDate || minSize(r) != minSize(first) {
			codes.NotComparable.About(r.Name+" biomass").Warnf(env, "The total adds the biomass of %s, from %g mm at the date %g, to that of %s, from %g mm at %g.\n"+
				"Give the fits the same min_size and biomass_timing.",
				r.Name, minSize(r), r.stock.BiomassDate, first.Name, minSize(first), first.stock.BiomassDate)
		}
		if r.stock.Year != first.stock.Year {
			codes.NotComparable.About(r.Name+" last year").Warnf(env, "The fit of %s ends in %d and that of %s in %d, so the total mixes the fisheries of two years.\n"+
				"End the fits in the same year.", r.Name, r.stock.Year, first.Name, first.stock.Year)
		}
		if r.stock.Spawning != nil {
			env.Notef("%s: recruitment and B_MSY go by the fit's biomass, and not by its spawners. The stock-recruit curve must be of that biomass.", r.Name)
		}
	}
}
