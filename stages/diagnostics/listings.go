package diagnostics

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var rhoListings = []pipeline.Listing{
	{
		Name: "rho", Title: "Mohn's rho", Section: "Diagnostics", Rank: 70, Table: "rho",
		Caption: "Rho is positive if estimates are revised down as years are added. The adjusted value is the last year's estimate over 1 + rho.",
		Columns: listing.Columns("label", "Quantity", "rho", "Rho", "peels", "Peels", "estimate", "Estimate", "adjusted", "Adjusted", "outside", "Outside the 90% interval"),
	},
}
