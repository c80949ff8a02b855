package selectivity

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	{
		Name: "parameters", Title: "Selectivity parameters", Section: "Selectivity and growth", Rank: 46, Table: "parameters",
		Caption: "L50 is the size of which half are retained, and the range runs from 25% to 75% retention.",
		Columns: listing.Columns("l50", "L50", "selection_range", "Selection range", "split", "Share in the test gear"),
	},
}
