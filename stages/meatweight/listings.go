package meatweight

import (
	"github.com/pecten-engine/pecten/pipeline"
)

var listings = []pipeline.Listing{
	{
		Name: "parameters", Title: "Meat-weight coefficients", Section: "Catch and biology", Rank: 92, Table: "coefficients",
		Caption: "The fixed effects of the chosen model, on the log scale.",
		Columns: []pipeline.Heading{
			{Column: "term", Label: "Term"},
			{Column: "estimate", Label: "Estimate", SE: "se"},
		},
	},
}
