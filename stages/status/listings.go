package status

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	{
		Name: "caveats", Title: "What the probabilities leave out", Section: "Stock status", Rank: 10, Lead: true, Table: "caveats",
		Caption: "The status is less certain than its probabilities say.",
		Columns: listing.Columns("caveat", "Caveat"),
	},
	{
		Name: "by_year", Title: "Status by year", Section: "Stock status", Rank: 13, Table: "years",
		Caption: "Every year against today's reference points.",
		Columns: listing.Columns("year", "Year", "biomass", "Biomass", "b_ratio", "B / B_MSY", "overfished", "Overfished", "p_overfished", "P(overfished)",
			"f", "F", "f_ratio", "F / F_MSY", "overfishing", "Overfishing", "p_overfishing", "P(overfishing)"),
	},
}
