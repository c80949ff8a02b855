package catchatage

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// The quantities that are observed.
const (
	catch  = "catch"
	survey = "survey"
)

func badDatum(d *Datum, code finding.Error, format string, a ...any) error {
	return code.Invalidf("data", "%v: %s", d.Place, fmt.Sprintf(format, a...))
}

// readExtent finds the model's years and ages.
func (r *reader) readExtent() error {
	if r.rows[catch] == nil {
		return finding.NoRows.Invalidf("data", "The data have no rows of the quantity catch, which Lowestoft files keep in cn.dat.")
	}
	first, last := math.MaxInt, 0
	youngest, oldest := math.MaxInt, 0
	for _, d := range slices.Concat(r.rows[catch], r.rows[survey]) {
		switch {
		case d.Year == nil:
			return badDatum(d, finding.BadCell, "each row of the catch or of a survey needs its year.")
		case d.Quantity == catch && d.Age == nil:
			return badDatum(d, finding.BadCell, "each row of the catch needs its age.")
		case d.Quantity == catch:
			youngest, oldest = min(youngest, *d.Age), max(oldest, *d.Age)
		}
		first, last = min(first, *d.Year), max(last, *d.Year)
	}
	err := errors.Join(r.config.integer("minAge", &youngest), r.config.integer("maxAge", &oldest))
	if err != nil {
		return err
	}
	if ages := r.args.Ages; ages != nil {
		if len(ages) != 2 {
			return wrongAges.Invalidf("ages", "ages is not a range.\nGive the first and the last age, such as [1, 9].")
		}
		youngest, oldest = ages[0], ages[1]
	}
	if n := oldest - youngest + 1; n < 2 || n > mostAges || youngest < 0 {
		return wrongAges.Invalidf("ages", "The ages are %d to %d. The model takes from 2 to %d ages, none below 0.", youngest, oldest, mostAges)
	}
	if n := last - first + 1; n < fewestYears || n > mostYears {
		return codes.WrongYears.Invalidf("data", "The catch and surveys cover %d to %d. The model takes from %d to %d years.", first, last, fewestYears, mostYears)
	}
	r.FirstYear, r.FirstAge = first, youngest
	r.Biology = make([]biology, last-first+1)
	r.FState = make(keys, oldest-youngest+1)
	return nil
}

// checkAge reports a row whose age is not one of the model's.
func (r *reader) checkAge(d *Datum, what string) error {
	last := r.FirstAge + r.ages() - 1
	if d.Age == nil || (*d.Age >= r.FirstAge && *d.Age <= last) {
		return nil
	}
	from := "those of the catch"
	switch {
	case r.args.Ages != nil:
		from = "set by ages"
	case r.config["maxAge"] != nil:
		from = fmt.Sprintf("set at %v", r.config["maxAge"][0].Place)
	}
	advice := "Make the ages agree"
	if d.Quantity == survey {
		advice += fmt.Sprintf(", or add %q to leave_out", *d.Survey)
	}
	return badDatum(d, wrongAges, "%s has age %d, but the model's ages are %d to %d (%s).\n%s.", what, *d.Age, r.FirstAge, last, from, advice)
}

// readFleets reads the catch, and the surveys in the order in which they first appear.
func (r *reader) readFleets() error {
	names, rows := []string{catch}, map[string][]*Datum{catch: r.rows[catch]}
	for _, d := range r.rows[survey] {
		if d.Survey == nil || *d.Survey == catch {
			return badDatum(d, finding.BadCell, "each row of a survey needs its name, other than catch, in the column survey.")
		}
		if rows[*d.Survey] == nil {
			if i := slices.IndexFunc(names, func(name string) bool { return words.Fold(name) == words.Fold(*d.Survey) }); i > 0 {
				return badDatum(d, finding.NearLabels, "%q differs from %q only in case or spacing.\nSpell them alike, or clearly apart.", *d.Survey, names[i])
			}
			names = append(names, *d.Survey)
			if len(names) > mostFleets {
				return badDatum(d, finding.TooLarge, "the data have too many surveys. The model takes fewer than %d.", mostFleets)
			}
		}
		rows[*d.Survey] = append(rows[*d.Survey], d)
	}
	var errs []error
	for _, name := range names {
		f, err := r.readFleet(name, rows[name])
		r.Fleets = append(r.Fleets, f)
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

// readFleet reads the catch or one survey. Its first row decides whether it is by age, and its timing.
func (r *reader) readFleet(name string, rows []*Datum) (fleet, error) {
	head, what := rows[0], "the catch"
	f := fleet{Name: name, OfSSB: head.Age == nil, FirstAge: r.ages(), place: head.Place}
	if name != catch {
		what = "the survey " + name
	}
	needsTiming := name != catch && !f.OfSSB
	if needsTiming {
		if head.Date == nil {
			return f, badDatum(head, finding.BadCell, "%s needs the fraction of the year at which it is made, in the column timing.", what)
		}
		f.Date = *head.Date
	}
	seen := make(map[[2]int]*Datum, len(rows))
	for _, d := range rows {
		if err := r.checkAge(d, what); err != nil {
			if name != catch && slices.Contains(r.args.LeaveOut, name) {
				return fleet{Name: name, unread: true}, nil
			}
			return f, err
		}
		o := observation{Year: *d.Year - r.FirstYear}
		switch {
		case (d.Age == nil) != f.OfSSB:
			return f, badDatum(d, finding.InconsistentRows, "%s must be by age in every row, or an index of SSB in every row.", what)
		case needsTiming && (d.Date == nil || *d.Date != f.Date):
			return f, badDatum(d, finding.InconsistentRows, "%s has the date %g at %v.\nGive it in every row.", what, f.Date, head.Place)
		case !f.OfSSB:
			o.Age = *d.Age - r.FirstAge
		}
		if other := seen[[2]int{o.Year, o.Age}]; other != nil {
			return f, badDatum(d, finding.RepeatedRow, "%s has that year and age at %v too.\nRemove one.", what, other.Place)
		}
		seen[[2]int{o.Year, o.Age}] = d
		f.FirstAge = min(f.FirstAge, o.Age)
		f.LastAge = max(f.LastAge, o.Age)
		f.LastYear = max(f.LastYear, o.Year)
		if d.Value != nil && *d.Value > 0 {
			o.Value = *d.Value
			f.Observations = append(f.Observations, o)
		}
	}
	slices.SortFunc(f.Observations, func(o, p observation) int { return cmp.Or(o.Year-p.Year, o.Age-p.Age) })
	switch missing := len(rows) - len(f.Observations); {
	case missing == len(rows) && name == catch:
		return f, badDatum(head, finding.NoRows, "no catch is above zero.")
	case missing == len(rows):
		finding.UnusedRows.About(name).Warnf(&r.remarks, "No value of %s is above zero, so it has no part in the fit.\nCorrect its values, or remove it from the data.", what)
	case missing > 0:
		r.notef("In %s, %d of %d values are empty, zero or negative, and count as missing.", what, missing, len(rows))
	}
	if name == catch && f.Observations != nil {
		r.warnOfClosures(&f)
	}
	return f, nil
}

// survey finds the survey that an argument names.
func (m *model) survey(argument, name string) (*fleet, error) {
	var names []string
	for i := 1; i < len(m.Fleets); i++ {
		if m.Fleets[i].Name == name {
			return &m.Fleets[i], nil
		}
		names = append(names, m.Fleets[i].Name)
	}
	return nil, finding.NoMatch.Invalidf(argument, "The data have no survey %q.%s\nThey have %s.", name, words.Suggest(name, names), cmp.Or(words.List(names, 12), "none"))
}

// totals sums the fleet's observations by age.
func (f *fleet) totals(ages int) []float64 {
	totals := make([]float64, ages)
	for _, o := range f.Observations {
		totals[o.Age] += o.Value
	}
	return totals
}

// isCorrelated reports whether the fleet's errors in a year are correlated over ages.
func (f *fleet) isCorrelated() bool { return f.Link[f.FirstAge] != none }
