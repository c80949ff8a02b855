package selectivity

import (
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/paired"
)

// Kind is the selectivity stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "selectivity",
	Doc: "Fits a logistic selectivity curve to paired catches of a test gear and a control, by the SELECT method. " +
		"The split of animals between the gears is estimated or fixed, and standard errors can allow for overdispersion and for variation between hauls.",
	Tables: listings,
	Figures: []pipeline.Figure{{
		Name: "select_curve", Title: "Selectivity of the test gear", Section: "Selectivity and growth", Rank: 46,
		Caption: "The share of animals that the test gear retains, by size, with its 95% interval. The vertical line is L50.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "curve", X: "size", Y: "retention", Low: "low", High: "high"},
			{Mark: pipeline.VLine, Table: "parameters", X: "l50", Label: "L50"},
		},
	}, {
		Name: "select_fit", Title: "Share of the catch in the test gear", Section: "Selectivity and growth", Rank: 47,
		Caption: "The test gear's share of the animals measured at each size as points, and the fitted share as a line. It levels off at the split.",
		YLabel:  "Share in the test gear",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Points, Table: "fitted", X: "size", Y: "observed", Label: "Observed"},
			{Mark: pipeline.Line, Table: "fitted", X: "size", Y: "typical", Label: "Fitted"},
		},
	}, {
		Name: "select_hauls", Title: "Selectivity by haul", Section: "Selectivity and growth", Rank: 47,
		Caption: "Each haul's own L50 and split. Hauls with small catches are drawn toward the typical haul.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Points, Table: "hauls", X: "l50", Y: "split"}},
	}},
}, run)

// Args are the arguments of a selectivity stage.
type Args struct {
	Counts         []Count  `arg:"counts" doc:"Animals measured from the two gears, by size and, if wanted, by pair of hauls."`
	Split          *float64 `arg:"split,optional" above:"0" below:"1" doc:"A fixed share of animals that enter the test gear, such as 0.5. Without it the share is estimated."`
	Overdispersion bool     `arg:"overdispersion" default:"true" doc:"Let standard errors allow for a dispersion above 1, and for the variation between pooled hauls."`
	MinExpected    float64  `arg:"min_expected" default:"3" above:"0" doc:"The fewest animals that a row must expect in each gear to count in the dispersion."`
	Hauls          string   `arg:"hauls" default:"pooled" oneof:"pooled,random" doc:"Whether all hauls share one curve, or each has its own L50, selection range and split, drawn about those of a typical haul."`
	minimize.Args
}

// Count is the catch of one size in both gears.
type Count struct {
	Haul            *string  `col:"haul,optional" doc:"The pair of hauls. With it, the standard errors include the variation between hauls."`
	Size            float64  `col:"size" min:"0" doc:"Middle of the size class, in any unit."`
	Control         float64  `col:"control" min:"0" doc:"Number measured from the control gear, not raised to the whole catch."`
	Test            float64  `col:"test" min:"0" doc:"Number measured from the test gear, likewise."`
	ControlFraction *float64 `col:"control_fraction,optional" like:"frac,fraction,raising,samp,subsample,qratio" above:"0" max:"1" doc:"The share of the control's catch that was measured, which is 1 over its raising factor, or 1 without the column. test_fraction is that of the test gear."`
	TestFraction    *float64 `col:"test_fraction,optional" like:"frac,fraction,raising,samp,subsample,qratio" above:"0" max:"1" doc:"The share of the test gear's catch that was measured, which is 1 over its raising factor."`
	ControlArea     *float64 `col:"control_area,optional" above:"0" doc:"The control's swept area, or its distance or time, in any unit. With it the split is that of equal areas."`
	TestArea        *float64 `col:"test_area,optional" like:"swept,areatest" above:"0" doc:"The test gear's swept area, in the unit of control_area."`
	Place           pipeline.Place
}

// fit is a curve at its estimates.
type fit struct {
	*minimize.Result
	logits []float64 // of each row's share
	hauls  []Haul    // if they are random
}

func (f *fit) hasRandomHauls() bool { return f.hauls != nil }

// run always fits the pooled curve, which is also the start of a fit with random hauls.
func run(env *pipeline.Env, a Args) (Result, error) {
	caught, err := readCounts(env, a.Counts)
	if err != nil {
		return Result{}, err
	}
	f, err := caught.fitPooled(env, a)
	if err != nil {
		return Result{}, err
	}
	paired.WarnOfEmptyGear(env, caught, f.logits)
	if a.Hauls == "random" {
		f, err = caught.fitRandom(env, a, f.X)
		if err != nil {
			return Result{}, err
		}
	}
	p, rows := f.describe(caught, a.MinExpected)
	u := caught.uncertainty(env, a, f, p.Dispersion)
	if err := env.Context().Err(); err != nil {
		return Result{}, err
	}
	p.addErrors(u)
	smallest, largest := caught[0].Size, caught[len(caught)-1].Size
	if p.L50 < smallest || p.L50 > largest {
		codes.Extrapolation.About("l50").Warnf(env, "L50 is %.4g, outside the sizes caught (%g to %g), so the data say little about it.\n"+
			"Add hauls that caught animals near that size.", p.L50, smallest, largest)
	}
	return Result{Parameters: []Parameters{p}, Fitted: rows, Curve: retentionCurve(f.X, u, smallest, largest), Hauls: f.hauls}, nil
}

// fitPooled fits one curve to all hauls.
func (all counts) fitPooled(env *pipeline.Env, a Args) (*fit, error) {
	r, err := a.Minimize(env.Context(), minimize.Problem{Parameters: all.parameters(a.Split), Objective: all.objective})
	if err != nil {
		return nil, err
	}
	reason := all.whyNoSelection(r.Objective)
	if err := a.Judge(env, "The fit", r.Verdict); err != nil {
		if reason != "" && !r.Verdict.OutOfIterations {
			return nil, codes.NotDetermined.Failf("There is no selection curve to fit. %s", reason)
		}
		return nil, err
	}
	if reason != "" {
		noSelection.Flagf(env, "L50 and the selection range have no meaning. %s", reason)
	}
	f := &fit{Result: r}
	for _, c := range all {
		f.logits = append(f.logits, shareLogit(r.X, c))
	}
	return f, nil
}

// readCounts returns the rows in which something was caught, in order of size.
func readCounts(env *pipeline.Env, given []Count) (counts, error) {
	rows := make([]paired.Row, len(given))
	for i, c := range given {
		rows[i] = paired.Row(c)
	}
	caught, err := paired.Read(env, rows, true)
	if err != nil {
		return nil, err
	}
	if sizes := len(paired.Sizes(caught)); sizes < 4 {
		return nil, codes.TooFew.Invalidf("counts", "Animals were caught in %s, and a curve needs at least 4.\nUse narrower size classes.", words.Count(sizes, "size"))
	}
	return caught, nil
}
