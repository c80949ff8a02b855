package fit

import (
	"math"
	"slices"
)

// Evidence is what the review looks at. A model gives the parts that it has;
// one that is fitted by [Solve] starts from [Solved.Evidence].
type Evidence struct {
	FirstYear int
	// Series are the yearly estimates, with SEs where known. The review reads
	// biomass or abundance, f, and natural_mortality or m.
	Series       []Series
	Residuals    []Residuals
	Compositions []Composition
	// Reweighted gives, by the name of a series of compositions, the method that set its sample sizes.
	Reweighted map[string]string
	Priors     []Prior
	Estimates  []Estimate
	// Scale is nil to judge the scale by the SEs of the stock in Series.
	Scale *Scale
	// ScaleAdvice says how to set this model's scale, in a sentence.
	ScaleAdvice string
	// ModelFindings are the findings of checks that only this model has. Make them with [Above] or [Below].
	ModelFindings []Outcome
}

// Role is what a series of residuals belongs to. It decides the checks.
type Role int

const (
	// OfIndex is a survey or another observation. It gets every check.
	OfIndex Role = iota
	// OfCatch is removals that the fit matches almost exactly: it is checked only for outliers.
	OfCatch
	// OfProcess is a state-space model's process error: it is checked only for lying on one side of zero.
	OfProcess
	// ofMeanSize is the mean of each composition: it is checked for outliers and patterns, which can only be doubts.
	ofMeanSize
)

// Residuals are the standardised residuals of one series, in order of year.
// One-step-ahead residuals need only Name and each point's Year, Part and Z.
type Residuals struct {
	Name   string
	Role   Role
	Points []Residual
	// EstimatedSD means that the SD was fitted to these residuals, so that their
	// spread says nothing, and an outlier hides by widening it.
	EstimatedSD bool
	// SharedDF is the degrees of freedom of an estimated SD that these residuals do not
	// set alone, because other series share it or it has a prior. Otherwise it is 0.
	SharedDF float64
	// Downweighted means that the user chose to give the series less weight than its CVs imply.
	Downweighted bool
	// Advice says how to widen this series' errors, such as "Raise its extra_cv."
	Advice string
}

// Residual is one observation's error divided by its SD.
type Residual struct {
	Year int
	Part string // such as "age 3", where a year has several
	Z    float64
	// Leverage is the share of the error's variance that the fit takes up, so
	// that Z has a variance of 1 − Leverage. It is 0 for one-step-ahead residuals.
	Leverage float64
	// SD is that of the error, on the log scale or as a CV; 0 if not known.
	SD float64
	// DF is the degrees of freedom of a Student t error, or 0 for a Gaussian one.
	DF float64
}

// Named returns the residuals of the given name, or nil.
func (e *Evidence) Named(name string) *Residuals {
	if i := slices.IndexFunc(e.Residuals, func(r Residuals) bool { return r.Name == name }); i >= 0 {
		return &e.Residuals[i]
	}
	return nil
}

// Prior is an estimate beside its prior.
type Prior struct {
	Check        Check   // such as QPriorCheck.Of("dredge")
	What         string  // starts a sentence: The catchability of "dredge"
	Expected     string  // the prior in the user's terms: 1 with a CV of 0.1
	Estimate, SE float64 // SE is 0 if not known
	// NegLogDensity is the prior's negative log density, up to a constant. It is least at Mode.
	NegLogDensity func(x float64) float64
	Mode          float64
	Advice        string // empty for the default, which suits a catchability
}

// Lognormal returns the prior with a density that is normal in ln x.
func (p Prior) Lognormal(median, logSD float64) Prior {
	p.Mode = median
	p.NegLogDensity = func(x float64) float64 { return math.Pow(math.Log(x/median)/logSD, 2) / 2 }
	return p
}

// Estimate is an estimated parameter with its bounds, which may be infinite.
type Estimate struct {
	Name                    string
	Value, SE, Lower, Upper float64
	AtBound                 bool
	// Confounded names the parameters that it cannot be told apart from.
	Confounded []string
	// Advice says what to do if the data do not determine it. The default is to fix its value.
	Advice string
}

// Scale is the 95% interval of the quantity that sets the stock's size.
type Scale struct {
	What         string // starts a sentence
	Low, High    float64
	Lower, Upper float64 // its bounds; 0 for none
}

// Anchored is a model whose scale may rest on what is known of some surveys' catchability.
type Anchored interface {
	// Anchors names the surveys with data whose catchability is given or has a prior; nil for none.
	Anchors() []string
}
