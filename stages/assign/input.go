package assign

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/pecten-engine/pecten/internal/files/shapes"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

func (a *Args) readChart(env *pipeline.Env) (*chart, error) {
	c := &chart{degrees: a.Coordinates == shapes.Degrees}
	crs, err := a.addLayer(c, a.Polygons, a.Label)
	if err != nil {
		return nil, pipeline.At("polygons", err)
	}
	if err := c.project(env, crs); err != nil {
		return nil, pipeline.At("polygons", err)
	}
	c.strata = len(c.labels)
	if a.Closures == nil {
		return c, nil
	}
	closureCRS, err := a.addLayer(c, a.Closures, a.ClosureLabel)
	if err != nil {
		return nil, pipeline.At("closures", err)
	}
	if c.degrees {
		return c, nil
	}
	return c, checkAlike(env, crs, closureCRS)
}

// addLayer adds a table's polygons, and returns their coordinate system.
// Without a column of labels they are all one closure.
func (a *Args) addLayer(c *chart, table *pipeline.Table, labelColumn string) (crs string, err error) {
	rows, err := schema.Rows[struct {
		Geometry string `col:"geometry"`
		CRS      string `col:"crs,optional"`
		Place    pipeline.Place
	}](table)
	if err != nil {
		return "", err
	}
	if len(rows) == 0 {
		return "", finding.NoRows.Invalidf("", "The table of polygons has no rows.\nCheck its filter.")
	}
	labels := slices.Repeat([]string{"closed"}, len(rows))
	isStrata := c.strata == 0 // the strata are the first layer
	if labelColumn != "" || isStrata {
		if labels, err = schema.Labels(table, labelColumn); err != nil {
			return "", err
		}
	}
	zones := map[string]int{}
	for i, row := range rows {
		outline, err := shapes.Parse(row.Geometry)
		if err != nil {
			return "", badPolygon.Invalidf("", "%v: the geometry %v.\nRepair it, or leave the row out with filter.", row.Place, err)
		}
		if !c.degrees && row.CRS != rows[0].CRS {
			return "", mixedSystems.Invalidf("", "%v has a different crs from %v.\nSave all the polygons in one projection.", row.Place, rows[0].Place)
		}
		if i == 0 || row.CRS != rows[i-1].CRS {
			err = a.checkSystem(row.CRS, row.Place)
		}
		if err := cmp.Or(err, a.checkOutline(outline, row.Place)); err != nil {
			return "", err
		}
		if _, ok := zones[labels[i]]; !ok {
			zones[labels[i]] = len(c.labels)
			c.labels = append(c.labels, labels[i])
		}
		for _, polygon := range outline {
			c.add(polygon, zones[labels[i]])
		}
	}
	return rows[0].CRS, nil
}

func (a *Args) checkSystem(crs string, place pipeline.Place) error {
	system, err := shapes.ParseSystem(crs)
	if err != nil {
		return unusableSystem.Invalidf("", "%v: the coordinate system %v.\n"+
			"Save the polygons in longitude and latitude or in UTM. If they already are, state it: with_column(polygons, \"crs\", \"degrees\"), or \"metres\".", place, err)
	}
	if system.Units != a.Coordinates {
		return mixedSystems.Invalidf("", "%v is in %s, but coordinates = %q.\nGive the points and polygons in one system, and set coordinates to it.", place, system.Units, a.Coordinates)
	}
	return nil
}

// couldBeDegrees allows longitudes from 0 to 360 as well.
func couldBeDegrees(b orb.Bound) bool {
	return b.Min[0] >= -180 && b.Max[0] <= 360 && b.Min[1] >= -90 && b.Max[1] <= 90
}

func (a *Args) checkOutline(outline orb.MultiPolygon, place pipeline.Place) error {
	degrees := a.Coordinates == shapes.Degrees
	bound := outline.Bound()
	if couldBeDegrees(bound) != degrees {
		return mixedSystems.Invalidf("", "%v should be in %s, but runs from %v to %v.\nCorrect its crs.", place, a.Coordinates, bound.Min, bound.Max)
	}
	for _, polygon := range outline {
		for i, p := range polygon[0][1:] {
			if degrees && math.Abs(p[0]-polygon[0][i][0]) > 180 {
				return badPolygon.Invalidf("", "%v has a side over 180 degrees long, so it probably crosses the date line.\nSplit it there, or use longitudes from 0 to 360 throughout.", place)
			}
		}
	}
	return nil
}

func (a *Args) readPoints() ([]point, error) {
	if a.Points == nil {
		return nil, nil
	}
	if a.Points.Column(a.Column) != nil {
		return nil, finding.RepeatedName.Invalidf("column", "The points already have a column %q.\nRename it, or set column to another name.", a.Column)
	}
	degrees := a.Coordinates == shapes.Degrees
	xName, yName, unit := "x", "y", "m"
	if degrees {
		xName, yName, unit = "lon", "lat", ""
	}
	xs, xErr := schema.Numbers(a.Points, cmp.Or(a.X, xName), unit)
	ys, yErr := schema.Numbers(a.Points, cmp.Or(a.Y, yName), unit)
	if err := errors.Join(xErr, yErr); err != nil {
		return nil, err
	}
	points := make([]point, len(xs))
	likeDegrees := 0 // the number of points that could be a longitude and a latitude
	for i := range points {
		points[i] = point{x: xs[i], y: ys[i], in: piece{none, none}}
		if couldBeDegrees(orb.Point{xs[i], ys[i]}.Bound()) {
			likeDegrees++
		} else if degrees {
			return nil, mixedSystems.Invalidf("", "%v is at %g, %g, which is not a longitude and latitude, but the polygons are in degrees.\nGive the points in degrees, and name their columns in x and y.",
				a.Points.Place(i), xs[i], ys[i])
		}
	}
	// A local grid may have a point at its origin, but not all its points.
	if !degrees && likeDegrees > 0 && likeDegrees == len(points) {
		return nil, mixedSystems.Invalidf("", "The points, such as %g, %g, look like longitude and latitude, but the polygons are in metres.\nGive the points and polygons in one system.", xs[0], ys[0])
	}
	return points, nil
}
