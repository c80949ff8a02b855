package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	if !s.hasWeightRelation() {
		if !s.hasWeights {
			s.spreadWeights(env, weights)
		}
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
		return
	}
	discrepancy := max(recorded/predicted, predicted/recorded)
	// With a larger discrepancy, the kg may be that of other animals.
	if s.Raise == "totals" || discrepancy <= 1.5 {
		s.warnOfSizeless(env, weights)
	}
	if s.Raise != "totals" && (!subsampled || discrepancy > 1.5) {
		say := env.Notef
		if discrepancy > 1.1 {
			say = env.Warnf
		}
		say("The tows' kg is %.3g times the weight of their sizes by the relation, and is not used. If it is the whole catch, set raise = \"totals\"; if it is another kind of weight, set raise = \"none\".", recorded/predicted)
		return
	}
	if discrepancy > 2 {
		env.Warnf("The tows' kg, which gives the biomass, is %.3g times the weight of their sizes by the relation. Check that both are the same kind of weight, and the column's unit.", recorded/predicted)
	}
	for _, t := range s.used {
		if p := t.predictedKg(); p > 0 && weights[t.row] > 0 {
			t.grams = floats.ScaleTo(make([]float64, len(t.grams)), weights[t.row]/p, t.grams)
		}
	}
}

func (s *survey) warnOfSizeless(env *pipeline.Env, weights []float64) {
	var sizeless []string
	for _, t := range s.used {
		if weights[t.row] > 0 && t.predictedKg() == 0 {
			sizeless = append(sizeless, t.name())
		}
	}
	if sizeless != nil {
		env.Warnf("There is a weight but no animal for tow %s, which counts as empty. Give its number.", words.List(sizeless, 5))
	}
}

// spreadWeights gives every size the tow's mean weight. That is right only if
// no size is excluded or corrected differently from the others.
func (s *survey) spreadWeights(env *pipeline.Env, weights []float64) {
	alike := s.Selectivity == nil && !slices.ContainsFunc(s.Adjustments, func(a Adjustment) bool { return a.BySize != nil })
	for _, t := range s.used {
		weightAgrees := math.IsNaN(weights[t.row]) || (weights[t.row] > 0) == (t.catch[number] > 0)
		if len(t.excluded) > 0 || !weightAgrees {
			alike = false
		}
	}
	if !alike {
		env.Warnf("The tows' kg is not used, so there is no biomass: it does not cover just the animals that count. Give weight, or set raise = \"none\".")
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
