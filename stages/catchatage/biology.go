package catchatage

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// trait is a biological quantity that is given by year and age.
type trait struct {
	name     string
	file     string // the Lowestoft file that has it
	max      float64
	required bool
	// ofCatch means that it is needed only in the catch's years and ages, and may be unknown.
	ofCatch bool
}

const (
	mostM      = 20
	mostWeight = 1e12
)

var traits = []trait{
	{name: "natural_mortality", file: "nm.dat", max: mostM, required: true},
	{name: "stock_weight", file: "sw.dat", max: mostWeight, required: true},
	{name: "maturity", file: "mo.dat", max: 1, required: true},
	{name: "f_before_spawning", file: "pf.dat", max: 1},
	{name: "m_before_spawning", file: "pm.dat", max: 1},
	{name: "catch_weight", file: "cw.dat", max: mostWeight, ofCatch: true},
	{name: "landed_fraction", file: "lf.dat", max: 1, ofCatch: true},
	{name: "landed_weight", file: "lw.dat", max: mostWeight, ofCatch: true},
	{name: "discard_weight", file: "dw.dat", max: mostWeight, ofCatch: true},
}

// readTraits returns each trait that the data have, by name, year and age.
func (r *reader) readTraits() (map[string][][]float64, error) {
	var errs []error
	given := map[string][][]float64{}
	for _, t := range traits {
		var err error
		if r.rows[t.name] != nil {
			given[t.name], err = r.readTrait(t)
		} else if t.required {
			err = finding.MissingRow.Invalidf("data", "The data have no %s, which Lowestoft files keep in %s.", t.name, t.file)
		}
		errs = append(errs, err)
	}
	return given, errors.Join(errs...)
}

// readBiology sets each year's biology, with a default for each optional trait that is absent.
func (r *reader) readBiology() error {
	given, err := r.readTraits()
	if err != nil {
		return err
	}
	optional := func(name string, fallback [][]float64, meaning string) [][]float64 {
		if given[name] != nil {
			return given[name]
		}
		r.notef("The data have no %s, so %s.", name, meaning)
		return fallback
	}
	fBefore := optional("f_before_spawning", r.filled(0), "spawning comes before all fishing")
	mBefore := optional("m_before_spawning", r.filled(0), "spawning comes before all natural deaths")
	caught := optional("catch_weight", r.filled(unknown), "there is no catch in weight")
	landedFraction := optional("landed_fraction", r.filled(1), "all of the catch is landed")
	landed := optional("landed_weight", caught, "landings have the catch's weights")
	discarded := optional("discard_weight", caught, "discards have the catch's weights")
	for y := range r.Biology {
		b := biology{
			M: given["natural_mortality"][y], Weight: given["stock_weight"][y], Maturity: given["maturity"][y],
			FBefore: fBefore[y], MBefore: mBefore[y], Caught: caught[y],
		}
		for a, fraction := range landedFraction[y] {
			landings, discards := splitCatch(fraction, landed[y][a], discarded[y][a])
			b.Landed = append(b.Landed, landings)
			b.Discarded = append(b.Discarded, discards)
		}
		if floats.Dot(b.Weight, b.Maturity) == 0 {
			i := slices.IndexFunc(r.rows["maturity"], func(d *Datum) bool { return d.Year == nil || *d.Year == r.FirstYear+y })
			return badDatum(r.rows["maturity"][i], codes.Impossible, "in %d no age has both a maturity and a stock weight above zero.", r.FirstYear+y)
		}
		r.Biology[y] = b
	}
	r.compareWeights()
	r.reviewBiology(given)
	return nil
}

// splitCatch returns the weights landed and discarded for each fish caught. Each is
// unknown if it depends on a value that is unknown.
func splitCatch(landedFraction, landedWeight, discardWeight float64) (landed, discarded float64) {
	if landedFraction == unknown {
		return unknown, unknown
	}
	part := func(share, weight float64) float64 {
		if weight == unknown && share > 0 {
			return unknown
		}
		return share * max(weight, 0)
	}
	return part(landedFraction, landedWeight), part(1-landedFraction, discardWeight)
}

// filled returns a table by year and age that has x in every cell.
func (m *model) filled(x float64) [][]float64 {
	rows := make([][]float64, m.years())
	for y := range rows {
		rows[y] = slices.Repeat([]float64{x}, m.ages())
	}
	return rows
}

// readTrait gives a trait by year and age.
func (r *reader) readTrait(t trait) ([][]float64, error) {
	values, rows := r.filled(math.NaN()), r.rows[t.name]
	for _, d := range rows {
		if err := r.checkAge(d, t.name); err != nil {
			return nil, err
		}
		if r.outsideYears(d) {
			continue
		}
		x, err := t.value(d)
		if err != nil {
			return nil, err
		}
		for _, row := range pick(values, d.Year, r.FirstYear) {
			cells := pick(row, d.Age, r.FirstAge)
			if slices.ContainsFunc(cells, func(x float64) bool { return !math.IsNaN(x) }) {
				return nil, badDatum(d, finding.RepeatedRow, "an earlier row gives the %s of that year and age.\nRemove one.", t.name)
			}
			for a := range cells {
				cells[a] = x
			}
		}
	}
	return values, r.checkCover(t, values)
}

// pick returns the one element for a row's year or age, or all of them if that is null.
func pick[T any](all []T, at *int, first int) []T {
	if at == nil {
		return all
	}
	return all[*at-first:][:1]
}

// describe names a row of the biology, as in "maturity at age 3 in 2001".
func (d *Datum) describe() string {
	text := d.Quantity
	if d.Age != nil {
		text += fmt.Sprint(" at age ", *d.Age)
	}
	if d.Year != nil {
		text += fmt.Sprint(" in ", *d.Year)
	}
	return text
}

func (t trait) value(d *Datum) (float64, error) {
	switch {
	case t.ofCatch && (d.Value == nil || *d.Value < 0):
		return unknown, nil
	case d.Value == nil:
		return 0, badDatum(d, finding.BadCell, "%s is empty.\nThe model needs it at every age in every year.", d.describe())
	case t.max == 1 && *d.Value > 1:
		return 0, badDatum(d, finding.BadCell, "%s is %g.\nWrite it as a proportion, from 0 to 1.", d.describe(), *d.Value)
	case *d.Value < 0 || *d.Value > t.max:
		return 0, badDatum(d, finding.BadCell, "%s is %g, but must be from 0 to %g.", d.describe(), *d.Value, t.max)
	}
	return *d.Value, nil
}

// checkCover reports the first year and age that a trait lacks. The catch's traits
// may be absent where there is no catch, and are marked as unknown there.
func (r *reader) checkCover(t trait, values [][]float64) error {
	c := &r.Fleets[0]
	for y, row := range values {
		for a, x := range row {
			if !math.IsNaN(x) {
				continue
			}
			inCatchYears := y >= c.Observations[0].Year && y <= r.lastCatch()
			inCatchAges := a >= c.FirstAge && a <= c.LastAge
			if !t.ofCatch || (inCatchYears && inCatchAges) {
				return r.missingValue(t, r.FirstYear+y, r.FirstAge+a)
			}
			row[a] = unknown
		}
	}
	return nil
}

// missingValue is the error for a trait that lacks a year and age. It points to a row
// of that year if there is one, and otherwise to a row of an earlier year.
func (r *reader) missingValue(t trait, year, age int) error {
	rows := r.rows[t.name]
	nearest, code := rows[0], codes.WrongYears
	for _, d := range rows {
		if d.Year == nil || *d.Year == year {
			nearest, code = d, wrongAges
			break
		}
		if *d.Year < year {
			nearest = d
		}
	}
	return badDatum(nearest, code, "%s has no value for age %d in %d. The model has ages %d to %d, and its years are %d to %d (%s).\nMake them agree.",
		t.name, age, year, r.FirstAge, r.FirstAge+r.ages()-1, r.FirstYear, r.FirstYear+r.years()-1, r.observedIn(year))
}

// observedIn says which row puts a year in the model.
func (r *reader) observedIn(year int) string {
	for _, d := range slices.Concat(r.rows[catch], r.rows[survey]) {
		if *d.Year == year {
			return d.Place.String() + " has that year"
		}
	}
	return "those of the catch and surveys"
}
