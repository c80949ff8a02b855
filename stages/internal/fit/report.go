package fit

import "slices"

// Report is a model's state at one set of parameters.
type Report struct {
	Components []Component
	Series     []Series
	Scalars    []Scalar
	Data
	// StatePerObservation marks a model that has a free parameter for the state behind every
	// observation, and estimates its variance from the residuals. Those are far smaller than its
	// errors, a withheld observation leaves its state undetermined, and its posterior is improper.
	// It is false for a [Latent] model, which integrates its states out.
	StatePerObservation bool
}

// Component is one term of the objective, with its weight applied. The terms
// add up to the objective.
type Component struct {
	Name  string
	Value float64
	// Prior marks a prior or a penalty, as against the likelihood of data.
	Prior bool
}

// Series is a quantity in each of the model's years. The names biomass,
// abundance, recruits and f mean what they do in a year table.
type Series struct {
	Name, Unit string
	Values     []float64
	SE         []float64 // nil if unknown; an [Evaluator] leaves it so
	// StateSE is what a [Latent] model's standard errors would be if its parameters were known.
	StateSE []float64
	// Placeholders is the number of leading values that are not estimates. They are never shown.
	Placeholders int
}

// Find returns the series of the given name, or nil.
func Find(series []Series, name string) *Series {
	if i := slices.IndexFunc(series, func(s Series) bool { return s.Name == name }); i >= 0 {
		return &series[i]
	}
	return nil
}

// Scalar is a result that has no year and is not a parameter, such as q[dredge].
type Scalar struct {
	Name  string
	Value float64
}

// Data are the observations, each with its prediction.
type Data struct {
	Indices      []Index
	Compositions []Composition
}

// Index is a series of observations, in order of year.
type Index struct {
	Name string
	// Survey names the survey of which this index is one part, such as one age. It is empty if the index stands alone.
	Survey string
	// Catch marks removals, which drive the model: they are resampled, but never
	// withheld, and their residuals are not tested.
	Catch bool
	// Normal means that errors add to the prediction. Otherwise they add to its
	// logarithm, so that the prediction is the median.
	Normal bool
	// DF is the degrees of freedom of Student t errors, or 0 for Gaussian ones.
	DF           float64
	Observations []Observation
	// Weighted means that the objective has weights, other than 0 and 1, which the SDs leave out.
	Weighted bool
}

// Observation is one value of an index.
type Observation struct {
	Year                int
	Observed, Predicted float64
	SD                  float64 // the scale of the error, as the likelihood uses it
	// Withheld observations are predicted, but have no part in the objective or
	// in a closed-form catchability or variance.
	Withheld bool
}

// Composition is one year's multinomial sample of sizes.
type Composition struct {
	Name                string // of the survey or fishery; its years are consecutive in [Data]
	Year                int
	Lower               []float64 // each bin's lower edge, in mm
	Observed, Predicted []float64 // proportions
	SampleSize          float64   // effective, with any weight applied
	Withheld            bool
}

// Clone returns a copy whose observations can be changed.
func (d Data) Clone() Data {
	d.Indices, d.Compositions = slices.Clone(d.Indices), slices.Clone(d.Compositions)
	for i := range d.Indices {
		d.Indices[i].Observations = slices.Clone(d.Indices[i].Observations)
	}
	for i := range d.Compositions {
		d.Compositions[i].Observed = slices.Clone(d.Compositions[i].Observed)
	}
	return d
}
