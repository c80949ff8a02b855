package stock

import "github.com/pecten-engine/pecten/pipeline"

// BiologyKind names the model that contains a [Biology].
const BiologyKind = "biology"

// Biology is a size-structured stock as fitted in its last year. Reference
// points and projections take it from the fit, so that they cannot drift apart.
// Slices run over Bins.
type Biology struct {
	Year   int
	Bins   Bins
	Growth pipeline.Model // of a growth stage

	Heights        []float64 // mm: the height that represents each bin; for a plus group, its mean
	Weight         Weight
	Weights        []float64 // g, in the stock
	FisheryWeights []float64 // g, in the landings, with the year's anomaly
	MinimumSize    float64   // mm: biomass and abundance count this size and up
	BiomassDate    float64   // the fraction of the year at which they are counted

	NaturalMortality float64   // 1/yr
	MortalityPattern []float64 // multiplies NaturalMortality

	Selectivity []float64 // of the landings, with a maximum of 1
	// Logistic is set if the selectivity is 1/(1 + exp(Alpha − Beta H)).
	Logistic *Logistic

	// Incidental mortality at size is F × Incidental × (1 − DredgeEfficiency × capture selectivity).
	Incidental       float64
	DredgeEfficiency float64

	RecruitSizes []float64 // shares that sum to 1
	Numbers      []float64 // millions at the start of Year+1, before that year's recruits
	NumbersCV    float64   // of their total

	// Fleets say when and how the stock is fished. The first takes its Selectivity,
	// Weights, Incidental and DredgeEfficiency from the fields above. Without any,
	// one fleet fishes all year, keeps all that it catches, and weighs it at mid-year.
	Fleets   []Fleet   `json:",omitempty"`
	Moult    *Moult    `json:",omitempty"` // nil if growth goes on through the year
	Spawning *Spawning `json:",omitempty"`

	// Caveats are assumptions of the fit that this type cannot represent. A stage
	// that takes the biology repeats them as warnings.
	Caveats []string `json:",omitempty"`
}

// Fleet is one of the fleets of a [Biology]. Dates are fractions of the year.
type Fleet struct {
	Name string
	// F is the fleet's share of the stock's F. For a Bycatch fleet it is the
	// fleet's own F in 1/yr, which stays the same whatever the stock's is.
	F       float64
	Bycatch bool `json:",omitempty"`

	From, To float64 // its season; they are equal for a pulse
	Date     float64 // to which its catch grows before it is weighed

	Selectivity      []float64 `json:",omitempty"` // of capture
	Retention        []float64 `json:",omitempty"` // the share of the catch that is kept; nil for all
	DiscardMortality float64   `json:",omitempty"` // of the rest
	Weights          []float64 `json:",omitempty"` // g, in its landings
	// DiscardShare is the share of the fleet's catch that was dead discards, if the
	// fit took them from a table and not from a retention curve.
	DiscardShare float64 `json:",omitempty"`

	Incidental        float64   `json:",omitempty"`
	DredgeEfficiency  float64   `json:",omitempty"`
	IncidentalPattern []float64 `json:",omitempty"` // multiplies Incidental; nil for 1
}

// Moult is growth that happens all at one date.
type Moult struct {
	Date        float64
	Probability []float64 // that an animal moults, and so grows by the year's matrix
}

// Spawning is how a fit counts spawners: the survivors to Date, in the bins that set their mortality.
type Spawning struct {
	Date      float64
	Maturity  []float64
	Fecundity []float64 `json:",omitempty"` // eggs per spawner
}

// Logistic is a selectivity curve, with standard errors of zero where it was fixed.
type Logistic struct {
	Alpha, Beta                  float64
	AlphaSE, BetaSE, Correlation float64
}
