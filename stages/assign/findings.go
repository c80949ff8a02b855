package assign

import "github.com/pecten-engine/pecten/internal/finding"

// Warnings.
var (
	pointsOutside = finding.NewWarning(finding.Doc{
		Code:    "assign.points-outside",
		Summary: "Points are in no polygon",
		Meaning: "Some points lie outside every polygon, so their label is empty. A survey stage leaves such tows out of its " +
			"estimates.",
		Remedy: "Look at the result \"doubtful\" and its map. Correct any wrong positions. If the points are really outside the " +
			"strata, accept the finding.",
	})
	polygonsOverlap = finding.NewWarning(finding.Doc{
		Code:    "assign.overlap",
		Summary: "Polygons overlap",
		Subject: "points, or area",
		Meaning: "Two polygons with different labels cover the same ground. That ground, and the points on it, are given to the " +
			"polygon that is listed first.",
		Remedy: "Correct the polygons, or sort them so that the right one comes first. A very small area usually comes from " +
			"boundaries that were drawn twice.",
	})
	emptyPolygon = finding.NewWarning(finding.Doc{
		Code:    "assign.empty-polygon",
		Summary: "Polygon has no area of its own",
		Subject: "the label",
		Meaning: "A polygon is completely covered by polygons that are listed before it, or has no area. It has no row in the result " +
			"\"strata\".",
		Remedy: "List it before the polygons that cover it, or remove it with filter.",
	})
	unclearProjection = finding.NewWarning(finding.Doc{
		Code:    "assign.unclear-projection",
		Summary: "Projection is not fully known",
		Subject: "polygons, or closures",
		Meaning: "The crs does not give the parameters of its projection. Pecten cannot correct the areas for its distortion, or " +
			"check that the polygons and the closures use the same projection.",
		Remedy: "Save the polygons and the closures in longitude and latitude, or in one UTM zone.",
	})
)

// Errors.
var (
	mixedSystems = finding.NewError(finding.Doc{
		Code:    "assign.mixed-coordinates",
		Summary: "Coordinate systems differ",
		Meaning: "The points, the polygons and the closures are not all in the same coordinate system, or their numbers do not fit " +
			"the system that is stated. Pecten does not reproject.",
		Remedy: "Give them all in longitude and latitude, or all in one projection in metres. Set coordinates to \"degrees\" or " +
			"\"metres\" to match.",
	})
	unusableSystem = finding.NewError(finding.Doc{
		Code:    "assign.unusable-crs",
		Summary: "Unusable coordinate system",
		Meaning: "The crs of the polygons is missing or unknown, or areas cannot be measured correctly in it. docs/methods/assign.md " +
			"lists the systems that can be used.",
		Remedy: "Save the polygons in longitude and latitude, or in their UTM zone. If they already are, state it with " +
			"with_column(polygons, \"crs\", \"degrees\") or \"metres\".",
	})
	badPolygon = finding.NewError(finding.Doc{
		Code:    "assign.bad-polygon",
		Summary: "Bad polygon",
		Meaning: "A geometry is not a valid polygon, or it has a side more than 180 degrees long, which usually means that it crosses " +
			"the date line.",
		Remedy: "Repair the polygon in a GIS. Split one that crosses the date line, or use longitudes from 0 to 360 for all the " +
			"points and polygons.",
	})
	unassignedPoints = finding.NewError(finding.Doc{
		Code:    "assign.unassigned-points",
		Summary: "Points cannot be assigned",
		Meaning: "Every point is outside the polygons, or some are outside with outside = \"error\", or some are in two polygons with " +
			"overlap = \"error\".",
		Remedy: "Check for swapped columns, a western longitude without its minus sign, and polygons that overlap. If the data are " +
			"right, set outside = \"keep\" or overlap = \"first\".",
	})
)
