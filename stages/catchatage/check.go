package catchatage

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
)

// checkSettings reports settings that the data contradict, or that leave a state without data.
func (r *reading) checkSettings() error {
	totals := r.Fleets[0].totals(r.ages())
	caught := map[int]bool{}
	for a, state := range r.FState {
		_, last := r.Fleets[0].covers(min(a, r.Fleets[0].LastAge), r.ages())
		caught[state] = caught[state] || totals[a] > 0 || (last >= a && totals[min(a, r.Fleets[0].LastAge)] > 0)
		if state == none && totals[a] > 0 {
			i := slices.IndexFunc(r.rows[catch], func(d *Datum) bool { return *d.Age == r.FirstAge+a && d.Value != nil && *d.Value > 0 })
			return badDatum(r.rows[catch][i], "Unfished age has a catch", "age %d has a catch, but no F%s. Give it an F, or set its catch to 0.", r.FirstAge+a, r.source("keyLogFsta"))
		}
	}
	for a, state := range r.FState {
		first := slices.Index(r.FState, state)
		switch {
		case state == none:
		case !caught[state]:
			return pipeline.Invalidf("unfished_ages", "F has no catch", "Age %d has an F%s, but no catch in any year to estimate it from. Put it in unfished_ages, or in shared_f with another.",
				r.FirstAge+a, r.source("keyLogFsta"))
		case r.FSD[first] == none:
			return pipeline.Invalidf("separate_f_sd", "F has no SD", "Age %d has an F, but no SD for its steps%s. Give it one.", r.FirstAge+a, r.source("keyVarF"))
		case r.FSD[a] != r.FSD[first] && r.args.SeparateFSD != nil:
			return pipeline.Invalidf("separate_f_sd", "One F has two SDs", "Ages %d and %d share an F, so put them in the same group.", r.FirstAge+first, r.FirstAge+a)
		case r.FSD[a] != r.FSD[first]:
			r.notef("Age %d shares the F of age %d, and so its SD, whatever keyVarF says.", r.FirstAge+a, r.FirstAge+first)
		}
	}
	if slices.Max(r.FState[r.Fbar[0]:r.Fbar[1]+1]) == none {
		return pipeline.Invalidf("fbar_ages", "Fbar has no fished age", "No age from %d to %d has an F. Choose other ages.", r.FirstAge+r.Fbar[0], r.FirstAge+r.Fbar[1])
	}
	if r.Biology[0].Maturity[0] > 0 && r.FirstAge == 0 && r.Recruitment != randomWalk {
		r.warnf("Fish of age 0 are mature, so recruits are part of the SSB that predicts them.")
	}
	return nil
}

// source names the line of config that a setting is on, in brackets; or is empty.
func (r *reading) source(setting string) string {
	if rows := r.config[setting]; rows != nil {
		return fmt.Sprintf(" (%s, %v)", setting, rows[0].Place)
	}
	return ""
}

// covers gives the ages that an observation of an age counts.
func (f *fleet) covers(age, ages int) (first, last int) {
	if f.PlusGroup && age == f.LastAge {
		return age, ages - 1
	}
	return age, age
}
