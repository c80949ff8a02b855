package catchatage

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
)

// others says what the ages in no group get.
type others int

const (
	oneEach others = iota
	oneForAll
	nothing
)

// grouped gives new keys to the ages [first, last], one for each group of them.
func (r *reading) grouped(argument string, groups [][]int, first, last int, rest others) (keys, error) {
	k, common := slices.Repeat(keys{none}, r.ages()), r.newKey()
	for _, group := range groups {
		key := r.newKey()
		for _, age := range group {
			switch a := age - r.FirstAge; {
			case a < first || a > last:
				return k, pipeline.Invalidf(argument, "Age is out of range", "Age %d is not among the ages %d to %d.", age, r.FirstAge+first, r.FirstAge+last)
			case k[a] != none:
				return k, pipeline.Invalidf(argument, "Age stands twice", "Age %d is given twice. Put it in one group.", age)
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

func (r *reading) newKey() int {
	r.spare++
	return r.spare
}

// usual gives keys with no groups, or with the last two ages in one.
func (r *reading) usual(first, last int, rest others) keys {
	k, _ := r.grouped("", nil, first, last, rest)
	if rest == oneEach && last-first >= 2 {
		k[last] = k[last-1]
	}
	return k
}

func (r *reading) setDefaults() error {
	last := r.ages() - 1
	r.PlusGroup, r.Recruitment, r.FCorrelation, r.Fbar = true, randomWalk, byDistance, [2]int{none, none}
	r.FState, r.FSD, r.NSD = r.usual(0, last, oneEach), r.usual(0, last, oneForAll), r.usual(1, last, oneForAll)
	r.NSD[0] = r.newKey()
	for a, total := range r.Fleets[0].totals(r.ages()) {
		if oldest := r.Fleets[0].LastAge; a > oldest {
			r.FState[a] = r.FState[oldest]
		} else if total == 0 {
			r.FState[a] = none
		}
	}
	for i := range r.Fleets {
		f := &r.Fleets[i]
		f.PlusGroup = i == 0
		f.Q, f.SD = r.usual(f.FirstAge, f.LastAge, oneEach), r.usual(f.FirstAge, f.LastAge, oneForAll)
		f.Power, f.Link = r.usual(0, last, nothing), r.usual(0, last, nothing)
	}
	return nil
}

// regroup replaces keys by an argument's groups, if it is given.
func (r *reading) regroup(k *keys, argument string, groups [][]int, first, last int, rest others) (err error) {
	if groups != nil {
		*k, err = r.grouped(argument, groups, first, last, rest)
	}
	return err
}

func (r *reading) readArguments() error {
	a, last := r.args, r.ages()-1
	r.Recruitment, r.FCorrelation = cmp.Or(a.Recruitment, r.Recruitment), cmp.Or(a.FCorrelation, r.FCorrelation)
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

func (r *reading) readFStates() error {
	unfished := slices.Clone(r.FState)
	err := r.regroup(&r.FState, "shared_f", r.args.SharedF, 0, r.ages()-1, oneEach)
	if r.args.UnfishedAges != nil {
		listed, bad := r.grouped("unfished_ages", [][]int{r.args.UnfishedAges}, 0, r.ages()-1, nothing)
		for a, key := range listed {
			if unfished[a] = 0; key != none {
				unfished[a] = none
			}
		}
		err = errors.Join(err, bad)
	}
	for a := range r.FState {
		shared := slices.Contains(slices.Concat(r.args.SharedF...), r.FirstAge+a)
		switch {
		case unfished[a] == none && shared && r.args.UnfishedAges != nil:
			err = errors.Join(err, pipeline.Invalidf("shared_f", "Unfished age shares an F", "Age %d is in both shared_f and unfished_ages. Remove it from one.", r.FirstAge+a))
		case unfished[a] == none && !shared:
			r.FState[a] = none
		case r.FState[a] == none:
			r.FState[a] = r.newKey()
		}
	}
	return err
}

func (r *reading) readFbar() error {
	switch ages := r.args.FbarAges; {
	case ages != nil:
		if len(ages) != 2 || !r.isRange(ages) {
			return pipeline.Invalidf("fbar_ages", "Not a range of ages", "Give a first and a last age from %d to %d.", r.FirstAge, r.FirstAge+r.ages()-1)
		}
		r.Fbar = [2]int{ages[0] - r.FirstAge, ages[1] - r.FirstAge}
	case r.Fbar[0] == none:
		sums := floats.CumSum(make([]float64, r.ages()), r.Fleets[0].totals(r.ages()))
		for i, share := range []float64{0.25, 0.75} {
			r.Fbar[i], _ = slices.BinarySearch(sums, share*sums[len(sums)-1])
		}
		r.warnf("Fbar is over ages %d to %d, which hold the middle half of the catch. Set fbar_ages to choose them.", r.FirstAge+r.Fbar[0], r.FirstAge+r.Fbar[1])
	}
	return nil
}

func (m *model) isRange(ages []int) bool {
	return m.FirstAge <= ages[0] && ages[0] <= ages[1] && ages[1] < m.FirstAge+m.ages()
}

func (r *reading) readScales() error {
	if len(r.args.Scales) > 0 {
		r.Scales = map[int]keys{}
	}
	for i, s := range r.args.Scales {
		argument, k := fmt.Sprintf("catch_scale[%d]", i), r.usual(0, r.ages()-1, oneForAll)
		if s.Ages != nil {
			if err := r.regroup(&k, argument+".ages", [][]int{s.Ages}, 0, r.ages()-1, nothing); err != nil {
				return err
			}
		}
		for _, year := range s.Years {
			if year < r.FirstYear || year > r.FirstYear+r.Fleets[0].LastYear {
				return pipeline.Invalidf(argument+".years", "Year has no catch", "The catch is in %d to %d, so there is none to scale in %d.", r.FirstYear, r.FirstYear+r.Fleets[0].LastYear, year)
			}
			if r.Scales[year] == nil {
				r.Scales[year] = r.usual(0, 0, nothing)
			}
			for a, key := range k {
				if key != none && r.Scales[year][a] != none {
					return pipeline.Invalidf(argument, "Catch has two scales", "Age %d in %d has a scale already. Give it one.", r.FirstAge+a, year)
				}
				r.Scales[year][a] = max(r.Scales[year][a], key)
			}
		}
	}
	return nil
}

func (r *reading) readSurvey(s Survey) error {
	block := fmt.Sprintf("survey[%q]", s.Name)
	f, err := r.survey(block, s.Name)
	if err != nil {
		return err
	}
	if f.OfSSB {
		return pipeline.Invalidf(block, "Index of SSB has no ages", "%s is an index of SSB, which has one catchability and one SD. Remove its block.", s.Name)
	}
	if s.PlusGroup != nil {
		f.PlusGroup = *s.PlusGroup
	}
	return errors.Join(
		r.regroup(&f.Q, block+".shared_q", s.SharedQ, f.FirstAge, f.LastAge, oneEach),
		r.regroup(&f.Power, block+".power", s.Power, f.FirstAge, f.LastAge, nothing),
		r.readErrors(f, block+".", s.Errors))
}

func (r *reading) readErrors(f *fleet, block string, e Errors) error {
	correlated := slices.Max(f.Link) != none
	switch {
	case e.Correlated == nil:
	case *e.Correlated && f.FirstAge == f.LastAge:
		return pipeline.Invalidf(block+"correlated", "Nothing to correlate", "%s has one age. Remove correlated.", f.Name)
	case *e.Correlated && !correlated:
		f.Link, correlated = r.usual(f.FirstAge, f.LastAge-1, oneForAll), true
	case !*e.Correlated:
		f.Link, correlated = r.usual(0, 0, nothing), false
	}
	if e.SeparateCorrelation != nil && !correlated {
		return pipeline.Invalidf(block+"separate_correlation", "Errors are not correlated", "Set correlated = true, or remove separate_correlation.")
	}
	return errors.Join(
		r.regroup(&f.SD, block+"separate_sd", e.SeparateSD, f.FirstAge, f.LastAge, oneForAll),
		r.regroup(&f.Link, block+"separate_correlation", e.SeparateCorrelation, f.FirstAge, f.LastAge-1, oneForAll))
}
