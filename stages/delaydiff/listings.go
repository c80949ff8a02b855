package delaydiff

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	listing.Years("Posterior medians, with the posterior SD as SE, and 95% intervals.",
		"biomass", "Biomass", "recruits", "Recruits", "f", "F", "catch", "Catch"),
	listing.Parameters("Posterior medians, with the posterior SD as SE, and 95% intervals.",
		pipeline.Heading{Column: "parameter", Label: "Parameter"}, pipeline.Heading{Column: "median", Label: "Median", SE: "sd", Low: "low", High: "high"}),
}
