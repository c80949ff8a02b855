package combine

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	listing.Years("The units together. F is fully recruited.",
		"biomass", "Biomass", "abundance", "Abundance", "recruits", "Recruits", "f", "F", "catch", "Catch"),
}
