package growthfit

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	{
		Name: "parameters", Title: "Growth parameters", Section: "Selectivity and growth", Rank: 47, Table: "curve",
		Caption: "The mean curve, and the spread of its parameters among shells.",
		Columns: listing.Columns(
			"linf", "L∞",
			"k", "K",
			"linf_sd", "SD of L∞",
			"k_sd", "SD of K",
			"shells", "Shells",
		),
	},
}
