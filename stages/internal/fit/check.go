package fit

import (
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// The groups of checks, in the order of the table.
const (
	Outliers      = "outliers"
	Weight        = "weight"
	Pattern       = "pattern"
	Conflict      = "conflict"
	Determination = "determination"
	Plausibility  = "plausibility"
)

// Check is one check of the review.
type Check struct {
	group   string          // the column check of the table review
	key     string          // the column subject. The argument accept takes it as well as the code.
	warning finding.Warning // raised for a doubt or a fail
}

// NewCheck returns a check in one of the groups. The key, such as highest_f, names it in the table review.
func NewCheck(group, key string, warning finding.Warning) Check {
	return Check{group: group, key: key, warning: warning}
}

// Of returns the check of one series, fleet or parameter, with a key such as outlier[dredge].
func (c Check) Of(name string) Check {
	return NewCheck(c.group, c.key+"["+name+"]", c.warning.About(name))
}

// The checks that the models make with data of their own.
var (
	QPriorCheck = NewCheck(Conflict, "q_prior", qPriorConflict)
	QRatioCheck = NewCheck(Conflict, "q_ratio", qRatioConflict)
	FCapCheck   = NewCheck(Plausibility, "f_cap", cappedF)
)

// PriorCheck is the check of another parameter against its prior, with a key such as m_prior.
func PriorCheck(parameter string) Check {
	return NewCheck(Conflict, parameter+"_prior", priorConflict.About(parameter))
}

// The checks that the review makes from the evidence.
var (
	outlierCheck    = NewCheck(Outliers, "outlier", outlier)
	weightCheck     = NewCheck(Weight, "weight", wrongWeight)
	sampleSizeCheck = NewCheck(Weight, "sample_size", largeSampleSize)
	runsCheck       = NewCheck(Pattern, "runs", fewRuns)
	sideCheck       = NewCheck(Pattern, "side", oneSided)
	biasCheck       = NewCheck(Determination, "bias", biased)
	scaleCheck      = NewCheck(Determination, "scale", uncertainScale)
	scaleBoundCheck = NewCheck(Determination, "scale_bound", scaleNearBound)
	highestFCheck   = NewCheck(Plausibility, "highest_f", implausibleF)
	usualMCheck     = NewCheck(Plausibility, "usual_m", codes.HighMortality.About("natural_mortality"))
)

// parameterCheck is the check that the data determine a parameter. Its key is the parameter's name.
func parameterCheck(name string) Check {
	return NewCheck(Determination, name, undetermined.About(name))
}
