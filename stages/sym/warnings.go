package sym

import "github.com/pecten-engine/pecten/pipeline"

// warnOfUnlikeRegions warns if the total adds biomasses that are defined differently.
func (s *simulation) warnOfUnlikeRegions(env *pipeline.Env) {
	first := s.regions[0]
	minSize := func(r *region) float64 { return max(r.stock.MinimumSize, r.stock.Bins.Edges[0]) }
	for _, r := range s.regions {
		if r.stock.BiomassDate != first.stock.BiomassDate || minSize(r) != minSize(first) {
			env.Warnf("The total adds the biomass of %s, from %g mm at the date %g, to that of %s, from %g mm at %g. Give the fits the same min_size and biomass_timing.",
				r.Name, minSize(r), r.stock.BiomassDate, first.Name, minSize(first), first.stock.BiomassDate)
		}
		if r.stock.Year != first.stock.Year {
			env.Warnf("The fit of %s ends in %d and that of %s in %d, so the total mixes the fisheries of two years.", r.Name, r.stock.Year, first.Name, first.stock.Year)
		}
		if r.stock.Spawning != nil {
			env.Notef("%s: recruitment and B_MSY go by the fit's biomass, and not by its spawners. The stock-recruit curve must be of that biomass.", r.Name)
		}
	}
}
