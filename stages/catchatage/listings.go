package catchatage

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	listing.Years("SSB is at spawning, Fbar is the mean F of the reference ages, and the catch is fitted.",
		"biomass", "SSB", "recruits", "Recruits", "f", "Fbar", "total_biomass", "Total biomass", "catch", "Catch"),
	listing.Parameters("The fixed effects, on their natural scales.", pipeline.Heading{Column: "natural", Label: "Parameter"}, pipeline.Heading{Column: "value", Label: "Estimate"}),
}

var pointListings = []pipeline.Listing{
	listing.Points("references", "The equilibrium at each reference F.",
		"reference", "Point", "f", "Fbar", "biomass", "SSB", "landings", "Landings", "yield_per_recruit", "Yield per recruit", "spr", "Share of unfished SSB per recruit"),
}

var optionListings = []pipeline.Listing{
	listing.Options("options", "Medians over the draws, with the 90% interval of the next year's SSB. Risk is the probability that this is below the limit.",
		"option", "Option", "year", "Year", "f", "Fbar", "catch", "Catch", "landings", "Landings", "discards", "Discards",
		"biomass", "SSB", "next_biomass", "SSB a year later", "risk", "Risk"),
}
