package sizeatage

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	{
		Name: "height_curve", Title: "Growth in height", Section: "Selectivity and growth", Rank: 47, Table: "height",
		Caption: "The von Bertalanffy curve of height at age. K is per year.",
		Columns: listing.Columns("group", "Group", "linf", "L∞", "k", "K", "t0", "t₀", "rows", "Rows fitted", "stations", "Stations"),
	},
	{
		Name: "weight_curve", Title: "Growth in weight", Section: "Selectivity and growth", Rank: 47, Table: "weight",
		Caption: "The von Bertalanffy curve of weight at age. K is per year.",
		Columns: listing.Columns("group", "Group", "winf", "W∞", "k", "K", "t0", "t₀", "rows", "Rows fitted", "stations", "Stations"),
	},
	{
		Name: "ford_coefficients", Title: "The line of next year's weight", Section: "Selectivity and growth", Rank: 48, Table: "ford",
		Caption: "Next year's weight is α + ρ × this year's. J is the weight a year before recruitment over that at recruitment.",
		Columns: listing.Columns("group", "Group", "rho", "ρ", "alpha", "α", "first_age", "First age", "last_age", "Last age", "recruit_weight", "Weight of a recruit", "j", "J"),
	},
}
