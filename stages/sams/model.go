package sams

import (
	"errors"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
)

// model is all that the runs share. They do not change it.
type model struct {
	args        *Args
	units       []unit
	plan        plan
	recruitment *recruitment
	starts      []*start    // by biology
	calendars   []*calendar // by area
	catchRates  []catchRate // by area
}

func newModel(env *pipeline.Env, a *Args) (*model, error) {
	m := &model{
		args:       a,
		units:      a.units(),
		calendars:  make([]*calendar, len(a.Areas)),
		catchRates: make([]catchRate, len(a.Areas)),
	}
	var planErr, recruitErr error
	m.plan, planErr = newPlan(a)
	m.recruitment, recruitErr = newRecruitment(env, a)
	errs := []error{planErr, recruitErr}
	for i := range a.Biologies {
		errs = append(errs, m.addBiology(env, &a.Biologies[i]))
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	if err := checkAlike(m.starts); err != nil {
		return nil, err
	}
	m.warnOfMistakes(env)
	if a.BiomassSE != nil {
		if err := scaleCVs(env, m.starts, *a.BiomassSE); err != nil {
			return nil, err
		}
	}
	if n := m.plan.unused(a.Plan); n > 0 {
		env.Notef("Left out %s of the plan, outside the years %d to %d.", words.Count(n, "rule"), a.FirstYear, a.LastYear)
	}
	for i := range m.units {
		m.units[i].tracked = m.trackedIn(m.units[i].scope)
	}
	return m, nil
}

// trackedIn lists the quantities whose percentiles are reported for a scope.
func (m *model) trackedIn(scope string) []quantity {
	tracked := []quantity{biomass, fishingMortality, landings, overfishingLimit, abundance, recruits, eggs, days, areaSwept}
	if scope != areaScope { // in one open area, these two would repeat its F and days
		tracked = append(tracked, openF, openDays)
	}
	return slices.DeleteFunc(tracked, func(q quantity) bool { return !m.has(q) })
}

// addBiology adds a block's starting stock, and the calendar and catch rate of each area that uses it.
func (m *model) addBiology(env *pipeline.Env, given *Biology) error {
	b, err := newBiology(given, m.args.FirstYear)
	if err != nil {
		return err
	}
	if given.DiscardMortality != nil && given.CullSize <= b.Bins.Edges[0] {
		finding.UnusedArgument.About(given.Name+" discard_mortality").Warnf(env,
			"The discard_mortality of %s has no effect, because no size is below its cull_size of %g mm.\nSet cull_size, or remove discard_mortality.", given.Name, given.CullSize)
	}
	b.remarkOnFit(env)
	s, err := newStart(env, m.args, b)
	if err != nil {
		return err
	}
	m.starts = append(m.starts, s)
	const bytesPerBinPair = 16 // a step has a few triangular growth matrices
	bins := capacity.Of(b.Bins.Len(), "size bins")
	if err := capacity.Product("steps", bytesPerBinPair, "Use fewer steps or wider bins.", capacity.Of(m.args.Steps, "steps"), bins, bins); err != nil {
		return err
	}
	c := newCalendar(b, m.args.Steps)
	for _, i := range s.areas {
		m.calendars[i] = c
		m.catchRates[i], err = m.args.Fleet.catchRateIn(m.args.Areas[i], b)
		if err != nil {
			return err
		}
	}
	return nil
}

// has reports whether the arguments are enough to work out a quantity.
func (m *model) has(q quantity) bool {
	switch q {
	case days, openDays, contactHours, areaSwept:
		return m.args.Fleet != nil
	case eggs:
		return m.args.Biologies[0].Fecundity != nil
	case overfishingLimit:
		return m.args.FMSY != nil
	}
	return true
}
