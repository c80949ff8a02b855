package perrecruit

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	{
		Name: "reference_points", Title: "Per-recruit reference points", Section: "Reference points", Rank: 56, Table: "points", Lead: true,
		Caption: "The equilibrium of one recruit at each reference F.",
		Columns: listing.Columns("point", "Point", "f", "F", "yield", "Yield", "biomass", "Biomass",
			"spr", "Share of unfished spawning", "at_edge", "F is only a lower limit"),
	},
}
