package survey

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// raiseByFactor applies the tows' raising factors. Those in the catches are applied by readLong.
func (s *survey) raiseByFactor(env *pipeline.Env) error {
	factors, err := s.amounts(factorColumn, "")
	if err != nil {
		return err
	}
	// The tows' number may be the whole catch or the sub-sample. It serves only
	// as a check, so a column that cannot be read is no error.
	numbers, _ := s.amounts("number", "")
	var contrary []string // tows whose number exceeds their raised sizes
	for _, t := range s.tows {
		switch {
		case factors == nil:
		case factors[t.row] >= 1:
			t.scale(factors[t.row])
		case t.stratum != nil && (t.catch[number] > 0 || t.catch[kg] > 0):
			return badFactor(s.place(t))
		}
		canCompare := s.Bins != nil && numbers != nil && t.stratum != nil
		if canCompare && numbers[t.row] > 1.05*t.measured()+1 {
			contrary = append(contrary, t.name())
		}
	}
	if contrary != nil {
		totalDiffers.About("number").Warnf(env, "The column number is not used, and is above the raised sizes for tow %s.\nCorrect the factors, or set raise = \"totals\".", words.List(contrary, 5))
	}
	weights, _ := s.amounts("kg", "kg") // also only a check
	if s.Bins != nil && weights != nil {
		s.warnOfSizeless(env, weights)
	}
	if s.Bins != nil && !s.hasWeights && s.Tows.Column("kg") != nil {
		finding.UnusedColumn.About("kg").Warnf(env, "The tows' kg is not used with raise = \"factor\", so there is no biomass.\n"+
			"Give weight, or give the tows' whole number and set raise = \"totals\".")
	}
	return nil
}

// warnOfOtherWeights checks the factors by which tows were raised to their kg.
// Nearly every survey measures some catches whole. So if all the factors are
// large, the kg is probably another kind of weight than the relation predicts.
func warnOfOtherWeights(env *pipeline.Env, factors []float64) {
	if len(factors) >= 4 && slices.Min(factors) > 5 {
		codes.SuspectUnit.About("kg").Warnf(env, "Every tow that is raised by its kg is raised at least %.3g times.\n"+
			"Check that the column is in kg, and is the same kind of weight as the relation: whole or meat. If it is, give the tows' number too.", slices.Min(factors))
	}
}
