package stats

import "github.com/pecten-engine/pecten/internal/finding"

var impossibleCovariance = finding.NewError(finding.Doc{
	Code:    "data.impossible-covariance",
	Summary: "Covariance matrix is impossible",
	Meaning: "Random values are to be drawn with a covariance matrix that is not symmetric or not positive definite. No set of " +
		"variables has such covariances. A matrix that is estimated from fewer observations than variables has this " +
		"fault too.",
	Remedy: "Check the entries that the message names. A covariance must be smaller in size than the product of the two SDs.",
})
