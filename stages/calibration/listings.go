package calibration

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	{
		Name: "factor", Title: "Calibration factor", Section: "Surveys", Rank: 78, Table: "overall",
		Caption: "The test's catch over the control's in a typical haul, with its 95% interval.",
		Columns: append([]pipeline.Heading{{Column: "factor", Label: "Factor", Low: "low", High: "high"}},
			listing.Columns("cv", "CV", "observed", "Ratio of the summed catches", "hauls", "Pairs of hauls", "haul_sd", "SD of its log between hauls")...),
	},
	{
		Name: "factor_by_size", Title: "Calibration factor by size", Section: "Surveys", Rank: 79, Table: "by_size",
		Caption: "The factor at each size caught, with its 95% interval.",
		Columns: append([]pipeline.Heading{{Column: "height", Label: "Size"}, {Column: "factor", Label: "Factor", Low: "low", High: "high"}},
			listing.Columns("observed", "Ratio of the summed catches", "number", "Animals measured")...),
	},
}
