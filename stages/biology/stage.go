// Package biology changes parts of a fit's biology, for reference points that
// assume another growth, weight or incidental mortality than the fit did.
package biology

import (
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/population"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Kind is the biology stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "biology",
	Doc: "Gives a fit's biology with another growth, weight relation or incidental mortality, without a refit. " +
		"Reference points can then join one area's selectivity to a whole region's growth, or test an assumption.",
}, run)

// Args are the arguments of a biology stage.
type Args struct {
	Fit        pipeline.Model  `arg:"fit" model:"biology" doc:"The biology result of a fit. It supplies all that is not set here."`
	Growth     *pipeline.Model `arg:"growth,optional" model:"growth" doc:"The model of a growth stage, on the fit's bins."`
	Weight     *stock.Weight   `arg:"weight,optional" doc:"Meat weight at height. The weights in the stock and in each fleet's catch are multiplied by its ratio to the fit's relation."`
	Incidental *float64        `arg:"incidental,optional" min:"0" max:"100" doc:"Incidental mortality of the first fleet, as a multiple of F."`
}

// Result is what a biology stage gives.
type Result struct {
	Biology pipeline.Model `out:"biology" model:"biology" doc:"The changed biology, for reference points and projections."`
}

func run(env *pipeline.Env, a Args) (Result, error) {
	b, err := pipeline.OpenModel[stock.Biology](stock.BiologyKind, a.Fit)
	if err != nil {
		return Result{}, pipeline.At("fit", err)
	}
	if a.Growth != nil {
		g, err := growth.Open(*a.Growth)
		if err != nil {
			return Result{}, pipeline.At("growth", err)
		}
		if !g.Bins.Equal(b.Bins) {
			return Result{}, codes.WrongBins.Invalidf("growth", "The growth model has other size bins than the fit.\nGive the growth stage the fit's bins, whose edges are %v.", b.Bins.Edges)
		}
		b.Growth = *a.Growth
	}
	if a.Weight != nil {
		if a.Weight.NeedsDepth() {
			return Result{}, finding.ConflictingArguments.Invalidf("weight", "weight depends on depth, but a biology has no depth.\nGive a relation fitted to height alone.")
		}
		if warning := population.OddWeight(*a.Weight, b.Heights[len(b.Heights)-1]); warning != "" {
			codes.SuspectUnit.About("weight").Warnf(env, "weight: %s", warning)
		}
		reweigh(&b, *a.Weight)
	}
	if a.Incidental != nil {
		b.Incidental = *a.Incidental
	}
	model, err := pipeline.NewModel(stock.BiologyKind, b)
	return Result{Biology: model}, err
}

// reweigh multiplies each bin's weights by the ratio of the new relation to the
// old. This keeps the catch's weight anomaly and the plus group's own weight.
func reweigh(b *stock.Biology, w stock.Weight) {
	all := [][]float64{b.Weights, b.FisheryWeights}
	for _, fleet := range b.Fleets {
		all = append(all, fleet.Weights)
	}
	for _, weights := range all {
		for i := range weights {
			weights[i] *= w.At(b.Heights[i]) / b.Weight.At(b.Heights[i])
		}
	}
	b.Weight = w
}
