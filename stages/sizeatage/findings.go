package sizeatage

import "github.com/pecten-engine/pecten/internal/finding"

var highRho = finding.NewWarning(finding.Doc{
	Code:    "size-at-age.high-rho",
	Summary: "ρ is not below 1",
	Subject: "the measure and the group",
	Meaning: "ρ is the slope of next year's weight on this year's. It is 1 or more when the yearly gain in weight still rises over " +
		"the ages of the line, as it does in young animals. klamz needs ρ below 1.",
	Remedy: "Set recruit_age and last_age to the ages that make up the fished stock.",
})
