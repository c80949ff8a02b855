// Package sizeatage fits von Bertalanffy curves to the heights or weights of
// aged animals, and gives the line of next year's weight on this year's that
// delay-difference models use (Smith and Lundy 2002, equation 12).
package sizeatage

import (
	"math"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// Kind is the size_at_age stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "size_at_age",
	Doc: "Fits von Bertalanffy curves to height or weight at age, by group. " +
		"From the weights it gives ρ and α, the line of next year's weight on this year's, for delay_difference and klamz.",
	Tables: listings,
	Figures: []pipeline.Figure{atAge("height", "Height", "mm"), atAge("weight", "Weight", "g"), {
		Name: "ford_line", Title: "Next year's weight", Section: "Selectivity and growth", Rank: 48, Panels: "group",
		Caption: "The curve's weight at each recruited age against that a year later, and the line α + ρ × weight through them. Points that bend away from the line show its error.",
		XLabel:  "Weight (g)", YLabel: "Weight a year later (g)",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Points, Table: "steps", X: "weight", Y: "next", Label: "Curve"},
			{Mark: pipeline.Line, Table: "steps", X: "weight", Y: "line", Label: "Line"},
		},
	}},
}, run)

// atAge is the figure of one measure against age.
func atAge(measure, title, unit string) pipeline.Figure {
	only := map[string]string{"measure": measure}
	return pipeline.Figure{
		Name: measure + "_at_age", Title: title + " at age", Section: "Selectivity and growth", Rank: 48, Panels: "group", SameY: true,
		Caption: "The mean " + measure + " at each age as points, and the von Bertalanffy curve with its 95% interval. The oldest ages have few animals.",
		XLabel:  "Age (yr)", YLabel: title + " (" + unit + ")",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "ages", Where: only, X: "age", Y: "fitted", Low: "low", High: "high", Label: "Fitted"},
			{Mark: pipeline.Points, Table: "ages", Where: only, X: "age", Y: "observed", Label: "Observed"},
		},
	}
}

// Args are the arguments of a size_at_age stage.
type Args struct {
	Samples      []Sample      `arg:"samples" doc:"Aged animals, or means at age, with heights, weights or both. Each measure gets its own curve."`
	Errors       string        `arg:"errors" default:"normal" oneof:"normal,lognormal" doc:"Whether the scatter about the curve has one SD or one CV at all ages."`
	T0           *float64      `arg:"t0,optional" unit:"yr" min:"-100" max:"100" doc:"A fixed age at size zero, for samples without young animals. Without it the age is estimated."`
	Exponent     float64       `arg:"exponent" default:"3" min:"0.5" max:"5" doc:"b in weight = W∞ (1 − e^−K(age − t0))^b. At 1, ρ is e^−K exactly."`
	HeightWeight *HeightWeight `arg:"height_weight,optional" doc:"Turns the height curve into weights for ρ and α, where the samples have none."`
	RecruitAge   *float64      `arg:"recruit_age,optional" unit:"yr" min:"0" max:"600" doc:"The first age of the line for ρ and α; by default the youngest sampled. j needs it."`
	LastAge      *float64      `arg:"last_age,optional" unit:"yr" min:"0" max:"600" doc:"The last age of that line; by default the oldest sampled."`
	minimize.Args
}

// HeightWeight is weight = a × height^b.
type HeightWeight struct {
	A float64 `arg:"a" above:"0" doc:"a in weight = a × height^b, for g and mm."`
	B float64 `arg:"b" min:"0.5" max:"5" doc:"b."`
}

// Sample is one animal, or the mean of several.
type Sample struct {
	Age     *float64 `col:"age" unit:"yr" min:"0" max:"600" doc:"Age, with any part of a year. Rows without one are counted and left out."`
	Height  *float64 `col:"height,optional" like:"length,size" unit:"mm" above:"0" doc:"Shell height, or length."`
	Weight  *float64 `col:"weight,optional" like:"wgt,wt,weight" unit:"g" above:"0" doc:"Meat weight, or whole weight."`
	Group   *string  `col:"group,optional" like:"group" doc:"Each group gets its own curves."`
	Station *string  `col:"station,optional" like:"station,tow,haul" doc:"Where the animal was taken: a label for each tow. The standard errors then allow for a station's animals growing alike."`
	Number  *float64 `col:"number,optional" like:"n,count,animals" above:"0" doc:"The animals of which the row is a mean, as its weight in the fit."`
	Place   pipeline.Place
}

// Check refuses ages that leave no line.
func (a *Args) Check() error {
	if a.RecruitAge != nil && a.LastAge != nil && *a.LastAge < *a.RecruitAge+2 {
		return finding.ConflictingArguments.Invalidf("last_age", "last_age is %g and recruit_age is %g, but the line for ρ and α needs 2 years.\n"+
			"Raise last_age, or lower recruit_age.", *a.LastAge, *a.RecruitAge)
	}
	return nil
}

func run(env *pipeline.Env, a Args) (r Result, err error) {
	sets, err := a.split(env)
	if err != nil {
		return r, err
	}
	for _, s := range sets {
		c, err := a.fit(env, s)
		if err != nil {
			return r, err
		}
		c.review(env)
		r.addCurve(c)
		switch w := a.HeightWeight; {
		case s.measure == "weight":
			err = r.addLine(env, &a, c, func(weight float64) float64 { return weight })
		case w != nil:
			err = r.addLine(env, &a, c, func(height float64) float64 { return w.A * math.Pow(height, w.B) })
		}
		if err != nil {
			return r, err
		}
	}
	return r, nil
}
