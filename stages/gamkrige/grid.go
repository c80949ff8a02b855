package gamkrige

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// whole names the whole grid among its subregions.
const whole = "all"

// grid is the cells, checked and indexed. Slices run over the cells.
type grid struct {
	sites     []site
	areas     []float64 // km²
	subregion []int     // a position in subregions
	strata    []string
	tree      *kdtree.Tree

	subregions []string // sorted
}

func newGrid(env *pipeline.Env, cells []Cell, cellArea *float64) (*grid, error) {
	if len(cells) == 0 {
		return nil, finding.NoRows.Invalidf("grid", "The grid has no cells.\nCheck the filter that made it.")
	}
	g := &grid{}
	for _, c := range cells {
		g.sites = append(g.sites, site{kdtree.Point{X: c.X, Y: c.Y}, c.Depth})
		g.strata = append(g.strata, c.Stratum)
	}
	if kdtree.InDegrees(points(g.sites)) {
		return nil, inDegrees("grid")
	}
	g.tree = kdtree.New(points(g.sites))
	if err := distinctCells(cells); err != nil {
		return nil, err
	}
	err := g.setAreas(cells, cellArea)
	if err == nil {
		err = g.checkAreas(env, cellArea != nil)
	}
	return g, errors.Join(err, g.setSubregions(cells))
}

func inDegrees(argument string) error {
	return wrongPositions.Invalidf(argument,
		"Every x and y lies within ±360, as longitudes and latitudes do.\nGive projected metres, such as UTM, for both the segments and the grid.")
}

func distinctCells(cells []Cell) error {
	first := make(map[kdtree.Point]int, len(cells))
	for i, c := range cells {
		p := kdtree.Point{X: c.X, Y: c.Y}
		if j, seen := first[p]; seen {
			return finding.RepeatedRow.Invalidf("grid", "%v has the same position as %v, so its area would count twice.\nRemove one.", c.Place, cells[j].Place)
		}
		first[p] = i
	}
	return nil
}

func (g *grid) setAreas(cells []Cell, cellArea *float64) error {
	for _, c := range cells {
		switch {
		case c.Area != nil && cellArea != nil:
			return finding.ConflictingArguments.Invalidf("cell_area", "%v has an area, and cell_area is set too.\nLeave out cell_area, or the grid's column area.", c.Place)
		case c.Area != nil:
			g.areas = append(g.areas, *c.Area)
		case cellArea != nil:
			g.areas = append(g.areas, *cellArea)
		default:
			return finding.MissingArgument.Invalidf("grid", "%v has no area.\nSet cell_area in km2, or give every cell an area.", c.Place)
		}
	}
	return nil
}

// checkAreas compares the areas with the cells' spacing. Every total is in
// proportion to them, so a wrong unit must be caught. Cells with their own areas
// may be oblong or clipped, and so have a wider tolerance than squares.
func (g *grid) checkAreas(env *pipeline.Env, squares bool) error {
	if len(g.sites) < 4 {
		return nil
	}
	spacing := g.spacing()
	area := stats.Quantiles(g.areas, 0.5)[0]
	square := spacing * spacing / 1e6
	observed := fmt.Sprintf("The cells are %.4g m apart, which makes squares of %.4g km2", spacing, square)
	switch factor := max(area/square, square/area); {
	case squares && factor > 1.1:
		return wrongCellArea.Invalidf("cell_area",
			"%s, but cell_area is %.4g.\nCorrect it, or give the grid a column area if its cells are not square.", observed, area)
	case factor > 50:
		return wrongCellArea.Invalidf("grid", "%s, but their median area is %.4g.\nGive areas in km2 and positions in m.", observed, area)
	case factor > 2.5:
		codes.SuspectUnit.About("area").Flagf(env, "%s, but their median area is %.4g.\nCheck that the areas are in km2.", observed, area)
	}
	return nil
}

// spacing is the median distance from a cell to the next, among a few hundred cells.
func (g *grid) spacing() float64 {
	var gaps []float64
	search := g.tree.NewSearch()
	for i := 0; i < len(g.sites); i += 1 + len(g.sites)/300 {
		pair := search.Nearest(g.sites[i].Point, 2)
		gaps = append(gaps, g.sites[pair[0]].Distance(g.sites[pair[1]].Point))
	}
	return stats.Quantiles(gaps, 0.5)[0]
}

func (g *grid) setSubregions(cells []Cell) error {
	var unnamed []pipeline.Place
	for _, c := range cells {
		if c.Subregion == "" {
			unnamed = append(unnamed, c.Place)
		} else if !slices.Contains(g.subregions, c.Subregion) {
			g.subregions = append(g.subregions, c.Subregion)
		}
	}
	g.subregion = make([]int, len(cells))
	switch {
	case len(unnamed) == len(cells):
		g.subregions = []string{whole}
		return nil
	case len(unnamed) > 0:
		return finding.BadCell.Invalidf("grid", "The subregion is empty in %s: %s.\nName one, or leave those cells out with where_not.",
			words.Count(len(unnamed), "cell"), words.List(unnamed, 3))
	case len(g.subregions) > 1 && slices.Contains(g.subregions, whole):
		return finding.RepeatedName.Invalidf("grid", "A subregion is named %q, which the results use for the whole grid.\nRename that subregion.", whole)
	}
	slices.Sort(g.subregions)
	for i, c := range cells {
		g.subregion[i], _ = slices.BinarySearch(g.subregions, c.Subregion)
	}
	return nil
}

// halfDiagonal is the distance in m from the centre of a square cell, whose area is in km², to its corners.
func halfDiagonal(area float64) float64 { return 1000 * math.Sqrt(area/2) }
