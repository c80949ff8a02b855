package sams

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/population"
	"github.com/pecten-engine/pecten/stages/stock"
)

// biology is a biology block with its fit filled in. Slices run over the bins.
type biology struct {
	stock.Biology
	given          *Biology // the block's arguments
	growth         growth.Model
	fleets         []stock.Fleet
	fishing        [][]population.Fishing // per unit F, by fleet
	counted        []float64              // the share that is at least the minimum size
	eggs           []float64              // per scallop
	spreadRecruits bool                   // whether recruits enter in every step, and not all on January 1
	ratesByStep    bool                   // whether rates go by the size at each step, and not at the start of the year
}

// newBiology starts from the fit, if any, and applies the block's arguments.
func newBiology(given *Biology, firstYear int) (*biology, error) {
	b := &biology{given: given, spreadRecruits: given.Fit == nil}
	if err := b.open(firstYear); err != nil {
		return nil, err
	}
	if err := errors.Join(b.setWeights(), b.setMortality(), b.setRecruits()); err != nil {
		return nil, err
	}
	return b, b.checkWeighing()
}

// invalid is an error about an argument of the block.
func (b *biology) invalid(code finding.Error, argument, format string, a ...any) error {
	return code.Invalidf(biologyArgument(b.given.Name, argument), "In biology %q: "+format, append([]any{b.given.Name}, a...)...)
}

// override replaces a value by an argument, if that is set.
func override[T any](value, argument *T) {
	if argument != nil {
		*value = *argument
	}
}

// open reads the fit and the growth model, which settles the bins.
func (b *biology) open(firstYear int) (err error) {
	g := b.given
	if g.Fit == nil {
		err = b.checkComplete()
	} else {
		b.Biology, err = pipeline.OpenModel[stock.Biology](stock.BiologyKind, *g.Fit)
	}
	if err != nil {
		return pipeline.At(biologyArgument(g.Name, "fit"), err)
	}
	override(&b.Growth, g.Growth)
	b.growth, err = growth.Open(b.Growth)
	if err != nil {
		return pipeline.At(biologyArgument(g.Name, "growth"), err)
	}
	switch {
	case g.Fit == nil:
		b.Bins = b.growth.Bins
		b.RecruitSizes = []float64{1}
		b.MortalityPattern = slices.Repeat([]float64{1}, b.Bins.Len())
		for i := range b.Bins.Len() {
			b.Heights = append(b.Heights, b.Bins.Middle(i))
		}
	case !b.Bins.Equal(b.growth.Bins):
		return b.invalid(codes.WrongBins, "growth", "the growth model has the edges %v, but the fit has %v.\nGive the growth stage the fit's bins.", b.growth.Bins.Edges, b.Bins.Edges)
	case g.Start == nil && b.Year+1 != firstYear:
		return b.invalid(codes.WrongYears, "fit", "the fit ends in %d, so first_year must be %d, not %d.\nChange first_year, or give the starting stock in start.",
			b.Year, b.Year+1, firstYear)
	}
	return nil
}

// checkComplete names what a block without a fit lacks.
func (b *biology) checkComplete() error {
	var errs []error
	need := func(argument string, present bool) {
		if !present {
			errs = append(errs, b.invalid(finding.MissingArgument, argument, "%s is missing.\nSet it, or set a fit to take it from.", argument))
		}
	}
	need("growth", b.given.Growth != nil)
	need("weight", b.given.Weight != nil)
	need("natural_mortality", b.given.NaturalMortality != nil)
	need("selectivity", b.given.Selectivity != nil)
	need("start", b.given.Start != nil)
	return errors.Join(errs...)
}

// setWeights sets each bin's weights and eggs, and the share of it that is counted.
func (b *biology) setWeights() error {
	g, last := b.given, b.Bins.Len()-1
	override(&b.Weight, g.Weight)
	override(&b.Heights[last], g.PlusGroupHeight)
	override(&b.MinimumSize, g.MinimumSize)
	override(&b.BiomassDate, g.BiomassDate)
	switch {
	case b.Weight.NeedsDepth():
		return b.invalid(finding.ConflictingArguments, "weight", "weight depends on depth, but areas have no depth.\n"+
			"Add the depth terms for a typical depth to the intercept and the slope.")
	case b.Heights[last] < b.Bins.Edges[last]:
		return b.invalid(finding.OutOfRange, "plus_group_height", "plus_group_height is %g mm, below the edge of the plus group at %g mm.\n"+
			"Give the mean height of the animals above that edge.", b.Heights[last], b.Bins.Edges[last])
	case b.MinimumSize > b.Bins.Edges[last]:
		return b.invalid(finding.OutOfRange, "minimum_size", "min_size is %g mm, above the edge of the last bin at %g mm.\nLower min_size, or add larger bins.",
			b.MinimumSize, b.Bins.Edges[last])
	}
	if g.Fit == nil {
		// Equal placeholders, so that reweigh finds no anomaly to keep.
		b.Weights = slices.Repeat([]float64{1}, last+1)
		b.FisheryWeights = slices.Repeat([]float64{1}, last+1)
	}
	b.counted = population.ShareAbove(b.Bins, b.MinimumSize)
	b.eggs = make([]float64, last+1)
	for i, height := range b.Heights {
		if g.Weight != nil || (i == last && g.PlusGroupHeight != nil) {
			b.reweigh(i, b.Weight.At(height))
		}
		if g.Fecundity != nil {
			b.eggs[i] = g.Fecundity.Coefficient * math.Pow(height, g.Fecundity.Exponent)
		}
	}
	return nil
}

// reweigh sets a bin's weight in the stock. Each fleet's weight keeps its ratio to it.
func (b *biology) reweigh(bin int, weight float64) {
	for k, fleet := range b.Fleets {
		if k > 0 { // the first fleet's weights are FisheryWeights
			fleet.Weights[bin] *= weight / b.Weights[bin]
		}
	}
	anomaly := b.FisheryWeights[bin] / b.Weights[bin]
	b.Weights[bin] = weight
	b.FisheryWeights[bin] = anomaly * weight
}

// setMortality sets natural mortality, and what the fleets kill per unit F.
func (b *biology) setMortality() error {
	g, last := b.given, b.Bins.Len()-1
	override(&b.NaturalMortality, g.NaturalMortality)
	override(&b.MortalityPattern[last], g.PlusGroupMortality)
	override(&b.Incidental, g.Incidental)
	override(&b.DredgeEfficiency, g.Efficiency)
	if s := g.Selectivity; s != nil {
		b.Selectivity = make([]float64, last+1)
		for i, height := range b.Heights {
			b.Selectivity[i] = 1 / (1 + math.Exp(s.Alpha-s.Beta*height))
		}
	}
	b.ratesByStep = g.RatesBy == "step" || (g.RatesBy == "" && g.Selectivity != nil)
	switch {
	case g.Selectivity != nil && b.Selectivity[last] < 0.5:
		return b.invalid(finding.OutOfRange, "selectivity", "half of the animals are selected at alpha/beta = %g mm, above the last bin at %g mm.\n"+
			"Set alpha to the size at half selection times beta.", g.Selectivity.Alpha/g.Selectivity.Beta, b.Heights[last])
	case g.CullSize > b.Bins.Edges[last]:
		return b.invalid(finding.OutOfRange, "cull_size", "cull_size is %g mm, above the edge of the last bin at %g mm.\nLower cull_size, or add larger bins.",
			g.CullSize, b.Bins.Edges[last])
	case g.CullSize > 0 && g.DiscardMortality == nil:
		return b.invalid(finding.MissingArgument, "discard_mortality", "cull_size needs discard_mortality.\nSet it to the share of discards that die.")
	case g.Fit == nil && g.IncidentalBySize && b.Incidental > 0 && g.Efficiency == nil:
		return b.invalid(finding.MissingArgument, "dredge_efficiency", "incidental mortality needs dredge_efficiency.\nSet it, or set incidental_by_size = false.")
	}
	b.setFleets()
	return nil
}

// setRecruits sets when recruits enter, and their shares by bin.
func (b *biology) setRecruits() error {
	g := b.given
	if g.RecruitTiming != "" {
		b.spreadRecruits = g.RecruitTiming == "steps"
	}
	shares := b.RecruitSizes
	if g.RecruitSizes != nil {
		shares = g.RecruitSizes
	}
	sum := floats.Sum(shares)
	if len(shares) > b.Bins.Len() || math.Abs(sum-1) > shareRounding {
		return b.invalid(finding.OutOfRange, "recruit_sizes",
			"recruit_sizes has %d shares that sum to %g.\nGive at most %d, one for each bin, that sum to 1.", len(shares), sum, b.Bins.Len())
	}
	b.RecruitSizes = make([]float64, b.Bins.Len())
	floats.ScaleTo(b.RecruitSizes[:len(shares)], 1/sum, shares)
	return nil
}

// shareRounding is how far rounded shares may be from summing to 1.
const shareRounding = 0.005

// biomass is the weight in t of the counted sizes.
func (b *biology) biomass(numbers []float64) float64 {
	sum := 0.0
	for i, n := range numbers {
		sum += n * b.counted[i] * b.Weights[i]
	}
	return sum
}

// checkAlike refuses biologies whose results could not be summed.
func checkAlike(starts []*start) error {
	first := starts[0]
	for _, b := range starts[1:] {
		if (b.given.Fecundity == nil) != (first.given.Fecundity == nil) {
			return b.invalid(finding.MissingArgument, "fecundity", "fecundity is set in only one of this biology and %q, but eggs are summed over all areas.\n"+
				"Set it in every biology, or in none.", first.given.Name)
		}
		if b.BiomassDate != first.BiomassDate {
			return b.invalid(finding.ConflictingArguments, "biomass_date", "biomass is counted at %g of the year, but at %g in %q.\nSet the same biomass_timing in every biology.",
				b.BiomassDate, first.BiomassDate, first.given.Name)
		}
	}
	return nil
}
