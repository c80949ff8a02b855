package efficiency

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	{
		Name: "estimates", Title: "Dredge efficiency", Section: "Surveys", Rank: 88, Table: "estimates",
		Caption: "By type of bottom, with 95% intervals.",
		Columns: listing.Columns("bottom", "Bottom", "q", "Efficiency", "stations", "Stations"),
	},
}
