package catchsurvey

import (
	"errors"
	"math"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// Kind is the catch_survey stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "catch_survey",
	Doc: "Fits catch-survey analysis (CSA) to indices of recruits and recruited animals and the catch in numbers. " +
		"For bootstrap intervals, pass its model to a bootstrap stage with the parametric method.",
	Tables: listings,
	Figures: []pipeline.Figure{{
		Name: "csa_abundance", Title: "Abundance by catch-survey analysis", Section: "Estimates", Rank: 28,
		Caption: "Numbers of fully recruited animals and of recruits at each survey, with 95% intervals.",
		YLabel:  "Number (millions)",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "years", X: "year", Y: "abundance", SE: "abundance_se", Label: "Recruited"},
			{Mark: pipeline.Line, Table: "years", X: "year", Y: "recruits", SE: "recruits_se", Label: "Recruits"},
		},
	}, {
		Name: "csa_indices", Title: "Fit of catch-survey analysis", Section: "Fits to the data", Rank: 38,
		Caption: "The two survey indices as points, and their fitted values as lines.",
		Panels:  "index", YLabel: "Index",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "indices", X: "year", Y: "predicted", Label: "Fitted"},
			{Mark: pipeline.Points, Table: "indices", X: "year", Y: "observed", Label: "Survey"},
		},
	}},
}, run)

// Args are the arguments of a catch_survey stage.
type Args struct {
	Survey           []Survey    `arg:"survey" years:"needed" doc:"The indices, in every year. They set the model's years."`
	Catch            []Catch     `arg:"catch" doc:"The catch in each of those years."`
	NaturalMortality *float64    `arg:"natural_mortality,optional" unit:"1/yr" min:"0" doc:"M in every year."`
	Mortality        []Mortality `arg:"mortality,optional" doc:"M by year, in place of natural_mortality. The last year needs none if catch_timing is 0."`
	QRatio           float64     `arg:"q_ratio" default:"1" above:"0" doc:"Catchability of the recruited over that of recruits, which the model cannot estimate."`
	CatchDate        float64     `arg:"catch_date" alias:"catch_timing" default:"0" min:"0" max:"1" doc:"The part of a year from the survey to the catch."`
	RecruitsWeight   float64     `arg:"recruits_weight" default:"1" above:"0" doc:"Weight of the recruit index's squared log residuals, where the recruited index's is 1."`
	ProcessWeight    float64     `arg:"process_weight" default:"1" above:"0" doc:"Weight of the squared process errors."`
	minimize.Args
	fit.ReviewArgs
}

// Check reports natural mortality that is missing or given twice.
func (a *Args) Check() error {
	if (a.NaturalMortality == nil) == (a.Mortality == nil) {
		return finding.ConflictingArguments.Invalidf("", "Natural mortality must be given in exactly one way.\nSet either natural_mortality or mortality.")
	}
	return nil
}

// Result is what a catch_survey stage gives.
type Result struct {
	Model      pipeline.Model `out:"model" model:"catch_survey" doc:"The model and its data, for bootstrap and the other diagnostics."`
	Years      []Year         `out:"years" doc:"Estimates at each survey."`
	Parameters []Parameters   `out:"parameters" doc:"Catchability and the fit, in one row."`
	Indices    []Fitted       `out:"indices" doc:"The indices and their fitted values."`
	Review     []fit.Finding  `out:"review" doc:"Whether the fit can be believed: a row for each check and subject."`
}

// Year contains one year's estimates. Standard errors are null for an accepted fit without them.
type Year struct {
	Year         int      `col:"year" doc:"Year."`
	Abundance    float64  `col:"abundance" unit:"millions" doc:"Number fully recruited."`
	AbundanceSE  *float64 `col:"abundance_se" unit:"millions" doc:"Its standard error."`
	Recruits     float64  `col:"recruits" unit:"millions" doc:"Number that will recruit before the next survey."`
	RecruitsSE   *float64 `col:"recruits_se" unit:"millions" doc:"Its standard error."`
	F            float64  `col:"f" unit:"1/yr" doc:"Fishing mortality on both together, until the next survey."`
	FSE          *float64 `col:"f_se" unit:"1/yr" doc:"Its standard error."`
	Biomass      *float64 `col:"biomass" unit:"t" doc:"Fully recruited biomass; null without mean weights."`
	BiomassSE    *float64 `col:"biomass_se" unit:"t" doc:"Its standard error."`
	ProcessError *float64 `col:"process_error" doc:"Log of the abundance over that expected from the year before."`
}

// Parameters describe the fit.
type Parameters struct {
	Q         float64  `col:"q" doc:"Catchability of the fully recruited: the index per million."`
	QSE       *float64 `col:"q_se" doc:"Its standard error."`
	QRecruits float64  `col:"q_recruits" doc:"Catchability of recruits."`
	Sigma     float64  `col:"sigma" doc:"SD of a log residual of weight 1."`
	Squares   float64  `col:"sum_of_squares" doc:"Weighted sum of squared log residuals."`
	DF        int      `col:"df" doc:"Its degrees of freedom."`
}

// Fitted is one observation of an index.
type Fitted struct {
	Index     string  `col:"index" doc:"recruited or recruits."`
	Year      int     `col:"year" doc:"Year."`
	Observed  float64 `col:"observed" doc:"The index."`
	Predicted float64 `col:"predicted" doc:"Its fitted value."`
	Residual  float64 `col:"residual" doc:"Log of observed over predicted."`
}

func run(env *pipeline.Env, a Args) (Result, error) {
	m, err := newModel(a)
	if err != nil {
		return Result{}, err
	}
	m.warnOfUnits(env, &a)
	e := m.newEvaluator()
	r, err := fit.Solve(env.Context(), m, e, e.derived)
	if err != nil {
		return Result{}, err
	}
	years := yearRows(e, r.Result)
	balance, dominance := m.balance(), dominantCatch(m, years)
	if err := r.Judge(env); err != nil {
		if cause := likelyCause(balance, dominance); cause != nil {
			err = errors.Join(cause, err)
		}
		return Result{}, err
	}

	q := math.Exp(r.X[0])
	result := Result{Years: years, Parameters: []Parameters{{Q: q, QRecruits: q / a.QRatio, Sigma: e.sigma(), Squares: e.squares, DF: int(e.df)}}}
	if r.SE != nil {
		result.Parameters[0].QSE = new(q * r.SE[0])
	}
	if result.Review, err = a.Review(env, e.evidence(r, []fit.Outcome{balance, dominance})); err != nil {
		return result, err
	}
	for _, index := range e.Report().Indices[:processTerm] {
		for _, o := range index.Observations {
			result.Indices = append(result.Indices, Fitted{
				Index: index.Name, Year: o.Year, Observed: o.Observed, Predicted: o.Predicted, Residual: math.Log(o.Observed / o.Predicted),
			})
		}
	}
	result.Model, err = pipeline.NewModel(modelKind, m)
	return result, err
}

// likelyCause explains a failed fit by the first finding that has advice. It is nil if neither has.
func likelyCause(balance, dominance fit.Outcome) error {
	switch {
	case balance.Advice != nil:
		return codes.NotDetermined.Failf("The two indices do not balance. %s\n%s", balance.Text, *balance.Advice)
	case dominance.Advice != nil:
		return codes.NotDetermined.Failf("One catch dominates the fit. %s\n%s", dominance.Text, *dominance.Advice)
	}
	return nil
}

// derived lists the quantities that get standard errors: each series in turn.
func (e *evaluator) derived([]float64) (all []float64) {
	for _, s := range e.series() {
		all = append(all, s.Values...)
	}
	return all
}

// yearRows reads the derived quantities, which are in the order of the series.
func yearRows(e *evaluator, r *minimize.Result) []Year {
	rows := make([]Year, len(e.Catch))
	for i := range rows {
		estimate := func(series int) (float64, *float64) {
			at := series*len(rows) + i
			if r.DerivedSE == nil {
				return r.Derived[at], nil
			}
			return r.Derived[at], &r.DerivedSE[at]
		}
		y := Year{Year: e.FirstYear + i}
		y.Abundance, y.AbundanceSE = estimate(0)
		y.Recruits, y.RecruitsSE = estimate(1)
		y.F, y.FSE = estimate(2)
		if e.MeanWeight != nil {
			y.Biomass = new(float64)
			*y.Biomass, y.BiomassSE = estimate(3)
		}
		if i > 0 {
			y.ProcessError = new(-e.logPredicted[processTerm][i-1])
		}
		rows[i] = y
	}
	return rows
}
