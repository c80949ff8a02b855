package casa

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Args are the arguments of a casa stage.
type Args struct {
	FirstYear int        `arg:"first_year" doc:"First year of the model. Earlier data are left out, and counted in a note."`
	LastYear  int        `arg:"last_year" doc:"Last year of the model. Later data are left out. That gives a warning, unless the catch goes on after this year too."`
	Bins      stock.Bins `arg:"bins" doc:"Size bins of the population. The last must be a plus group."`

	Weight           stock.Weight      `arg:"weight" doc:"Meat weight at height in the stock."`
	PlusGroupHeight  *float64          `arg:"plus_group_height,optional" unit:"mm" above:"0" doc:"Mean height in the plus group. Without it, the group is as wide as the bin below."`
	PlusGroupWeights []PlusGroupWeight `arg:"plus_group_weights,optional" years:"any" doc:"Mean meat weight in the plus group, for every year. Without it, the weight at plus_group_height."`
	MinimumSize      float64           `arg:"minimum_size" alias:"min_size" default:"40" unit:"mm" min:"0" doc:"Biomass and abundance count this height and up. It must be a bin's edge."`
	BiomassDate      float64           `arg:"biomass_date" alias:"biomass_timing" default:"0.5" min:"0" max:"1" doc:"Fraction of the year at which biomass and abundance are counted."`
	InitialSizes     []InitialSize     `arg:"initial_sizes,optional" doc:"Size composition at the start of the first year. Without it, the equilibrium under that year's mortality."`
	Start            string            `arg:"start,optional" oneof:"equilibrium,unfished,estimated" doc:"The first year's stock: of estimated number, with the sizes in equilibrium under that year's mortality, as by default; unfished, at the mean of the later recruits; or estimated in every bin."`
	StartSD          *float64          `arg:"start_sd,optional" above:"0" max:"100" doc:"For an estimated start: SD of each bin's log departure from initial_sizes, or from the equilibrium. Without it, 1."`

	NaturalMortality   float64   `arg:"natural_mortality" unit:"1/yr" above:"0" doc:"Natural mortality M, or its starting value."`
	PlusGroupMortality float64   `arg:"plus_group_mortality" default:"1" above:"0" doc:"Multiplies M in the plus group."`
	MortalityPattern   []float64 `arg:"mortality_pattern,optional" above:"0" doc:"Multiplies M in each size bin."`
	Estimate           Phases    `arg:"estimate,optional" min:"1" max:"100" doc:"Phase in which to start estimating natural_mortality or plus_group_mortality. What is not named stays fixed."`

	Growth              []GrowthPeriod       `block:"growth" doc:"A period of growth. At least one is needed."`
	Moult               *Moult               `block:"moult" doc:"Makes all of a year's growth happen at one date, and lets some animals skip it."`
	Mortality           []MortalityBlock     `block:"mortality" doc:"Another M for some years or sizes."`
	Recruitment         Recruitment          `block:"recruitment" doc:"Sizes of the recruits, and penalties on their yearly numbers."`
	MortalityDeviations *MortalityDeviations `block:"mortality_deviations" doc:"Lets M vary by year."`
	DensityDependence   *DensityDependence   `block:"density_dependence" doc:"Adds natural mortality of juveniles in proportion to their number."`
	Fishery             Fishery              `block:"fishery" doc:"The catch and its selectivity."`
	Fleets              []Fleet              `block:"fleet" doc:"A further fleet. It takes the same arguments as fishery."`
	Surveys             []Survey             `block:"survey" doc:"A survey, or the catch rate of a fleet."`
	LPUE                *LPUE                `block:"lpue" doc:"Commercial landings per unit of effort, which saturate as shucking limits them."`
	Spawning            *Spawning            `block:"spawning" doc:"Adds spawners and eggs to the year table, and sets how per_recruit counts them."`

	minimize.Args
	fit.ReviewArgs
}

// Phases name the parameters of a block that are estimated, each with the phase
// in which its estimation starts. Abundance, recruitment and F start in phase 1.
type Phases = map[string]int

// PlusGroupWeight is one year's mean meat weights in the plus group.
type PlusGroupWeight struct {
	Year    int            `col:"year" doc:"Year."`
	Stock   float64        `col:"stock" unit:"g" above:"0" doc:"Mean meat weight in the stock."`
	Fishery *float64       `col:"fishery,optional" unit:"g" above:"0" doc:"Mean meat weight in the catch, of the fishery block, before the anomaly. If null, the fishery's weight at plus_group_height, scaled as the stock's is."`
	Place   pipeline.Place `json:"-"`
}

// InitialSize is one bin of the first year's size composition.
type InitialSize struct {
	stock.Bin
	Number float64        `col:"number" min:"0" doc:"Number in the bin, on any scale."`
	Place  pipeline.Place `json:"-"`
}

// GrowthPeriod is the growth from one year until the next period.
type GrowthPeriod struct {
	From             int            `arg:"from" max:"9999" doc:"First year of the period."`
	Model            pipeline.Model `arg:"model" doc:"The model of a growth stage."`
	Increments       []Increment    `arg:"increments,optional" doc:"Heights before and after a year's growth, as data for the growth curve."`
	SampleSize       *float64       `arg:"sample_size,optional" above:"0" doc:"Largest effective sample size of the increments from one starting bin. Without it, their number."`
	LikelihoodWeight float64        `arg:"likelihood_weight" default:"1" min:"0" doc:"Multiplies the increments' likelihood."`
	Estimate         Phases         `arg:"estimate,optional" min:"1" max:"100" doc:"Phase in which to start estimating linf, k, linf_sd or k_sd, from the model's value."`
}

// Increment is a year's growth of some scallops.
type Increment struct {
	Start  float64        `col:"start" unit:"mm" above:"0" doc:"Height at the start of the year."`
	End    float64        `col:"end" unit:"mm" above:"0" doc:"Height a year later."`
	Number float64        `col:"number" default:"1" min:"0" doc:"Number of scallops with these heights."`
	Place  pipeline.Place `json:"-"`
}

// Recruitment spreads each year's recruits over the first bins by a beta distribution.
type Recruitment struct {
	Bins      int       `arg:"bins" min:"1" max:"5000" doc:"Number of size bins that recruits enter."`
	Alpha     float64   `arg:"alpha" default:"2" above:"1" doc:"First shape of the beta distribution of recruit sizes. Larger gives larger recruits."`
	Beta      float64   `arg:"beta" default:"2" above:"1" doc:"Second shape of the beta distribution. Larger gives smaller recruits."`
	Estimate  Phases    `arg:"estimate,optional" min:"1" max:"100" doc:"Phase in which to start estimating alpha or beta."`
	Penalties []Penalty `block:"penalty" doc:"A penalty on log recruitment."`
}

// Penalty keeps a yearly series of logarithms near its mean, or near the year before.
type Penalty struct {
	Kind             string   `label:"kind" oneof:"independent,random_walk" doc:"Penalise deviations from the mean, or steps between years."`
	SD               *float64 `arg:"sd,optional" above:"0" doc:"Standard deviation on the log scale: sqrt(ln(1 + CV²)). Without it, it is estimated."`
	LikelihoodWeight float64  `arg:"likelihood_weight" default:"1" min:"0" doc:"Multiplies the penalty."`
}

// MortalityDeviations are yearly deviations of log M that sum to zero.
type MortalityDeviations struct {
	Phase     int       `arg:"phase" default:"2" min:"1" max:"100" doc:"Phase in which to start estimating the deviations."`
	Penalties []Penalty `block:"penalty" doc:"A penalty on the deviations."`
}

// DensityDependence adds rate × p(H) × Σ p N to natural mortality, where p
// falls from 1 to 0 with height and N is the stock on January 1.
type DensityDependence struct {
	Rate      float64 `arg:"rate" above:"0" doc:"Added mortality per year, for each million juveniles."`
	L50       float64 `arg:"l50" unit:"mm" above:"0" doc:"Height at which half count as juveniles."`
	Slope     float64 `arg:"slope" unit:"1/mm" above:"0" doc:"Steepness of the fall with height."`
	Reduction float64 `arg:"reduction" default:"0" min:"0" below:"1" doc:"Share of M that juveniles are spared at zero density."`
	Estimate  Phases  `arg:"estimate,optional" min:"1" max:"100" doc:"Phase in which to start estimating rate, l50 or slope."`
}

// Spawning defines maturity and fecundity at height.
type Spawning struct {
	Date              float64  `arg:"date" alias:"timing" min:"0" max:"1" doc:"Fraction of the year at which the stock spawns."`
	L50               float64  `arg:"l50" unit:"mm" min:"0" doc:"Height at which half are mature."`
	Slope             float64  `arg:"slope" unit:"1/mm" above:"0" doc:"Steepness of the logistic maturity curve."`
	Fecundity         *float64 `arg:"fecundity,optional" above:"0" doc:"c in eggs = c H^v, for one spawner of H mm."`
	FecundityExponent *float64 `arg:"fecundity_exponent,optional" doc:"v in eggs = c H^v."`
}
