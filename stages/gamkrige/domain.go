package gamkrige

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// domain is what one model covers in one year: a subregion, or all of them.
type domain struct {
	Where
	segments []*segment // those in it or in its buffer
	depths   interval   // the range of the segments' depths
	parts    []*part
}

// part is one subregion of a domain. Slices run over its cells.
type part struct {
	Where
	subregion int        // its position in the grid's subregions
	inside    []*segment // the segments within its cells, without those in the buffer
	area      float64    // km²

	cells   []int // positions in the grid
	sites   []site
	areas   []float64 // km² as counted: zero where outside_depths says so
	outside []bool    // whether the cell is beyond the domain's depths
	far     []bool    // whether the cell is beyond the cutoff from all the domain's segments
}

func (w Where) label() string {
	if w.Subregion == whole {
		return fmt.Sprint(w.Year)
	}
	return fmt.Sprintf("%d %s", w.Year, w.Subregion)
}

// minSegments is the smallest number of segments from which a model gives an estimate.
const minSegments = 10

// divide gives each model its segments and cells.
func (a *analysis) divide(s *survey) ([]*domain, error) {
	g := a.grid
	parts := make([]*part, len(g.subregions))
	domainOf := make([]*domain, len(g.subregions))
	for i, name := range g.subregions {
		parts[i] = &part{Where: Where{s.year, name}, subregion: i}
		switch {
		case !a.Pooled:
			domainOf[i] = &domain{Where: parts[i].Where}
		case i == 0:
			domainOf[i] = &domain{Where: Where{s.year, whole}}
		default:
			domainOf[i] = domainOf[0]
		}
		domainOf[i].parts = append(domainOf[i].parts, parts[i])
	}
	for cell, i := range g.subregion {
		parts[i].cells = append(parts[i].cells, cell)
	}

	unused := a.placeSegments(s, parts, domainOf)
	if unused == len(s.segments) {
		return nil, wrongPositions.Invalidf("segments",
			"No segment of %d lies on the grid. The first is at (%.0f, %.0f), and the first cell is at (%.0f, %.0f).\nUse the same region and projection for both.",
			s.year, s.segments[0].X, s.segments[0].Y, g.sites[0].X, g.sites[0].Y)
	}
	if unused > 0 {
		finding.UnusedRows.About(fmt.Sprint("segments ", s.year)).Warnf(a.env, "%d has %s of %d more than the buffer (%g m) outside the grid. They are left out.\n"+
			"Check their positions. To use them, extend the grid or raise buffer.", s.year, words.Count(unused, "segment"), len(s.segments), a.Buffer)
	}
	a.compareDepths(s.year, parts)
	domains := slices.Compact(domainOf)
	var errs []error
	for _, d := range domains {
		if len(d.segments) < minSegments {
			errs = append(errs, codes.TooFew.Invalidf("grid", "%s has %s, but a model needs %d.\nLeave its cells out, raise buffer, or set pooled = true.",
				d.label(), words.Count(len(d.segments), "segment"), minSegments))
			continue
		}
		a.describeCells(d)
	}
	return domains, errors.Join(errs...)
}

// placeSegments adds each segment to the subregion that contains it, and to each domain
// within the buffer. It returns how many segments join no domain. A cell is taken
// to extend as far as its corners in every direction.
func (a *analysis) placeSegments(s *survey, parts []*part, domainOf []*domain) (unused int) {
	g := a.grid
	search := g.tree.NewSearch()
	radius := a.Buffer + halfDiagonal(slices.Max(g.areas))
	severalDomains := domainOf[0] != domainOf[len(domainOf)-1]
	for _, seg := range s.segments {
		seg.cell = search.Nearest(seg.Point, 1)[0]
		// distanceTo is measured from the cell's edge, and is negative inside it.
		distanceTo := func(cell int) float64 { return seg.Distance(g.sites[cell].Point) - halfDiagonal(g.areas[cell]) }
		if r := parts[g.subregion[seg.cell]]; distanceTo(seg.cell) <= 0 {
			r.inside = append(r.inside, seg)
		}
		// With only one domain, no search is needed if the nearest cell is close enough.
		near := []int{seg.cell}
		if severalDomains || distanceTo(seg.cell) > a.Buffer {
			near = search.Within(seg.Point, radius)
		}
		used := false
		for _, cell := range near {
			d := domainOf[g.subregion[cell]]
			alreadyAdded := len(d.segments) > 0 && d.segments[len(d.segments)-1] == seg
			if !alreadyAdded && distanceTo(cell) <= a.Buffer {
				d.segments = append(d.segments, seg)
				used = true
			}
		}
		if !used {
			unused++
		}
	}
	return unused
}

// compareDepths flags segments and cells whose depths disagree at the same place. That
// matters because the trend is fitted at the segments' depths and predicted at the cells'.
func (a *analysis) compareDepths(year int, parts []*part) {
	var ratios []float64
	for _, r := range parts {
		for _, s := range r.inside {
			ratios = append(ratios, s.depth/a.grid.sites[s.cell].depth)
		}
	}
	if len(ratios) == 0 {
		return
	}
	if ratio := stats.Quantiles(ratios, 0.5)[0]; max(ratio, 1/ratio) > 1.25 {
		codes.SuspectUnit.About(fmt.Sprint("depth ", year)).Flagf(a.env, "%d: the segments are typically %.2g times as deep as the cells that they lie in.\n"+
			"Check that both tables have depths in m, and the same projection.", year, ratio)
	}
}

// describeCells fills in each part's sites and areas, and marks the cells that lie beyond the segments.
func (a *analysis) describeCells(d *domain) {
	sites := sitesOf(d.segments)
	d.depths = depthRange(sites)
	search := kdtree.New(points(sites)).NewSearch()
	for _, r := range d.parts {
		r.sites = pick(a.grid.sites, r.cells)
		r.areas = pick(a.grid.areas, r.cells)
		r.area = floats.Sum(r.areas)
		r.outside = make([]bool, len(r.cells))
		r.far = make([]bool, len(r.cells))
		for i, s := range r.sites {
			r.outside[i] = d.depths.clamp(s.depth) != s.depth
			r.far[i] = !search.Any(s.Point, a.Cutoff)
			if r.outside[i] && a.OutsideDepths == "zero" {
				r.areas[i] = 0
			}
		}
	}
}

func sitesOf(segments []*segment) []site {
	sites := make([]site, len(segments))
	for i, s := range segments {
		sites[i] = s.site
	}
	return sites
}

func densities(segments []*segment, q quantity) []float64 {
	values := make([]float64, len(segments))
	for i, s := range segments {
		values[i] = s.density[q]
	}
	return values
}
