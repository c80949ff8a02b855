// Package decision makes decision tables: the risk that each management option
// runs under each state of nature (Smith and Lundy 2002, tables 21 to 23; NEFSC
// 2013, appendix A9).
package decision

import (
	"errors"
	"math"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/harvest"
)

// Kind is the decision_table stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "decision_table",
	Doc: "Gives the probability of exceeding an F or falling below a stock size, for each management option under each state of nature. " +
		"The probabilities are by year and cumulative. A state may add up areas that were projected separately.",
	Tables: listings,
	Figures: []pipeline.Figure{
		riskFigure("p_over", "overfishing", "F exceeds its limit", 60),
		riskFigure("p_under", "a low stock", "the stock is below its limit", 61),
	},
}, run)

// Limits are what the options are judged against.
type Limits struct {
	FLimit         *float64 `arg:"f_limit,optional" unit:"1/yr" min:"0" doc:"F above this is overfishing."`
	BiomassLimit   *float64 `arg:"biomass_limit,optional" unit:"t" above:"0" doc:"A biomass below this is too low."`
	AbundanceLimit *float64 `arg:"abundance_limit,optional" unit:"millions" above:"0" doc:"The same, for models in numbers."`
}

// State is one state of nature. A limit set here replaces the table's.
type State struct {
	Name        string           `label:"name" doc:"Name of the state."`
	Projections []pipeline.Model `arg:"projections" doc:"The model result of a delay_difference_projection or klamz_projection for each area. Areas are added draw by draw."`
	Probability *float64         `arg:"probability,optional" min:"0" max:"1" doc:"Probability of this state. If every state has one, the options result gains the state \"weighted\"."`
	Limits
}

// Args are the arguments of decision_table.
type Args struct {
	States []State `block:"state" doc:"A state of nature. All must have the same options and years."`
	Limits
	FirstYear *int `arg:"first_year,optional" doc:"First year that counts toward the cumulative probabilities; by default the projection's first."`
	LastYear  *int `arg:"last_year,optional" doc:"Last year that counts; by default the year after the last harvest."`
}

// Result is what decision_table gives.
type Result struct {
	Options []Option `out:"options" doc:"The decision table: a row for each state and option, over the years that count."`
	Years   []Year   `out:"years" doc:"Each state, option and year. The stock and F each have a 95% interval."`
}

// Option is the risk of one option under one state. A probability is null if its limit is not set.
type Option struct {
	State         string   `col:"state" doc:"State of nature."`
	Option        string   `col:"option" doc:"Management option."`
	POver         *float64 `col:"p_over" doc:"Probability that F exceeds its limit in at least one year."`
	PUnder        *float64 `col:"p_under" doc:"Probability that the stock is below its limit in at least one year."`
	HighestPOver  *float64 `col:"highest_p_over" doc:"Highest yearly probability that F exceeds its limit."`
	HighestPUnder *float64 `col:"highest_p_under" doc:"Highest yearly probability that the stock is below its limit."`
}

// Year is one year of one option under one state.
type Year struct {
	State string `col:"state" doc:"State of nature."`
	harvest.Year
	POver            *float64 `col:"p_over" doc:"Probability that F exceeds its limit in this year."`
	PUnder           *float64 `col:"p_under" doc:"Probability that the stock starts this year below its limit."`
	CumulativePOver  *float64 `col:"cumulative_p_over" doc:"Probability that F has exceeded its limit in any year that counts, up to this one."`
	CumulativePUnder *float64 `col:"cumulative_p_under" doc:"Probability that the stock has been below its limit in any year that counts, up to this one."`
}

// weightedState names the average over the states.
const weightedState = "weighted"

// Check tests what the tags cannot.
func (a *Args) Check() error {
	if len(a.States) == 0 {
		return finding.MissingArgument.Invalidf("", "The table has no state of nature.\nAdd a state block that names a projection.")
	}
	var errs []error
	weighted, total := 0, 0.0
	for _, s := range a.States {
		if s.or(a.Limits) == (Limits{}) {
			errs = append(errs, finding.MissingArgument.Invalidf(s.argument(),
				"State %q has no limit.\nSet f_limit, biomass_limit or abundance_limit, for the table or for that state.", s.Name))
		}
		if s.Name == weightedState {
			errs = append(errs, finding.RepeatedName.Invalidf(s.argument(), "The results call the average over the states %q.\nGive the state another name.", weightedState))
		}
		if s.Probability != nil {
			weighted++
			total += *s.Probability
		}
	}
	if weighted > 0 && (weighted < len(a.States) || math.Abs(total-1) > 1e-6) {
		errs = append(errs, finding.ConflictingArguments.Invalidf("", "%d of %d states have a probability, and these sum to %.6g.\n"+
			"Give every state a probability so that they sum to 1, or give none.", weighted, len(a.States), total))
	}
	return errors.Join(errs...)
}

func run(env *pipeline.Env, a Args) (Result, error) {
	natures, err := openStates(env, &a)
	if err != nil {
		return Result{}, err
	}
	schedule := natures[0].areas[0].Schedule()
	counted, err := a.window(schedule)
	if err != nil {
		return Result{}, err
	}

	options := len(schedule.Options)
	result := Result{Options: make([]Option, len(natures)*options)}
	years := make([][]Year, len(result.Options))
	err = env.Each(len(years), func() func(int) error {
		return func(i int) error {
			state, option := &natures[i/options], schedule.Options[i%options]
			result.Options[i], years[i] = state.judge(option.Name, counted)
			return nil
		}
	})
	if err != nil {
		return Result{}, err
	}
	for _, rows := range years {
		result.Years = append(result.Years, rows...)
	}
	for i, n := range natures {
		n.reviewLimits(env, result.Options[i*options], years[i*options][0])
	}
	if a.States[0].Probability != nil {
		result.Options = append(result.Options, weigh(a.States, result.Options)...)
	}
	return result, nil
}

func riskFigure(column, risk, event string, rank int) pipeline.Figure {
	return pipeline.Figure{
		Name: column, Title: "Risk of " + risk, Section: "Projections", Rank: rank, Panels: "state", YLabel: "Probability",
		Caption: "The probability that " + event + " in at least one year, with a bar for each management option and a panel for each state of nature.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Bars, Table: "options", X: "option", Y: column}},
	}
}
