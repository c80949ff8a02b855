package projection

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

// Listings are the tables of a projection's result.
func Listings() []pipeline.Listing {
	return []pipeline.Listing{{
		Name: "options_by_year", Title: "Catch options by year", Section: "Projections", Rank: 64, Table: "years",
		Caption: "Medians over the draws, with 95% intervals. The stock is that at the start of the year.",
		Columns: listing.Columns("option", "Option", "year", "Year", "catch", "Catch", "catch_number", "Catch",
			"biomass", "Biomass", "abundance", "Abundance", "f", "F", "p_short", "P(catch falls short)"),
	}}
}
