package stockrecruit

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	{
		Name: "parameters", Title: "Stock-recruit parameters", Section: "Reference points", Rank: 59, Table: "parameters",
		Caption: "s is the most recruits that the curve gives, and γ the biomass that gives half of it (Beverton-Holt) or all of it (Ricker).",
		Columns: listing.Columns("s", "s", "gamma", "γ", "sigma", "SD of the residuals", "autocorrelation", "Their autocorrelation", "pairs", "Years"),
	},
}
