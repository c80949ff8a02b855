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
	if !s.weighed() {
		return nil
	}
	s.weighing = true
	type site struct {
		stratum *stratum
		depth   float64
	}
	depthOf, known := s.covariate(s.DepthColumn, "m"), map[site][]float64{}
	for _, t := range s.used {
		if t.depth = 1; t.stratum.weight.NeedsDepth() {
			var err error
			if t.depth, err = depthOf(t); err != nil {
				return err
			}
		}
		at := site{t.stratum, t.depth}
		if t.grams = known[at]; t.grams == nil {
			for _, c := range s.classes {
				t.grams = append(t.grams, t.stratum.weight.AtDepth(c.height, t.depth))
			}
			known[at] = t.grams
		}
	}
	return nil
}

// predictedKg is the weight by the relation of all the tow's animals, counted or not.
func (t *tow) predictedKg() float64 {
	grams := floats.Dot(t.grams, t.catch[firstClass:])
	for _, l := range t.uncounted {
		if l.height > 0 {
			grams += l.number * t.stratum.weight.AtDepth(l.height, t.depth)
		}
	}
	return grams / 1000
}

// useRecordedWeights decides between the tows' own kg and the relation's. Where
// both serve, the relation shares the recorded weight among the sizes.
func (s *survey) useRecordedWeights(env *pipeline.Env, weights []float64, subsampled bool) {
	if !s.weighed() {
		if !s.weighing {
			s.spreadWeights(env, weights)
		}
		return
	}
	var recorded, predicted float64
	for _, t := range s.used {
		if !math.IsNaN(weights[t.row]) {
			recorded, predicted = recorded+weights[t.row], predicted+t.predictedKg()
		}
	}
	if recorded == 0 || predicted == 0 {
		return
	}
	apart := max(recorded/predicted, predicted/recorded)
	if s.Raise == "totals" || apart <= 1.5 { // else the kg may be of other animals
		s.warnOfSizeless(env, weights)
	}
	if s.Raise != "totals" && (!subsampled || apart > 1.5) {
		say := env.Notef
		if apart > 1.1 {
			say = env.Warnf
		}
		say("The tows' kg is %.3g times the weight of their sizes by the relation, and is not used. If it is the whole catch, set raise = \"totals\"; if it is another kind of weight, set raise = \"none\".", recorded/predicted)
		return
	}
	if apart > 2 {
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

// spreadWeights gives every size the tow's mean weight, which serves only if all sizes count alike.
func (s *survey) spreadWeights(env *pipeline.Env, weights []float64) {
	alike := s.Selectivity == nil && !slices.ContainsFunc(s.Adjustments, func(a Adjustment) bool { return a.BySize != nil })
	for _, t := range s.used {
		alike = alike && len(t.uncounted) == 0 && (math.IsNaN(weights[t.row]) || (weights[t.row] > 0) == (t.catch[number] > 0))
	}
	if !alike {
		env.Warnf("The tows' kg is not used, so there is no biomass: it does not cover just the animals that count. Give weight, or set raise = \"none\".")
		return
	}
	s.weighing = true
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
