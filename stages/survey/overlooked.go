package survey

import (
	"reflect"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// The optional columns of tows, with the words that suggest each under another name.
type (
	towNumber struct {
		Number *float64 `col:"number,optional" like:"numbers,count,counts" doc:"The number in the whole catch."`
	}
	towWeight struct {
		Kg *float64 `col:"kg,optional" unit:"kg" like:"kg,lb,lbs,weight,wgt,biomass" doc:"The weight of the whole catch."`
	}
	towFactor struct {
		Factor *float64 `col:"raising_factor,optional" like:"raising,subfactor,subsample" doc:"The whole catch over the sub-sample."`
	}
)

// warnOfOverlooked warns of columns of tows and strata that look misnamed, and
// that would change the estimates if they had the expected names.
func (s *survey) warnOfOverlooked(env *pipeline.Env) {
	doubts := schema.Overlooked(s.Strata, reflect.TypeFor[[]stratumRow]())
	check := func(matters bool, rows reflect.Type) {
		if matters {
			doubts = append(doubts, schema.Overlooked(s.Tows, rows)...)
		}
	}
	sized := s.Bins != nil || s.Catches != nil
	weighed := s.hasWeightRelation() || slices.ContainsFunc(s.Catches, func(c Catch) bool { return c.Kg != nil })
	check(!sized || s.raisesToTotals(), reflect.TypeFor[[]towNumber]())
	check(!weighed && (!sized || s.raisesToTotals()), reflect.TypeFor[[]towWeight]())
	check(s.Raise == "" && s.Tows.Column("number") == nil && !slices.ContainsFunc(s.Catches, hasFactor), reflect.TypeFor[[]towFactor]())
	for _, doubt := range doubts {
		finding.UnusedColumn.Warnf(env, "%s", doubt)
	}
}
