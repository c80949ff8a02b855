package catchatage

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// ungrouped says which keys the ages that are in no group get.
type ungrouped int

const (
	oneEach ungrouped = iota
	oneForAll
	noKey
)

// grouped makes keys for the ages from first to last, with a new key for each group.
// The groups list real ages, but first and last count from 0.
func (r *reader) grouped(argument string, groups [][]int, first, last int, rest ungrouped) (keys, error) {
	k := r.noKeys()
	common := r.newKey()
	for _, group := range groups {
		key := r.newKey()
		for _, age := range group {
			switch a := age - r.FirstAge; {
			case a < first || a > last:
				return k, wrongAges.Invalidf(argument, "Age %d is not among the ages %d to %d.", age, r.FirstAge+first, r.FirstAge+last)
			case k[a] != none:
				return k, finding.ConflictingArguments.Invalidf(argument, "Age %d is given twice.\nPut it in one group.", age)
			default:
				k[a] = key
			}
		}
	}
	for a := first; a <= last; a++ {
		switch {
		case k[a] != none:
		case rest == oneEach:
			k[a] = r.newKey()
		case rest == oneForAll:
			k[a] = common
		}
	}
	return k, nil
}

func (r *reader) newKey() int {
	r.lastKey++
	return r.lastKey
}

// noKeys returns keys that are none at every age.
func (m *model) noKeys() keys { return slices.Repeat(keys{none}, m.ages()) }

// defaultKeys makes keys without groups. If more than two ages have one each, the last two share theirs.
func (r *reader) defaultKeys(first, last int, rest ungrouped) keys {
	k, _ := r.grouped("", nil, first, last, rest)
	if rest == oneEach && last-first >= 2 {
		k[last] = k[last-1]
	}
	return k
}

func (r *reader) setDefaults() error {
	last := r.ages() - 1
	r.PlusGroup = true
	r.Recruitment = randomWalk
	r.FCorrelation = byDistance
	r.Fbar = [2]int{none, none}
	r.FState = r.defaultKeys(0, last, oneEach)
	r.FSD = r.defaultKeys(0, last, oneForAll)
	r.NSD = r.defaultKeys(1, last, oneForAll)
	r.NSD[0] = r.newKey()
	oldestCaught := r.Fleets[0].LastAge
	for a, total := range r.Fleets[0].totals(r.ages()) {
		if a > oldestCaught {
			r.FState[a] = r.FState[oldestCaught]
		} else if total == 0 {
			r.FState[a] = none
		}
	}
	for i := range r.Fleets {
		f := &r.Fleets[i]
		f.PlusGroup = i == 0
		f.Q = r.defaultKeys(f.FirstAge, f.LastAge, oneEach)
		f.SD = r.defaultKeys(f.FirstAge, f.LastAge, oneForAll)
		f.Power = r.defaultKeys(0, last, noKey)
		f.Link = r.defaultKeys(0, last, noKey)
	}
	return nil
}

// regroup replaces keys by an argument's groups, if it is given.
func (r *reader) regroup(k *keys, argument string, groups [][]int, first, last int, rest ungrouped) (err error) {
	if groups != nil {
		*k, err = r.grouped(argument, groups, first, last, rest)
	}
	return err
}

// readArguments replaces the defaults and the settings of model.cfg by the stage's own arguments.
func (r *reader) readArguments() error {
	a, last := r.args, r.ages()-1
	r.Recruitment = cmp.Or(a.Recruitment, r.Recruitment)
	r.FCorrelation = cmp.Or(a.FCorrelation, r.FCorrelation)
	if a.PlusGroup != nil {
		r.PlusGroup, r.Fleets[0].PlusGroup = *a.PlusGroup, *a.PlusGroup
	}
	errs := []error{
		r.readFStates(), r.readFbar(), r.readScales(),
		r.regroup(&r.FSD, "separate_f_sd", a.SeparateFSD, 0, last, oneForAll),
		r.regroup(&r.NSD, "separate_n_sd", a.SeparateNSD, 0, last, oneForAll),
	}
	if a.Catch != nil {
		errs = append(errs, r.readErrors(&r.Fleets[0], "catch.", *a.Catch))
	}
	for _, s := range a.Surveys {
		errs = append(errs, r.readSurvey(s))
	}
	return errors.Join(errs...)
}

// readFStates applies shared_f and unfished_ages. Without unfished_ages, an age that
// had no F stays so unless shared_f names it.
func (r *reader) readFStates() error {
	unfished := make([]bool, r.ages())
	for a, state := range r.FState {
		unfished[a] = state == none
	}
	err := r.regroup(&r.FState, "shared_f", r.args.SharedF, 0, r.ages()-1, oneEach)
	if r.args.UnfishedAges != nil {
		listed, listErr := r.grouped("unfished_ages", [][]int{r.args.UnfishedAges}, 0, r.ages()-1, noKey)
		for a, key := range listed {
			unfished[a] = key != none
		}
		err = errors.Join(err, listErr)
	}
	for a := range r.FState {
		shared := slices.Contains(slices.Concat(r.args.SharedF...), r.FirstAge+a)
		switch {
		case unfished[a] && shared && r.args.UnfishedAges != nil:
			err = errors.Join(err, finding.ConflictingArguments.Invalidf("shared_f", "Age %d is in both shared_f and unfished_ages.\nRemove it from one.", r.FirstAge+a))
		case unfished[a] && !shared:
			r.FState[a] = none
		case r.FState[a] == none:
			r.FState[a] = r.newKey()
		}
	}
	return err
}

func (r *reader) readFbar() error {
	switch ages := r.args.FbarAges; {
	case ages != nil:
		if len(ages) != 2 || !r.isRange(ages) {
			return wrongAges.Invalidf("fbar_ages", "fbar_ages is not a range of the model's ages.\nGive a first and a last age from %d to %d.", r.FirstAge, r.FirstAge+r.ages()-1)
		}
		r.Fbar = [2]int{ages[0] - r.FirstAge, ages[1] - r.FirstAge}
	case r.Fbar[0] == none:
		sums := floats.CumSum(make([]float64, r.ages()), r.Fleets[0].totals(r.ages()))
		for i, share := range []float64{0.25, 0.75} {
			r.Fbar[i], _ = slices.BinarySearch(sums, share*sums[len(sums)-1])
		}
		defaultFbar.Warnf(&r.remarks, "Fbar is over ages %d to %d, which make up the middle half of the catch.\nSet fbar_ages to choose them.", r.FirstAge+r.Fbar[0], r.FirstAge+r.Fbar[1])
	}
	return nil
}

// isRange reports whether two ages are in order and within the model's.
func (m *model) isRange(ages []int) bool {
	return m.FirstAge <= ages[0] && ages[0] <= ages[1] && ages[1] < m.FirstAge+m.ages()
}

func (r *reader) readScales() error {
	if len(r.args.Scales) > 0 {
		r.Scales = map[int]keys{}
	}
	for i, s := range r.args.Scales {
		argument := fmt.Sprintf("catch_scale[%d]", i)
		k := r.defaultKeys(0, r.ages()-1, oneForAll)
		if s.Ages != nil {
			if err := r.regroup(&k, argument+".ages", [][]int{s.Ages}, 0, r.ages()-1, noKey); err != nil {
				return err
			}
		}
		for _, year := range s.Years {
			if year < r.FirstYear || year > r.FirstYear+r.Fleets[0].LastYear {
				return codes.WrongYears.Invalidf(argument+".years", "The catch is in %d to %d, so there is none to scale in %d.", r.FirstYear, r.FirstYear+r.Fleets[0].LastYear, year)
			}
			if r.Scales[year] == nil {
				r.Scales[year] = r.defaultKeys(0, 0, noKey)
			}
			for a, key := range k {
				if key != none && r.Scales[year][a] != none {
					return finding.ConflictingArguments.Invalidf(argument, "Age %d in %d has a scale already.\nGive it one.", r.FirstAge+a, year)
				}
				r.Scales[year][a] = max(r.Scales[year][a], key)
			}
		}
	}
	return nil
}

func (r *reader) readSurvey(s Survey) error {
	block := fmt.Sprintf("survey[%q]", s.Name)
	f, err := r.survey(block, s.Name)
	if err != nil || f.unread {
		return err
	}
	if f.OfSSB {
		return finding.ConflictingArguments.Invalidf(block, "%s is an index of SSB, which has one catchability and one SD.\nRemove its block.", s.Name)
	}
	if s.PlusGroup != nil {
		f.PlusGroup = *s.PlusGroup
	}
	return errors.Join(
		r.regroup(&f.Q, block+".shared_q", s.SharedQ, f.FirstAge, f.LastAge, oneEach),
		r.regroup(&f.Power, block+".power", s.Power, f.FirstAge, f.LastAge, noKey),
		r.readErrors(f, block+".", s.Errors))
}

func (r *reader) readErrors(f *fleet, block string, e Errors) error {
	correlated := slices.Max(f.Link) != none
	switch {
	case e.Correlated == nil:
	case *e.Correlated && f.FirstAge == f.LastAge:
		return finding.ConflictingArguments.Invalidf(block+"correlated", "%s has one age.\nRemove correlated.", f.Name)
	case *e.Correlated && !correlated:
		f.Link = r.defaultKeys(f.FirstAge, f.LastAge-1, oneForAll)
		correlated = true
	case !*e.Correlated:
		f.Link = r.defaultKeys(0, 0, noKey)
		correlated = false
	}
	if e.SeparateCorrelation != nil && !correlated {
		return finding.ConflictingArguments.Invalidf(block+"separate_correlation", "separate_correlation is set, but the errors are not correlated.\nSet correlated = true, or remove separate_correlation.")
	}
	return errors.Join(
		r.regroup(&f.SD, block+"separate_sd", e.SeparateSD, f.FirstAge, f.LastAge, oneForAll),
		r.regroup(&f.Link, block+"separate_correlation", e.SeparateCorrelation, f.FirstAge, f.LastAge-1, oneForAll))
}
