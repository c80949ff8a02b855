package geopackage

import "github.com/pecten-engine/pecten/internal/finding"

var (
	leftOut = finding.NewWarning(finding.Doc{
		Code:    "geopackage.column-left-out",
		Summary: "Binary column was left out",
		Subject: "the column",
		Meaning: "The column contains binary data (a BLOB), such as a photograph. A table can contain only numbers, text and truth values.",
		Remedy:  "If you need the column, convert it to numbers or text in a GIS program. Otherwise accept this warning.",
	})
	walFile = finding.NewWarning(finding.Doc{
		Code:    "geopackage.wal-mode",
		Summary: "GeoPackage may lack its latest changes",
		Meaning: "In WAL mode, a program such as QGIS keeps changes in a second file, whose name ends in -wal, until it closes the " +
			"GeoPackage. No such changes were found. But a copy that was made while the GeoPackage was open lacks them, and Pecten cannot tell.",
		Remedy: "Close the original in every program, and copy it again. If it is complete, accept this warning, or end WAL mode with " +
			"`sqlite3 strata.gpkg \"PRAGMA journal_mode=DELETE\"`.",
	})
	unsaved = finding.NewError(finding.Doc{
		Code:    "geopackage.unsaved-changes",
		Summary: "GeoPackage is open or was not closed",
		Meaning: "A file whose name ends in -wal or -journal is beside the GeoPackage. Without it, the GeoPackage may be out of date or " +
			"half written.",
		Remedy: "Close every program that uses the GeoPackage. If the second file remains, open and close the GeoPackage in QGIS. Do " +
			"not delete the second file, because its changes would be lost.",
	})
	unreadable = finding.NewError(finding.Doc{
		Code:    "geopackage.unreadable",
		Summary: "Cannot read the GeoPackage",
		Meaning: "The file is damaged or incomplete, or its tables do not agree with each other.",
		Remedy:  "Copy or download the file again, or export the layer again from a GIS program.",
	})
	noLayer = finding.NewError(finding.Doc{
		Code:    "geopackage.no-layer",
		Summary: "GeoPackage has no table",
		Meaning: "The file is empty, or has only rasters or map tiles. Pecten reads layers of features and tables of attributes.",
		Remedy:  "In a GIS program, convert the raster to points or polygons, or sample it at your stations.",
	})
	computedLayer = finding.NewError(finding.Doc{
		Code:    "geopackage.computed-layer",
		Summary: "Layer is computed by SQL",
		Meaning: "The layer is a view or a virtual table, or has a column that is computed when it is read. Pecten does not run SQL " +
			"from a file, because that could take any amount of time or memory.",
		Remedy: "Export the layer to a new GeoPackage, which stores its values: `ogr2ogr new.gpkg old.gpkg LAYER`.",
	})
	geometryType = finding.NewError(finding.Doc{
		Code:    "geopackage.geometry-type",
		Summary: "Type of geometry cannot be read",
		Meaning: "Pecten reads points, polygons and multipolygons. It does not read curves, lines, multipoints or collections.",
		Remedy: "Convert curved polygons with `ogr2ogr -nlt CONVERT_TO_LINEAR new.gpkg old.gpkg`. Convert other types in a GIS program. " +
			"If you need only the attributes, export them as CSV.",
	})
)
