package catchatage

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// Args are the arguments of a catch_at_age stage. An argument that is left out takes
// its value from config, or its default if config has none.
type Args struct {
	Data      []Datum   `arg:"data" years:"any" doc:"The catch, surveys and biology in one long table, as an input of format lowestoft gives it. They set the model's years."`
	Config    []Setting `arg:"config,optional" doc:"SAM's model.cfg, as an input of format sam_config gives it. The other arguments override it."`
	CatchUnit float64   `arg:"catch_unit" default:"1000" above:"0" doc:"Fish in one unit of the catch. Weights are in kg."`
	LastYear  *int      `arg:"last_year,optional" doc:"End the model in this year, as a retrospective peel does: a series that ends one year before the data do loses as many years as the rest."`
	LeaveOut  []string  `arg:"leave_out,optional" doc:"Surveys to leave out."`

	Ages        []int   `arg:"ages,optional" min:"0" max:"200" doc:"The model's first and last ages. The default is those of the catch."`
	PlusGroup   *bool   `arg:"plus_group,optional" doc:"Whether the last age includes all older fish. The default is true."`
	FbarAges    []int   `arg:"fbar_ages,optional" max:"200" doc:"The first and last ages of Fbar. The default, with a warning, is the ages that make up the middle half of the catch."`
	Recruitment string  `arg:"recruitment,optional" oneof:"random_walk,ricker,beverton_holt" doc:"What recruits are expected to be: last year's, the default, or a curve of the SSB that spawned them."`
	SeparateNSD [][]int `arg:"separate_n_sd,optional" max:"200" doc:"Groups of ages that have a process SD of ln N of their own; the other ages share one. The default sets the recruits apart."`

	UnfishedAges []int   `arg:"unfished_ages,optional" max:"200" doc:"Ages that have no F. The default is those with no catch in any year."`
	SharedF      [][]int `arg:"shared_f,optional" max:"200" doc:"Groups of ages that share an F; the other ages have one each. The default joins the last two."`
	SeparateFSD  [][]int `arg:"separate_f_sd,optional" max:"200" doc:"Groups of ages whose steps in ln F have an SD of their own; the other ages share one."`
	FCorrelation string  `arg:"f_correlation,optional" oneof:"independent,equal,by_distance" doc:"How a year's steps in ln F are correlated over ages: not at all, all by ρ, or by ρ to the power of their distance, the default."`

	Catch   *Errors      `block:"catch" doc:"The errors of the catch."`
	Scales  []CatchScale `block:"catch_scale" doc:"One estimated factor, by which the true catch exceeds that reported. Any such block replaces all of config's."`
	Surveys []Survey     `block:"survey" doc:"Settings of one survey. A survey in the data needs no block."`
	minimize.Args
	fit.ReviewArgs
}

// Errors describe the lognormal errors of the catch or of a survey.
type Errors struct {
	SeparateSD          [][]int `arg:"separate_sd,optional" max:"200" doc:"Groups of ages that have an SD of their own; the other ages share one."`
	Correlated          *bool   `arg:"correlated,optional" doc:"Whether a year's errors are correlated over ages. The default is false."`
	SeparateCorrelation [][]int `arg:"separate_correlation,optional" max:"200" doc:"Groups of ages whose correlation with the next age is their own; the other ages share one."`
}

// Survey contains the settings of one survey.
type Survey struct {
	Name      string  `label:"name" doc:"The survey, as the data name it."`
	SharedQ   [][]int `arg:"shared_q,optional" max:"200" doc:"Groups of ages that share a catchability; the other ages have one each. The default joins the last two, if there are more than two."`
	PlusGroup *bool   `arg:"plus_group,optional" doc:"Whether its last age includes all older fish. The default is false."`
	Power     [][]int `arg:"power,optional" max:"200" doc:"Groups of ages whose index is proportional to an estimated power of their numbers."`
	Errors
}

// CatchScale is the years and ages that share one scale.
type CatchScale struct {
	Years []int `arg:"years" max:"9999" doc:"Its years."`
	Ages  []int `arg:"ages,optional" max:"200" doc:"Its ages. The default is all."`
}

// Datum is one number of the data.
type Datum struct {
	Quantity string   `col:"quantity" oneof:"catch,survey,natural_mortality,stock_weight,maturity,f_before_spawning,m_before_spawning,catch_weight,landed_fraction,landed_weight,discard_weight" doc:"What the value is. The catch and the three after survey are required."`
	Survey   *string  `col:"survey,optional" doc:"The survey's name."`
	Year     *int     `col:"year" min:"0" max:"9999" doc:"Year. In the biology, null means every year."`
	Age      *int     `col:"age" min:"0" max:"200" doc:"Age. In the biology, null means every age; in a survey, an index of SSB."`
	Value    *float64 `col:"value" doc:"The number. A catch or an index that is null, zero or negative is missing."`
	Date     *float64 `col:"date,optional" alias:"timing" min:"0" max:"1" doc:"The middle of a survey by age, as a fraction of the year."`
	Place    pipeline.Place
}

// Setting is one line of values in model.cfg.
type Setting struct {
	Name   string  `col:"setting" doc:"The setting's name, without its $."`
	Values *string `col:"values" doc:"The line's values, with spaces between them."`
	Place  pipeline.Place
}

// Check reports what is wrong with the data and the settings.
func (a *Args) Check() error {
	_, _, err := newModel(a)
	return err
}
