package trackdesign

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	{
		Name: "best_track", Title: "The best track", Section: "Surveys", Rank: 81, Table: "best",
		Caption: "Distances are in the unit of the width. The saving is a share of the variance of evenly spaced long transects.",
		Columns: listing.Columns("transects", "Transects", "upper_transects", "In the upper zone", "short", "Short transects / width",
			"density_ratio", "Density, upper / lower zone", "towed", "Towed", "steamed", "Steamed", "gain", "Variance saved"),
	},
	{
		Name: "waypoints", Title: "Waypoints", Section: "Surveys", Rank: 82, Table: "track",
		Caption: "The start and the end of each transect of the best track, in order.",
		Columns: append(listing.Columns("waypoint", "Waypoint", "transect", "Transect", "towed", "Towed so far"),
			pipeline.Heading{Column: "x", Label: "Easting", Decimals: new(3)}, pipeline.Heading{Column: "y", Label: "Northing", Decimals: new(3)}),
	},
}
