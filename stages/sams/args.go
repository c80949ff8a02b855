package sams

import (
	"cmp"
	"errors"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Args are the arguments of a sams stage.
type Args struct {
	FirstYear int `arg:"first_year" doc:"First year to project; after a fit, the year that follows its last."`
	LastYear  int `arg:"last_year" doc:"Last year to project."`
	Steps     int `arg:"steps" default:"10" min:"1" max:"365" doc:"Time steps in a year."`
	Runs      int `arg:"runs" alias:"draws" default:"1000" min:"1" max:"1000000" doc:"Number of simulated futures, each of which is called a run."`
	Seed      int `arg:"seed" default:"1" doc:"Seed of the random draws. Plans with the same seed meet the same futures."`

	Areas       []Area      `arg:"areas" doc:"The subareas."`
	Biologies   []Biology   `block:"biology" doc:"Growth, weights, mortality, gear and starting stock, for one area or shared by several."`
	Recruitment Recruitment `block:"recruitment" doc:"Lognormal recruitment, correlated among areas."`
	BiomassSE   *float64    `arg:"start_biomass_se,optional" unit:"t" min:"0" doc:"SE of the whole starting biomass. Every start_cv is multiplied by the one factor that gives it."`

	Plan          []Rule  `arg:"plan" years:"any" doc:"The management plan: one rule for each area in each year, and one limit for each year that has open areas."`
	MaxF          float64 `arg:"max_f" default:"3" unit:"1/yr" above:"0" doc:"The highest F in any area. A target that needs more is cut short and reported."`
	EffortFollows string  `arg:"effort_follows" default:"biomass" oneof:"biomass,catch_rate" doc:"What F in an open area is proportional to: exploitable biomass per nm2, or weight landed per day."`
	Fleet         *Fleet  `block:"fleet" doc:"The catch-rate model, which gives days at sea, LPUE, bottom contact and area swept."`

	FMSY       *float64    `arg:"f_msy,optional" unit:"1/yr" min:"0" doc:"The F at which the overfishing limit is worked out."`
	Thresholds []Threshold `block:"threshold" doc:"Limits whose yearly chance of being crossed is reported."`
	MeatCounts []float64   `arg:"meat_counts" use:"edges" default:"[10,20,30,40]" above:"0" doc:"Increasing edges of the market categories, in meats per pound."`
}

// Area is one subarea.
type Area struct {
	Name         string   `col:"area" doc:"Name of the area."`
	Region       string   `col:"region" doc:"The region under which it is summed."`
	Biology      string   `col:"biology,optional" doc:"Label of its biology block; by default the region."`
	Size         float64  `col:"area_nm2" unit:"nm2" above:"0" doc:"Extent of the ground, which turns numbers into densities."`
	Share        *float64 `col:"share,optional" min:"0" max:"1" doc:"Its share of the biology's starting stock, where that is not given by area."`
	StartCV      float64  `col:"start_cv" default:"0" min:"0" doc:"CV of its starting numbers, independent of other areas."`
	RecruitScale float64  `col:"recruit_scale" default:"1" above:"0" doc:"Turns the figures of the recruitment block into millions."`
	Preference   float64  `col:"preference" default:"1" min:"0" doc:"The fleet's liking for it when it is open, relative to other areas."`
	Place        pipeline.Place
}

// Biology describes the scallops and the gear in one or more areas. Whatever is
// left out comes from Fit.
type Biology struct {
	Name string          `label:"name" doc:"The name by which areas refer to it."`
	Fit  *pipeline.Model `arg:"fit,optional" doc:"The biology result of a casa stage. It supplies each argument below that has no default, unless that is set."`

	Growth          *pipeline.Model `arg:"growth,optional" doc:"The model of a growth stage, whose bins are used. Needed without a fit."`
	Weight          *stock.Weight   `arg:"weight,optional" doc:"Meat weight at height. Needed without a fit."`
	PlusGroupHeight *float64        `arg:"plus_group_height,optional" unit:"mm" above:"0" doc:"Mean height of the plus group; without a fit, half a bin above its edge."`
	Fecundity       *Fecundity      `arg:"fecundity,optional" doc:"Eggs at height. Give it in every biology or in none."`
	MinimumSize     *float64        `arg:"minimum_size,optional" alias:"min_size" unit:"mm" min:"0" doc:"Biomass, abundance and eggs count this size and up; without a fit, all sizes."`
	BiomassDate     *float64        `arg:"biomass_date,optional" alias:"biomass_timing" min:"0" below:"1" doc:"The fraction of the year at which they are counted; without a fit, 0."`

	NaturalMortality   *float64 `arg:"natural_mortality,optional" unit:"1/yr" min:"0" doc:"M. Needed without a fit."`
	PlusGroupMortality *float64 `arg:"plus_group_mortality,optional" min:"0" doc:"Multiplies M in the last bin; without a fit, 1."`
	ClapperRatio       float64  `arg:"clapper_ratio" default:"3.3" above:"0" doc:"Clappers per live scallop, times 52. M is this over the weeks that a clapper takes to separate, whose mean is set to give natural_mortality."`
	SeparationSD       float64  `arg:"separation_sd" default:"0" min:"0" doc:"SD in weeks of that time, which each run draws from a gamma distribution, as sym does. At 0, M is certain."`

	Selectivity      *Selectivity `arg:"selectivity,optional" doc:"What the gear captures. Needed without a fit."`
	CullSize         float64      `arg:"cull_size" default:"0" unit:"mm" min:"0" doc:"Smaller scallops are discarded."`
	DiscardMortality *float64     `arg:"discard_mortality,optional" min:"0" max:"1" doc:"The share of discards that die. Needed with a cull size, even after a fit."`
	Incidental       *float64     `arg:"incidental,optional" min:"0" doc:"Deaths on the bottom per unit F at sizes never caught; without a fit, 0."`
	Efficiency       *float64     `arg:"dredge_efficiency,optional" above:"0" max:"1" doc:"Efficiency of the commercial dredge. Needed for incidental mortality by size, and for a fleet without beta."`
	IncidentalBySize bool         `arg:"incidental_by_size" default:"true" doc:"Whether incidental deaths spare the scallops that are caught, or fall on all sizes alike."`
	RatesBy          string       `arg:"rates_by,optional" oneof:"step,year" doc:"Whether selection, culling and M go by a scallop's size as each step starts, or as the year starts. By default year with a fit's selectivity, which was estimated so, and otherwise step."`
	CatchWeighed     string       `arg:"catch_weighed,optional" oneof:"steps,fit" doc:"Whether the catch is weighed in the step when it is caught, as by default, or at the fishery's date in the fit."`

	RecruitSizes  []float64 `arg:"recruit_sizes,optional" min:"0" doc:"Shares of the recruits that enter the first bins, summing to 1; without a fit, all enter the first."`
	RecruitTiming string    `arg:"recruit_timing,optional" oneof:"start,steps" doc:"Whether recruits enter at the start of the year, as after a fit, or evenly over its steps, as without."`
	MeanRecruits  *float64  `arg:"mean_recruits,optional" unit:"millions" above:"0" doc:"If set, the recruitment of its areas is scaled to this yearly mean in all. A fit does not supply it."`

	Start        []StartSize `arg:"start,optional" doc:"Numbers at size as the first year starts, before its recruits, such as a survey's sizes or bootstrap replicates. Needed without a fit."`
	StartBiomass *float64    `arg:"start_biomass,optional" unit:"t" above:"0" doc:"If set, the starting numbers are scaled to this mean biomass, which is before the first recruits and at the start of the year, whatever biomass_timing is."`
	StartCV      *float64    `arg:"start_cv,optional" min:"0" doc:"CV of the starting numbers, common to its areas: the fit's where the fit supplies them, otherwise 0."`
}

// Selectivity is the logistic curve 1/(1 + exp(alpha − beta H)).
type Selectivity struct {
	Alpha float64 `arg:"alpha" min:"0" doc:"s0 in 1/(1 + exp(s0 − s1 H)): the size at half selection times beta."`
	Beta  float64 `arg:"beta" unit:"1/mm" above:"0" doc:"s1, the slope."`
}

// Fecundity is the power curve coefficient × H^exponent.
type Fecundity struct {
	Coefficient float64 `arg:"coefficient" above:"0" doc:"Eggs a year per scallop at a height of 1 mm."`
	Exponent    float64 `arg:"exponent" doc:"Power of the height."`
}

// Threshold contains the limits of one area, one region or the total.
type Threshold struct {
	Name    string   `label:"name" doc:"An area, a region, or total."`
	Biomass *float64 `arg:"biomass,optional" unit:"t" min:"0" doc:"A lower biomass is overfished."`
	F       *float64 `arg:"f,optional" unit:"1/yr" min:"0" doc:"A higher F is overfishing."`
}

// Check reports what is wrong with the years, the areas and the plan.
func (a *Args) Check() error {
	if a.LastYear < a.FirstYear || a.LastYear-a.FirstYear >= mostYears {
		return codes.WrongYears.Invalidf("last_year",
			"The projection runs from %d to %d, but must cover 1 to %d years.\nCorrect first_year or last_year.", a.FirstYear, a.LastYear, mostYears)
	}
	err := cmp.Or(
		capacity.Count("areas", len(a.Areas), 1000, "areas"),
		capacity.Count("meat_counts", len(a.MeatCounts), 100, "meat counts"),
	)
	if err != nil {
		return err
	}
	if err := a.checkAreas(); err != nil {
		return err
	}
	_, planErr := newPlan(a)
	errs := []error{planErr, a.checkThresholds(), a.Recruitment.check(), a.Fleet.check()}
	if a.Fleet == nil && a.EffortFollows == byCatchRate {
		errs = append(errs, finding.MissingArgument.Invalidf("effort_follows",
			"Effort can follow the catch rate only with a fleet block.\nAdd one, or remove effort_follows."))
	}
	hasRepeats := len(slices.Compact(slices.Clone(a.MeatCounts))) < len(a.MeatCounts)
	if !slices.IsSorted(a.MeatCounts) || hasRepeats {
		errs = append(errs, finding.OutOfRange.Invalidf("meat_counts",
			"meat_counts is %v, but its edges must increase.\nSort them, and give each one once.", a.MeatCounts))
	}
	return errors.Join(errs...)
}

// mostYears catches a mistyped year before it takes all the memory.
const mostYears = 1000

func (a *Args) years() int { return a.LastYear - a.FirstYear + 1 }
