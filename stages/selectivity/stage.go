package selectivity

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// Kind is the selectivity stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "selectivity",
	Doc: "Fits a logistic selectivity curve to paired catches of a test gear and a control, by the SELECT method. " +
		"The split of animals between the gears is estimated or fixed, and standard errors can allow for overdispersion.",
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
			{Mark: pipeline.Line, Table: "fitted", X: "size", Y: "predicted", Label: "Fitted"},
		},
	}},
}, run)

// Args are the arguments of a selectivity stage.
type Args struct {
	Counts         []Count  `arg:"counts" doc:"Animals measured from the two gears, by size and, if wanted, by pair of hauls."`
	Split          *float64 `arg:"split,optional" above:"0" below:"1" doc:"A fixed share of animals that enter the test gear, such as 0.5. Without it the share is estimated."`
	Overdispersion bool     `arg:"overdispersion" default:"true" doc:"Multiply standard errors by the square root of the dispersion, where that is above 1."`
	MinExpected    float64  `arg:"min_expected" default:"3" above:"0" doc:"The fewest animals that a row must expect in each gear to count in the dispersion."`
	minimize.Args
}

// Count is the catch of one size in both gears.
type Count struct {
	Haul            *string  `col:"haul,optional" doc:"The pair of hauls. With it, the dispersion includes the variation between hauls."`
	Size            float64  `col:"size" min:"0" doc:"Middle of the size class, in any unit."`
	Control         float64  `col:"control" min:"0" doc:"Number measured from the control gear, not raised to the whole catch."`
	Test            float64  `col:"test" min:"0" doc:"Number measured from the test gear, likewise."`
	ControlFraction *float64 `col:"control_fraction,optional" above:"0" max:"1" doc:"The share of the control's catch that was measured; 1 without the column."`
	TestFraction    *float64 `col:"test_fraction,optional" above:"0" max:"1" doc:"The same for the test gear."`
	Place           pipeline.Place
}

func run(env *pipeline.Env, a Args) (Result, error) {
	caught, err := readCounts(env, a.Counts)
	if err != nil {
		return Result{}, err
	}
	r, err := a.Minimize(env.Context(), minimize.Problem{Parameters: caught.parameters(a.Split), Objective: caught.objective})
	if err != nil {
		return Result{}, err
	}
	if err := a.Judge(env, "The fit", r.Verdict); err != nil {
		if test, control := caught.meanSizes(); test < control {
			err = errors.Join(err, pipeline.Failf("The test gear caught the smaller animals",
				"Their mean size is %.4g, against %.4g in the control. The control is the gear that keeps all sizes: check that the two columns are not swapped.", test, control))
		}
		return Result{}, err
	}
	var rows []Fitted
	for _, c := range caught {
		rows = append(rows, c.fitted(r.X))
	}

	p, inflation := describe(r, rows, a.MinExpected), 1.0
	switch {
	case a.Overdispersion && p.Dispersion == nil:
		env.Warnf("Too few rows expect %g animals in both gears to measure overdispersion, so the standard errors leave it out.", a.MinExpected)
	case a.Overdispersion && *p.Dispersion > 1:
		inflation = math.Sqrt(*p.Dispersion)
		env.Notef("Standard errors are multiplied by %.3g for overdispersion.", inflation)
	}
	p.addErrors(r, inflation)
	smallest, largest := caught[0].Size, caught[len(caught)-1].Size
	if p.L50 < smallest || p.L50 > largest {
		env.Warnf("L50 is %.4g, outside the sizes caught (%g to %g), so the data say little about it.", p.L50, smallest, largest)
	}
	return Result{Parameters: []Parameters{p}, Fitted: rows, Curve: trace(r, inflation, smallest, largest)}, nil
}

// readCounts returns the rows in which something was caught, in order of size.
func readCounts(env *pipeline.Env, rows []Count) (counts, error) {
	type key struct {
		haul string
		size float64
	}
	var (
		caught        counts
		test, control float64
		raised        bool
	)
	seen, sizes := map[key]pipeline.Place{}, map[float64]bool{}
	for _, c := range rows {
		k := key{*cmp.Or(c.Haul, new("")), c.Size}
		if earlier, repeated := seen[k]; repeated {
			return nil, pipeline.Invalidf("counts", "Repeated size", "Size %g is at %v and at %v. Add a haul column, or sum the rows.", c.Size, earlier, c.Place)
		}
		seen[k] = c.Place
		if (c.TestFraction == nil) != (rows[0].TestFraction == nil) || (c.ControlFraction == nil) != (rows[0].ControlFraction == nil) {
			return nil, pipeline.Invalidf("counts", "Missing fraction", "Only one of %v and %v gives the share measured. Write 1 where all were measured.", rows[0].Place, c.Place)
		}
		if c.Test+c.Control > 0 {
			caught, test, control, sizes[c.Size] = append(caught, c), test+c.Test, control+c.Control, true
			raised = raised || c.Test != math.Round(c.Test) || c.Control != math.Round(c.Control)
		}
	}
	switch {
	case len(sizes) < 4:
		return nil, pipeline.Invalidf("counts", "Too few sizes", "Animals were caught in %s, and a curve needs at least 4.", words.Count(len(sizes), "size"))
	case test == 0 || control == 0:
		return nil, pipeline.Invalidf("counts", "One gear caught nothing", "The test gear has %g animals and the control %g.", test, control)
	case raised:
		env.Warnf("Some counts are not whole numbers. Raised counts make the standard errors wrong: give those measured, with test_fraction and control_fraction.")
	}
	slices.SortStableFunc(caught, func(x, y Count) int { return cmp.Compare(x.Size, y.Size) })
	return caught, nil
}
