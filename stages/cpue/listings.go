package cpue

import (
	"github.com/pecten-engine/pecten/pipeline"
)

var listings = []pipeline.Listing{
	{
		Name: "by_period", Title: "Standardised catch rates", Section: "Catch and biology", Rank: 92, Table: "index",
		Caption: "The mean catch rate under the standard conditions, with its 95% interval, and the catch over the effort.",
		Columns: []pipeline.Heading{
			{Column: "period", Label: "Period"},
			{Column: "rate", Label: "Standardised", Low: "low", High: "high"},
			{Column: "nominal", Label: "Nominal"},
		},
	},
}
