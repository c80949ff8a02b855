// Package assign puts tows or grid cells in polygons, splits strata by closed
// areas, and measures the pieces.
package assign

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Kind is the assign stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "assign",
	Doc: "Puts tows or grid cells in strata or management areas, and gives their areas. " +
		"With closures, each stratum is split into its open and closed parts. Points in no polygon, or in two, are reported.",
	Figures: []pipeline.Figure{{
		Name: "doubtful", Title: "Points in no polygon or in two", Section: "Surveys", Rank: 88, Map: true,
		Caption: "Positions of the points that lie outside every polygon, or in more than one.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Points, Table: "doubtful", X: "x", Y: "y", Group: "problem"}},
	}},
}, run)

// Args are the arguments of an assign stage.
type Args struct {
	Points      *pipeline.Table `arg:"points,optional" doc:"Tows or grid cells. Leave out for the areas alone."`
	Coordinates string          `arg:"coordinates" default:"degrees" oneof:"degrees,metres" doc:"Whether positions are longitude and latitude, or projected metres. Points and polygons must agree."`
	X           string          `arg:"x,optional" doc:"Column of points with the longitude (east positive) or easting; lon or x by default."`
	Y           string          `arg:"y,optional" doc:"Column of points with the latitude or northing; lat or y by default."`
	Column      string          `arg:"column" default:"stratum" doc:"Name of the column added to the points."`

	Polygons     *pipeline.Table `arg:"polygons" doc:"Strata or areas, with the columns geometry and crs, as read from GeoJSON, a shapefile, a GeoPackage or an sf object."`
	Label        string          `arg:"label" doc:"Column of polygons with their labels. Rows with one label are one stratum."`
	Closures     *pipeline.Table `arg:"closures,optional" doc:"Polygons that split the strata. A part's label is its stratum's followed by c (closed) or o (open)."`
	ClosureLabel string          `arg:"closure_label,optional" doc:"Column of closures with their names, to keep them apart. Labels then end in _NAME or _open."`

	Outside string `arg:"outside" default:"keep" oneof:"keep,error" doc:"A point in no polygon is kept with an empty label, or is an error."`
	Overlap string `arg:"overlap" default:"error" oneof:"error,first" doc:"A point in two strata, or two named closures, is an error, or goes to the one listed first."`
}

// Result holds the tables of an assign stage.
type Result struct {
	Points   *pipeline.Table `out:"points" doc:"The points with all their columns, and one more with the label."`
	Strata   []Stratum       `out:"strata" doc:"Each stratum, or each part of one, with its area."`
	Doubtful []Doubtful      `out:"doubtful" doc:"The points in no polygon, or in several."`
}

// Stratum is a stratum, or its part in or out of a closure.
type Stratum struct {
	Stratum string  `col:"stratum" doc:"The label that its points get."`
	Parent  string  `col:"parent" doc:"Label of the polygon before it was split."`
	Closure *string `col:"closure" doc:"Name of the closure, or closed, or open; null without closures."`
	AreaNm2 float64 `col:"area_nm2" unit:"nm2" doc:"Area."`
	AreaKm2 float64 `col:"area_km2" unit:"km2" doc:"Area."`
	Points  int     `col:"points" doc:"Number of points in it."`
}

// Doubtful is a point without exactly one polygon.
type Doubtful struct {
	Row     int     `col:"row" doc:"Row of the points, from 1."`
	X       float64 `col:"x" doc:"Longitude or easting."`
	Y       float64 `col:"y" doc:"Latitude or northing."`
	Problem string  `col:"problem" doc:"outside or overlap."`
	Labels  *string `col:"labels" doc:"The polygons that overlap there."`
}

// Check reports arguments that do not go together.
func (a *Args) Check() error {
	if a.ClosureLabel != "" && a.Closures == nil {
		return finding.MissingArgument.Invalidf("closure_label", "closure_label is set, but there are no closures.\nGive closures, or remove closure_label.")
	}
	if a.Column == "" || a.Column != pipeline.ColumnName(a.Column) {
		return finding.OutOfRange.Invalidf("column", "%q cannot be the name of a column.\nWrite it in lower case, with underscores.", a.Column)
	}
	return nil
}

func run(env *pipeline.Env, a Args) (Result, error) {
	c, err := a.readChart(env)
	if err != nil {
		return Result{}, err
	}
	points, err := a.readPoints()
	if err != nil {
		return Result{}, pipeline.At("points", err)
	}
	found, err := c.sweep(env.Context(), points)
	if err != nil {
		return Result{}, err
	}
	var r Result
	if r.Doubtful, err = a.review(env, c, points); err != nil {
		return Result{}, err
	}
	r.Strata, err = a.strata(env, c, found, points)
	if err != nil || a.Points == nil {
		return r, err
	}
	r.Points, err = a.labelledPoints(c, points)
	return r, err
}

// labelledPoints is the table of points with one more column for their labels.
func (a *Args) labelledPoints(c *chart, points []point) (*pipeline.Table, error) {
	labels, null := make([]string, len(points)), make([]bool, len(points))
	for i, p := range points {
		if p.in.stratum == none {
			null[i] = true
		} else {
			labels[i] = a.name(c, p.in)
		}
	}
	column := pipeline.TextColumn(a.Column, labels, null).Described("", "The polygon that holds the point.")
	return pipeline.NewTable(append(a.Points.Columns(), column)...)
}

// name is the label of a piece.
func (a *Args) name(c *chart, p piece) string {
	switch {
	case a.Closures == nil:
		return c.labels[p.stratum]
	case a.ClosureLabel == "":
		return c.labels[p.stratum] + c.closure(p)[:1] // c for closed, or o for open
	}
	return c.labels[p.stratum] + "_" + c.closure(p)
}

// review lists the points in no polygon or in several, and applies the policies.
func (a *Args) review(env *pipeline.Env, c *chart, points []point) ([]Doubtful, error) {
	var rows []Doubtful
	var outside, overlapping []int
	for i, p := range points {
		row := Doubtful{Row: i + 1, X: p.x, Y: p.y}
		switch {
		case p.in.stratum == none:
			row.Problem = "outside"
			outside = append(outside, i)
		case p.overlapping != nil:
			row.Problem = "overlap"
			row.Labels = new(strings.Join(p.overlapping, ", "))
			overlapping = append(overlapping, i)
		default:
			continue
		}
		rows = append(rows, row)
	}
	switch {
	case len(outside) > 0 && len(outside) == len(points):
		return nil, unassignedPoints.Invalidf("points", "No point is in a polygon. The first is at %g, %g, and the polygons run from %v to %v.\n"+
			"Check for swapped columns, a western longitude without its minus sign, or another projection.",
			points[0].x, points[0].y, c.bound.Min, c.bound.Max)
	case len(outside) > 0 && a.Outside == "error":
		return nil, unassignedPoints.Invalidf("outside", "No polygon contains %s of %d. The first is at %v.\nCorrect the positions, or set outside = \"keep\".",
			words.Count(len(outside), "point"), len(points), a.Points.Place(outside[0]))
	case len(overlapping) > 0 && a.Overlap == "error":
		return nil, unassignedPoints.Invalidf("overlap", "Several polygons contain %s of %d. The first, at %v, is in %s.\nCorrect the polygons, or set overlap = \"first\".",
			words.Count(len(overlapping), "point"), len(points), a.Points.Place(overlapping[0]), words.List(points[overlapping[0]].overlapping, 5))
	}
	if len(outside) > 0 {
		pointsOutside.Warnf(env, "No polygon contains %s of %d. Such points have no label.\nCheck their positions in the result \"doubtful\".", words.Count(len(outside), "point"), len(points))
	}
	if len(overlapping) > 0 {
		polygonsOverlap.About("points").Warnf(env, "Several polygons contain %s of %d. Such points are given to the polygon listed first.\nCheck them in the result \"doubtful\".",
			words.Count(len(overlapping), "point"), len(points))
	}
	return rows, nil
}

const (
	m2PerNm2 = 1852 * 1852
	sliver   = 1.0 // m2; a smaller piece comes from rounding along a shared boundary
)

// strata returns a row for each piece, with its area and its number of points.
func (a *Args) strata(env *pipeline.Env, c *chart, found *areas, points []point) ([]Stratum, error) {
	counts := map[piece]int{}
	for _, p := range points {
		if p.in.stratum != none {
			counts[p.in]++
			found.pieces[p.in] += 0 // a point on a boundary may be in a piece of no area
		}
	}
	var rows []Stratum
	named := map[string]bool{}
	hasArea := make([]bool, c.strata)
	anyClosed := false
	byZones := func(p, q piece) int { return cmp.Or(p.stratum-q.stratum, p.closure-q.closure) }
	for _, p := range slices.SortedFunc(maps.Keys(found.pieces), byZones) {
		m2 := found.pieces[p]
		if m2 < sliver && counts[p] == 0 {
			continue
		}
		row := Stratum{Stratum: a.name(c, p), Parent: c.labels[p.stratum], AreaNm2: m2 / m2PerNm2, AreaKm2: m2 / 1e6, Points: counts[p]}
		if a.Closures != nil {
			row.Closure = new(c.closure(p))
		}
		if named[row.Stratum] {
			return nil, finding.RepeatedName.Invalidf("closure_label", "Two parts of the strata would have the label %q.\nRename the closure.", row.Stratum)
		}
		rows = append(rows, row)
		named[row.Stratum] = true
		hasArea[p.stratum] = true
		if p.closure != none {
			anyClosed = true
		}
	}
	for i, ok := range hasArea {
		if !ok {
			emptyPolygon.About(c.labels[i]).Warnf(env, "Polygon %s has no area of its own, and is not among the strata.\nList it before the polygons that cover it, or remove it.", c.labels[i])
		}
	}
	if found.overlap >= sliver {
		polygonsOverlap.About("area").Warnf(env, "Polygons overlap on %.4g km2, which is counted for the one listed first.\nCorrect the polygons, or check their order.", found.overlap/1e6)
	}
	if a.Closures != nil && !anyClosed {
		finding.UnusedArgument.About("closures").Warnf(env, "No closure overlaps any stratum.\nCheck that the two tables cover the same ground.")
	}
	slices.SortFunc(rows, func(a, b Stratum) int { return cmp.Compare(a.Stratum, b.Stratum) })
	return rows, nil
}
