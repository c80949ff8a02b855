package catchatage

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
)

// checkSettings reports settings that the data contradict, or that leave a state without data.
func (r *reader) checkSettings() error {
	if err := r.checkUnfishedAges(); err != nil {
		return err
	}
	if err := r.checkFStates(); err != nil {
		return err
	}
	if slices.Max(r.FState[r.Fbar[0]:r.Fbar[1]+1]) == none {
		return wrongAges.Invalidf("fbar_ages", "No age from %d to %d has an F.\nChoose other ages.", r.FirstAge+r.Fbar[0], r.FirstAge+r.Fbar[1])
	}
	if r.Biology[0].Maturity[0] > 0 && r.FirstAge == 0 && r.Recruitment != randomWalk {
		matureRecruits.Warnf(&r.remarks, "Fish of age 0 are mature, so recruits are part of the SSB that predicts them.\nSet their maturity to zero, or set recruitment = \"random_walk\".")
	}
	return nil
}

// checkUnfishedAges reports an age that has a catch but no F.
func (r *reader) checkUnfishedAges() error {
	for a, total := range r.Fleets[0].totals(r.ages()) {
		if r.FState[a] == none && total > 0 {
			i := slices.IndexFunc(r.rows[catch], func(d *Datum) bool { return *d.Age == r.FirstAge+a && d.Value != nil && *d.Value > 0 })
			return badDatum(r.rows[catch][i], wrongAges, "age %d has a catch, but no F%s.\nGive it an F, or set its catch to 0.", r.FirstAge+a, r.source("keyLogFsta"))
		}
	}
	return nil
}

// statesWithCatch returns the keys of the F states that some observed catch informs.
func (r *reader) statesWithCatch() map[int]bool {
	c := &r.Fleets[0]
	hasCatch := map[int]bool{}
	for age, total := range c.totals(r.ages()) {
		if total > 0 {
			first, last := c.covers(age, r.ages())
			for _, state := range r.FState[first : last+1] {
				hasCatch[state] = true
			}
		}
	}
	return hasCatch
}

// checkFStates reports an F that has no catch to estimate it from, or that does not have exactly one SD.
func (r *reader) checkFStates() error {
	hasCatch := r.statesWithCatch()
	for a, state := range r.FState {
		first := slices.Index(r.FState, state)
		switch {
		case state == none:
		case !hasCatch[state]:
			return wrongAges.Invalidf("unfished_ages", "Age %d has an F%s, but no catch in any year to estimate it from.\nPut it in unfished_ages, or in shared_f with another.",
				r.FirstAge+a, r.source("keyLogFsta"))
		case r.FSD[first] == none:
			return wrongSetting.Invalidf("separate_f_sd", "Age %d has an F, but no SD for its steps%s.\nGive it one.", r.FirstAge+a, r.source("keyVarF"))
		case r.FSD[a] != r.FSD[first] && r.args.SeparateFSD != nil:
			return finding.ConflictingArguments.Invalidf("separate_f_sd", "Ages %d and %d share an F, but not its SD.\nPut them in the same group of separate_f_sd.", r.FirstAge+first, r.FirstAge+a)
		case r.FSD[a] != r.FSD[first]:
			r.notef("Age %d shares the F of age %d, and so its SD, whatever keyVarF says.", r.FirstAge+a, r.FirstAge+first)
		}
	}
	return nil
}

// source names a setting and its line of config, in brackets. It is empty if config lacks the setting.
func (r *reader) source(setting string) string {
	if rows := r.config[setting]; rows != nil {
		return fmt.Sprintf(" (%s, %v)", setting, rows[0].Place)
	}
	return ""
}

// covers returns the ages that an observation of one age includes. Only a plus group includes several.
func (f *fleet) covers(age, ages int) (first, last int) {
	if f.PlusGroup && age == f.LastAge {
		return age, ages - 1
	}
	return age, age
}
