package gamkrige

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// survey is one year's segments, at distinct positions in a fixed order.
type survey struct {
	year       int
	quantities []quantity
	segments   []*segment
}

// segment is a checked [Segment].
type segment struct {
	site
	density, sd [numQuantities]float64
	area        float64   // m²; 1 where the table gives none
	images      float64   // 0 where the table gives none
	sizes       []float64 // per m² by bin, then outside the bins; nil if none were measured
	cell        int       // the position in the grid of the nearest cell
}

func (a *analysis) readSurveys() ([]*survey, error) {
	if len(a.Segments) == 0 {
		return nil, finding.NoRows.Invalidf("segments", "The table of segments has no rows.\nCheck the filter that made it.")
	}
	years := map[int][]Segment{}
	for _, row := range a.Segments {
		year := int(math.Floor(row.Year))
		years[year] = append(years[year], row)
	}
	sizes, err := a.readSizes()
	errs := []error{err}
	if a.givenVariogram(biomass) != nil && !slices.ContainsFunc(a.Segments, hasBiomassDensity) {
		errs = append(errs, finding.ConflictingArguments.Invalidf("variogram", "There is a variogram for biomass, but no segment has a biomass_density.\nAdd that column, or remove the variogram."))
	}
	var surveys []*survey
	for _, year := range slices.Sorted(maps.Keys(years)) {
		s, err := a.readSurvey(year, years[year], sizes)
		surveys = append(surveys, s)
		errs = append(errs, err)
	}
	return surveys, errors.Join(errs...)
}

func (a *analysis) readSurvey(year int, rows []Segment, sizes map[segmentKey][]float64) (*survey, error) {
	s := &survey{year: year, quantities: []quantity{abundance}}
	hasBiomass := slices.ContainsFunc(rows, hasBiomassDensity)
	if hasBiomass {
		s.quantities = append(s.quantities, biomass)
	}
	hasAreas := a.Weights == "area" || slices.ContainsFunc(rows, func(r Segment) bool { return r.Area != nil })
	var places []kdtree.Point
	for _, row := range rows {
		if column := a.missingColumn(row, hasBiomass, hasAreas); column != "" {
			return nil, finding.BadCell.Invalidf("segments", "%v has no %s, which other segments of %d have or weights = %q needs.\nGive it for every segment of the year.",
				row.Place, column, year, a.Weights)
		}
		seg := &segment{
			site:    site{kdtree.Point{X: row.X, Y: row.Y}, row.Depth},
			density: [numQuantities]float64{row.Density, valueOr(row.BiomassDensity, 0)},
			sd:      [numQuantities]float64{valueOr(row.DensitySD, 0), valueOr(row.BiomassSD, 0)},
			area:    valueOr(row.Area, 1), images: float64(valueOr(row.Images, 0)),
			sizes: sizes[segmentKey{year, row.Segment}],
		}
		s.segments = append(s.segments, seg)
		places = append(places, seg.Point)
	}
	if kdtree.InDegrees(places) {
		return nil, inDegrees("segments")
	}
	a.reviewDensities(s)
	if merged := s.mergeDuplicates(); merged > 0 {
		repeatedPosition.InYear(year).Warnf(a.env, "%d has %s at the position of another. The segments at each position are averaged.\nCheck for repeated rows or rounded positions.",
			year, words.Count(merged, "segment"))
	}
	return s, nil
}

func hasBiomassDensity(row Segment) bool { return row.BiomassDensity != nil }

// missingColumn names the first column in which the row lacks a value that is needed, or returns "".
func (a *analysis) missingColumn(row Segment, hasBiomass, hasAreas bool) string {
	spread := a.Weights == "spread"
	switch {
	case hasBiomass && row.BiomassDensity == nil:
		return "biomass_density"
	case hasAreas && row.Area == nil:
		return "area"
	case spread && row.Images == nil:
		return "images"
	case spread && row.DensitySD == nil:
		return "density_sd"
	case spread && hasBiomass && row.BiomassSD == nil:
		return "biomass_density_sd"
	}
	return ""
}

func valueOr[T int | float64](value *T, otherwise T) T {
	if value == nil {
		return otherwise
	}
	return *value
}

// mergeDuplicates sorts the segments and averages those at one position, which
// would make the kriging equations singular. It returns how many fewer there are.
func (s *survey) mergeDuplicates() int {
	slices.SortStableFunc(s.segments, func(a, b *segment) int { return a.compare(b.site) })
	before := len(s.segments)
	kept := s.segments[:1]
	for _, seg := range s.segments[1:] {
		if last := kept[len(kept)-1]; last.Point == seg.Point {
			last.absorb(seg)
		} else {
			kept = append(kept, seg)
		}
	}
	s.segments = kept
	return before - len(kept)
}

// absorb makes the segment the mean of itself and another, weighted by area.
func (s *segment) absorb(o *segment) {
	mean := func(mine, theirs float64) float64 { return (mine*s.area + theirs*o.area) / (s.area + o.area) }
	s.depth = mean(s.depth, o.depth)
	for q := range numQuantities {
		s.density[q] = mean(s.density[q], o.density[q])
		s.sd[q] = mean(s.sd[q], o.sd[q])
	}
	if bins := max(len(s.sizes), len(o.sizes)); bins > 0 {
		mine, theirs := make([]float64, bins), make([]float64, bins)
		copy(mine, s.sizes)
		copy(theirs, o.sizes)
		for i := range mine {
			mine[i] = mean(mine[i], theirs[i])
		}
		s.sizes = mine
	}
	s.area += o.area
	s.images += o.images
}

// reviewDensities looks for densities in another unit.
func (a *analysis) reviewDensities(s *survey) {
	number := stat.Mean(densities(s.segments, abundance), nil)
	weight := stat.Mean(densities(s.segments, biomass), nil)
	if number > 200 {
		codes.SuspectUnit.About(fmt.Sprint("density ", s.year)).Flagf(a.env, "The mean density in %d is %s per m2.\nCheck that it is not per km2, per tow or a count.", s.year, words.Number(number))
	}
	hasBiomass := len(s.quantities) > 1
	if grams := weight / number; hasBiomass && number > 0 && (grams < 0.1 || grams > 2000) {
		codes.SuspectUnit.About(fmt.Sprint("biomass_density ", s.year)).Warnf(a.env, "The densities of %d imply a mean meat weight of %s g.\n"+
			"Check that biomass_density is in g/m2 and density per m2.", s.year, words.Number(grams))
	}
}
