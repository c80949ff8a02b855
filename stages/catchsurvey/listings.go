package catchsurvey

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	listing.Years("The stock at each survey, and F until the next.", "abundance", "Abundance", "recruits", "Recruits", "f", "F", "biomass", "Biomass"),
	listing.Parameters("Catchability is the index per million.",
		listing.Columns("q", "Catchability", "q_recruits", "Catchability of recruits", "sigma", "SD of a log residual", "df", "Degrees of freedom")...),
}
