package survey

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// weigh gives each tow the weight of an animal in each size class, from the relation.
func (s *survey) weigh(*pipeline.Env) error {
	if !s.hasWeightRelation() {
		return nil
	}
	s.hasWeights = true
	type site struct {
		stratum *stratum
		depth   float64
	}
	depthOf := s.covariate(s.DepthColumn, "m")
	gramsAt := map[site][]float64{} // shared by the tows of one stratum and depth
	for _, t := range s.used {
		t.depth = 1
		if t.stratum.weight.NeedsDepth() {
			var err error
			if t.depth, err = depthOf(t); err != nil {
				return err
			}
		}
		at := site{t.stratum, t.depth}
		t.grams = gramsAt[at]
		if t.grams == nil {
			for _, c := range s.classes {
				t.grams = append(t.grams, t.stratum.weight.AtDepth(c.height, t.depth))
			}
			gramsAt[at] = t.grams
		}
	}
	return nil
}

// predictedKg is the weight that the relation gives for all the tow's animals,
// including those outside the size limits.
func (t *tow) predictedKg() float64 {
	grams := floats.Dot(t.grams, t.catch[firstClass:])
	for _, l := range t.excluded {
		if l.height > 0 {
			grams += l.number * t.stratum.weight.AtDepth(l.height, t.depth)
		}
	}
	return grams / 1000
}

// useRecordedWeights decides between the tows' own kg and the relation's. Where
// both are used, the relation divides the recorded weight among the sizes.
func (s *survey) useRecordedWeights(env *pipeline.Env, weights []float64, subsampled bool) {
	if s.hasRowWeights() {
		s.warnOfSizeless(env, weights)
		s.compareRowWeights(env, weights)
		return
	}
	if !s.hasWeightRelation() {
		s.warnOfSizeless(env, weights)
		s.spreadWeights(env, weights)
		return
	}
	var recorded, predicted float64
	for _, t := range s.used {
		if !math.IsNaN(weights[t.row]) {
			recorded += weights[t.row]
			predicted += t.predictedKg()
		}
	}
	if recorded == 0 || predicted == 0 {
		s.warnOfSizeless(env, weights)
		return
	}
	discrepancy := max(recorded/predicted, predicted/recorded)
	// With a larger discrepancy, the kg may be that of other animals.
	if s.Raise == "totals" || discrepancy <= 1.5 {
		s.warnOfSizeless(env, weights)
	}
	if s.Raise != "totals" && (!subsampled || discrepancy > 1.5) {
		text := fmt.Sprintf("The tows' kg is not used. It is %.3g times the weight of their sizes by the relation.", recorded/predicted)
		if discrepancy > 1.1 {
			totalDiffers.About("kg").Warnf(env, "%s\nIf it is the whole catch, set raise = \"totals\". If it is another kind of weight, set raise = \"none\".", text)
		} else {
			env.Notef("%s To use it, set raise = \"totals\".", text)
		}
		return
	}
	if discrepancy > 2 {
		totalDiffers.About("kg").Warnf(env, "The tows' kg, which gives the biomass, is %.3g times the weight of their sizes by the relation.\n"+
			"Check the column's unit, and that both are the same kind of weight: whole or meat.", recorded/predicted)
	}
	for _, t := range s.used {
		if p := t.predictedKg(); p > 0 && weights[t.row] > 0 {
			t.grams = floats.ScaleTo(make([]float64, len(t.grams)), weights[t.row]/p, t.grams)
		}
	}
}

// compareRowWeights warns if the tows' kg, which is not used, is more than a tenth from the
// weight of their rows in catches. Tows with animals outside the size limits cannot be compared.
func (s *survey) compareRowWeights(env *pipeline.Env, weights []float64) {
	var recorded, summed float64
	for _, t := range s.used {
		if t.grams != nil && len(t.excluded) == 0 && !math.IsNaN(weights[t.row]) {
			recorded += weights[t.row]
			summed += floats.Dot(t.grams, t.catch[firstClass:]) / 1000
		}
	}
	if math.Abs(recorded-summed) > 0.1*summed {
		totalDiffers.About("kg").Warnf(env, "The tows' kg is not used. It adds up to %s kg, but their rows in catches weigh %s kg.\n"+
			"If the rows are sub-samples, give the tows' number, or give weight and set raise = \"totals\". Otherwise leave the tows' kg out with select.",
			words.Number(recorded), words.Number(summed))
	}
}

// spreadWeights gives every size the tow's mean weight. That is right only if
// no size is excluded or corrected differently from the others.
func (s *survey) spreadWeights(env *pipeline.Env, weights []float64) {
	alike := !s.correctsBySize()
	for _, t := range s.used {
		weightAgrees := math.IsNaN(weights[t.row]) || (weights[t.row] > 0) == (t.catch[number] > 0)
		if len(t.excluded) > 0 || !weightAgrees {
			alike = false
		}
	}
	if !alike {
		finding.UnusedColumn.About("kg").Warnf(env, "The tows' kg is not used, so there is no biomass. It cannot be divided among the sizes that are counted.\n"+
			"Give weight, or set raise = \"none\".")
		return
	}
	s.hasWeights = true
	for _, t := range s.used {
		if t.catch[number] > 0 && math.IsNaN(weights[t.row]) {
			t.catch[kg] = math.NaN()
		} else if t.catch[number] > 0 {
			t.grams = slices.Repeat([]float64{1000 * weights[t.row] / t.catch[number]}, len(s.classes))
		}
	}
}

// sumWeights gives each tow the weight of its standardised numbers at size.
func (s *survey) sumWeights() {
	for _, t := range s.used {
		for k, g := range t.grams {
			t.catch[kg] += t.catch[firstClass+k] * g / 1000
		}
	}
}
