package survey

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// raiseByFactor applies the tows' factors. Those of the catches are applied as they are read.
func (s *survey) raiseByFactor(env *pipeline.Env) error {
	factors, err := s.amounts(factorColumn, "")
	if err != nil {
		return err
	}
	// The tows' number may be the whole catch or the sub-sample. It is not needed, and so may be anything.
	numbers, _ := s.amounts("number", "")
	var contrary []string
	for _, t := range s.tows {
		switch {
		case factors == nil:
		case factors[t.row] >= 1:
			t.scale(factors[t.row])
		case t.stratum != nil && (t.catch[number] > 0 || t.catch[kg] > 0):
			return badFactor(s.place(t))
		}
		if s.Bins != nil && numbers != nil && t.stratum != nil && numbers[t.row] > 1.05*t.measured()+1 {
			contrary = append(contrary, t.name())
		}
	}
	if contrary != nil {
		env.Warnf("The column number is not used, and is above the raised sizes for tow %s. Correct the factors, or set raise = \"totals\".", words.List(contrary, 5))
	}
	if s.Bins != nil && !s.weighing && s.Tows.Column("kg") != nil {
		env.Warnf("The tows' kg is not used with raise = \"factor\", so there is no biomass. Give weight, or the tows' whole number and raise = \"totals\".")
	}
	return nil
}

// warnOfOtherWeights takes the factors by which weights raise the tows. Some
// catch is nearly always measured whole, so if all are large, the weights are not the relation's kind.
func warnOfOtherWeights(env *pipeline.Env, factors []float64) {
	if len(factors) >= 4 && slices.Min(factors) > 5 {
		env.Warnf("Every tow that is raised by its kg is raised at least %.3g times. Check that the column is in kg, and of the relation's kind of weight: whole or meat. If so, give the tows' number too.", slices.Min(factors))
	}
}
