package survey

import (
	"slices"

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

// expectTotals names the optional columns of tows that would change the
// estimates, so that the engine warns if one seems to be there under another name.
func (s *survey) expectTotals() {
	sized := s.Bins != nil || s.Catches != nil
	readsTotals := !sized || s.raisesToTotals()
	weighed := s.hasWeightRelation() || slices.ContainsFunc(s.Catches, func(c Catch) bool { return c.Kg != nil })
	if readsTotals {
		schema.Expect[towNumber](s.Tows)
	}
	if s.Raise == "totals" || (readsTotals && !weighed) {
		schema.Expect[towWeight](s.Tows)
	}
	if s.Raise == "" && s.Tows.Column("number") == nil && !slices.ContainsFunc(s.Catches, hasFactor) {
		schema.Expect[towFactor](s.Tows)
	}
}

// ifPresent returns a column that only a check looks at, or nil. Asking the table
// for an absent column would make the engine warn of every similar name.
func ifPresent(t *pipeline.Table, name string) *pipeline.Column {
	if !slices.Contains(t.Names(), name) {
		return nil
	}
	return t.Column(name)
}
