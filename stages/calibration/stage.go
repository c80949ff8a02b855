// Package calibration estimates the factor between the catches of two gears or
// vessels from paired tows, as NEFSC (2014, section B5) uses for rock chains
// and Smith and Lundy (2002) for lined gear.
package calibration

import (
	"math"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/numeric/sandwich"
	"github.com/pecten-engine/pecten/stages/internal/paired"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

// Kind is the calibration stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "calibration",
	Doc: "Estimates the factor between the catches of two gears or vessels from paired tows, overall and as a smooth curve in size, " +
		"with variation between hauls. The factor is the test's catch over the control's, and serves as an adjustment of a survey's control tows.",
	Tables: listings,
	Figures: []pipeline.Figure{{
		Name: "calibration_hauls", Title: "Calibration factor by haul", Section: "Surveys", Rank: 78,
		Caption: "The test's catch over the control's in each pair of hauls, as observed and as drawn toward the overall factor, which is the line. " +
			"Small catches scatter most. A haul in which the control caught nothing has no observed point.",
		XLabel: "Animals measured from both gears", YLabel: "Test over control",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Points, Table: "hauls", X: "number", Y: "observed", Label: "Observed"},
			{Mark: pipeline.Points, Table: "hauls", X: "number", Y: "factor", Label: "Fitted"},
			{Mark: pipeline.HLine, Table: "overall", Y: "factor", Label: "Overall"},
		},
	}, {
		Name: "calibration_sizes", Title: "Calibration factor by size", Section: "Surveys", Rank: 79,
		Caption: "The test's catch over the control's in a typical haul, with its 95% interval. The points pool the hauls at each size. At 1 the gears are alike.",
		XLabel:  "Size (mm)", YLabel: "Test over control",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "by_size", X: "height", Y: "factor", Low: "low", High: "high", Label: "Fitted"},
			{Mark: pipeline.Points, Table: "by_size", X: "height", Y: "observed", Label: "Observed"},
			{Mark: pipeline.HLine, At: new(1.0)},
		},
	}},
}, run)

// Args are the arguments of a calibration stage.
type Args struct {
	Counts     []Count `arg:"counts" doc:"Animals measured from the two gears, by pair of hauls and, if wanted, by size."`
	Knots      *int    `arg:"knots,optional" min:"1" max:"12" doc:"Knots of the spline of the log factor in size: 1 is a constant and 2 a line. Without it, AIC chooses among 2 to 6."`
	HaulSlopes bool    `arg:"haul_slopes" default:"true" doc:"Whether each haul has its own trend in size, as well as its own level."`
	minimize.Args
}

// Count is the catch of both gears in one pair of hauls, at one size or at all.
type Count struct {
	Haul            *string  `col:"haul,optional" like:"station,pair,tow,haul" doc:"The pair of hauls. Without it the CV leaves out the variation between hauls."`
	Size            *float64 `col:"size,optional" like:"length,height" unit:"mm" min:"0" doc:"Middle of the size class. Without it there is only an overall factor."`
	Control         float64  `col:"control" min:"0" doc:"Number measured from the control, not raised to the whole catch."`
	Test            float64  `col:"test" min:"0" doc:"Number measured from the test gear or vessel, likewise."`
	ControlFraction *float64 `col:"control_fraction,optional" like:"frac,fraction,raising,samp,subsample,qratio" above:"0" max:"1" doc:"The share of the control's catch that was measured, which is 1 over its raising factor, or 1 without the column. test_fraction is that of the test gear."`
	TestFraction    *float64 `col:"test_fraction,optional" like:"frac,fraction,raising,samp,subsample,qratio" above:"0" max:"1" doc:"The share of the test's catch that was measured, which is 1 over its raising factor."`
	ControlArea     *float64 `col:"control_area,optional" above:"0" doc:"The control's swept area, or its distance or time, in any unit. With it the factor compares catches per unit."`
	TestArea        *float64 `col:"test_area,optional" like:"swept,areatest" above:"0" doc:"The test's swept area, in the unit of control_area."`
	Place           pipeline.Place
}

func run(env *pipeline.Env, a Args) (Result, error) {
	t, err := readTrial(env, a.Counts)
	if err != nil {
		return Result{}, err
	}
	if a.Knots != nil && (!t.sized || *a.Knots > len(paired.Sizes(t.rows))) {
		return Result{}, codes.TooFew.Invalidf("knots", "knots is %d, which needs a column size with at least that many sizes in which animals were caught.\n"+
			"Lower knots, or remove it.", *a.Knots)
	}
	constant, err := t.fitConstant(env, a)
	if err != nil {
		return Result{}, err
	}
	r := Result{Overall: []Overall{t.overall(constant)}, Hauls: t.byHaul(constant)}
	paired.WarnOfEmptyGear(env, t.rows, t.typicalLogits(constant))
	if f := r.Overall[0].Factor; math.Abs(math.Log(f)) > math.Log(20) {
		codes.SuspectUnit.About("factor").Warnf(env, "The factor between the gears is %.3g.\nCheck that the counts and areas of both gears have the same units.", f)
	}
	if t.sized {
		err = r.addSizes(env, a, t)
	}
	return r, err
}

// fitConstant fits one factor for all sizes, and requires that it has a standard error.
func (t trial) fitConstant(env *pipeline.Env, a Args) (*fit, error) {
	f, err := t.fit(env, a.Args, t.spline(1), false)
	if err != nil {
		return nil, err
	}
	if !f.determines([]float64{anySize}) && !f.Verdict.OutOfIterations {
		return nil, codes.NotDetermined.Failf("The hauls do not determine the factor.\nAdd hauls in which both gears caught animals.")
	}
	if err := a.Judge(env, "The overall factor", f.Verdict); err != nil {
		return nil, err
	}
	if f.Covariance == nil {
		return nil, codes.NotConverged.Failf("The fit stopped before it had standard errors, so the factor has no CV.\nRaise max_iterations.")
	}
	return f, nil
}

// anySize is the size at which a constant factor is evaluated.
const anySize = 0

// trial is the data of a paired-tow experiment.
type trial struct {
	rows  []paired.Row // those in which something was caught, in order of size
	hauls [][]int      // the indices of each haul's rows
	sized bool         // whether the counts have sizes
}

func readTrial(env *pipeline.Env, counts []Count) (trial, error) {
	t := trial{sized: len(counts) > 0 && counts[0].Size != nil}
	rows := make([]paired.Row, len(counts))
	for i, c := range counts {
		if (c.Size != nil) != t.sized {
			return t, finding.BadCell.Invalidf("counts", "Only one of %v and %v has a size.\n"+
				"Give one in every row, or remove the column and sum each haul.", counts[0].Place, c.Place)
		}
		rows[i] = paired.Row{
			Haul: c.Haul, Control: c.Control, Test: c.Test, Place: c.Place,
			ControlFraction: c.ControlFraction, TestFraction: c.TestFraction, ControlArea: c.ControlArea, TestArea: c.TestArea,
		}
		if t.sized {
			rows[i].Size = *c.Size
		}
	}
	var err error
	t.rows, err = paired.Read(env, rows, t.sized)
	if err != nil {
		return t, err
	}
	t.hauls = paired.Hauls(t.rows)
	switch {
	case len(t.hauls) == 1:
		codes.FewClusters.Warnf(env, "The counts are from one haul or are pooled, so the CV leaves out the variation between hauls, which is usually most of it.\n"+
			"Give the counts of each pair of hauls, with a column haul.")
	case len(t.hauls) < sandwich.MinClusters:
		codes.FewClusters.Warnf(env, "There are only %s, too few to measure the variation between them, so the CV may be far too small.\n"+
			"Use at least %d hauls.", words.Count(len(t.hauls), "haul"), sandwich.MinClusters)
	}
	if t.sized {
		plausible.LargestSize(env, "the largest size", t.rows[len(t.rows)-1].Size)
	}
	return t, nil
}
