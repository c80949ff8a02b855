package shapes

import "github.com/pecten-engine/pecten/internal/finding"

// This is the error for any file of polygons.
var (
	unreadable = finding.NewError(finding.Doc{
		Code:    "shapes.unreadable",
		Summary: "Cannot read the polygons",
		Meaning: "A shapefile or a GeoJSON file is damaged or incomplete, or has a feature that is not a closed polygon.",
		Remedy: "Keep the .shp, .dbf and .prj files together. In a GIS program, repair or remove the feature that the message names, " +
			"and export the layer again.",
	})
)
