package catchatage

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
)

// trait is a quantity of the biology.
type trait struct {
	name, file string
	most       float64
	// ofCatch means that it is needed only in the catch's years and ages, and may be unknown.
	ofCatch bool
}

const (
	mostM      = 20
	mostWeight = 1e12
)

var traits = []trait{
	{"natural_mortality", "nm.dat", mostM, false}, {"stock_weight", "sw.dat", mostWeight, false}, {"maturity", "mo.dat", 1, false},
	{"f_before_spawning", "pf.dat", 1, false}, {"m_before_spawning", "pm.dat", 1, false},
	{"catch_weight", "cw.dat", mostWeight, true}, {"landed_fraction", "lf.dat", 1, true},
	{"landed_weight", "lw.dat", mostWeight, true}, {"discard_weight", "dw.dat", mostWeight, true},
}

// requiredTraits is how many of the first traits the data must have.
const requiredTraits = 3

func (r *reading) readBiology() error {
	var errs []error
	read := map[string][][]float64{}
	for i, t := range traits {
		var err error
		if r.rows[t.name] != nil {
			read[t.name], err = r.readTrait(t)
		} else if i < requiredTraits {
			err = pipeline.Invalidf("data", "Biology is missing", "The data have no %s, which Lowestoft files keep in %s.", t.name, t.file)
		}
		errs = append(errs, err)
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	r.tellUnusedYears()
	or := func(name string, instead [][]float64, meaning string) [][]float64 {
		if read[name] != nil {
			return read[name]
		}
		r.notef("The data have no %s, so %s.", name, meaning)
		return instead
	}
	fBefore := or("f_before_spawning", r.filled(0), "spawning comes before all fishing")
	mBefore := or("m_before_spawning", r.filled(0), "spawning comes before all natural deaths")
	caught := or("catch_weight", r.filled(unknown), "there is no catch in weight")
	share := or("landed_fraction", r.filled(1), "all of the catch is landed")
	landed := or("landed_weight", caught, "landings have the catch's weights")
	discarded := or("discard_weight", caught, "discards have the catch's weights")
	for y := range r.Biology {
		b := biology{M: read["natural_mortality"][y], Weight: read["stock_weight"][y], Maturity: read["maturity"][y], FBefore: fBefore[y], MBefore: mBefore[y], Caught: caught[y]}
		for a, s := range share[y] {
			b.Landed, b.Discarded = append(b.Landed, part(s, s, landed[y][a])), append(b.Discarded, part(s, 1-s, discarded[y][a]))
		}
		if r.Biology[y] = b; floats.Dot(b.Weight, b.Maturity) == 0 {
			i := slices.IndexFunc(r.rows["maturity"], func(d *Datum) bool { return d.Year == nil || *d.Year == r.FirstYear+y })
			return badDatum(r.rows["maturity"][i], "No spawners", "in %d no age has both a maturity and a stock weight above zero.", r.FirstYear+y)
		}
	}
	r.compareWeights()
	return nil
}

// part is share × weight, where they are known.
func part(landedFraction, share, weight float64) float64 {
	if landedFraction == unknown || (weight == unknown && share > 0) {
		return unknown
	}
	return share * max(weight, 0)
}

func (m *model) filled(x float64) [][]float64 {
	rows := make([][]float64, m.years())
	for y := range rows {
		rows[y] = slices.Repeat([]float64{x}, m.ages())
	}
	return rows
}

// readTrait gives a trait by year and age.
func (r *reading) readTrait(t trait) ([][]float64, error) {
	values, rows := r.filled(math.NaN()), r.rows[t.name]
	for _, d := range rows {
		if err := r.outsideAges(d, t.name); err != nil {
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
				return nil, badDatum(d, "Value stands twice", "an earlier row gives the %s of that year and age. Remove one.", t.name)
			}
			for a := range cells {
				cells[a] = x
			}
		}
	}
	return values, r.checkCover(t, values)
}

// pick is the one element that a row names, or all for a null.
func pick[T any](all []T, at *int, first int) []T {
	if at == nil {
		return all
	}
	return all[*at-first:][:1]
}

func (t trait) value(d *Datum) (float64, error) {
	switch {
	case t.ofCatch && (d.Value == nil || *d.Value < 0):
		return unknown, nil
	case d.Value == nil:
		return 0, badDatum(d, "Biology is missing", "a value of %s is empty. The model needs it at every age in every year.", t.name)
	case t.most == 1 && *d.Value > 1:
		return 0, badDatum(d, "Proportion is above 1", "%s is %g. Write it as a proportion, from 0 to 1.", t.name, *d.Value)
	case *d.Value < 0 || *d.Value > t.most:
		return 0, badDatum(d, "Value out of range", "%s is %g, but must be from 0 to %g.", t.name, *d.Value, t.most)
	}
	return *d.Value, nil
}

// checkCover reports the first year and age that a trait lacks, and marks those that it need not have as unknown.
func (r *reading) checkCover(t trait, values [][]float64) error {
	c := &r.Fleets[0]
	for y, row := range values {
		for a, x := range row {
			if !math.IsNaN(x) {
				continue
			}
			if row[a] = unknown; t.ofCatch && (y < c.Observations[0].Year || y > c.Observations[len(c.Observations)-1].Year || a < c.FirstAge || a > c.LastAge) {
				continue
			}
			year, rows := r.FirstYear+y, r.rows[t.name]
			nearest, summary := rows[0], "Years disagree"
			for _, d := range rows {
				if d.Year == nil || *d.Year == year {
					nearest, summary = d, "Ages disagree"
					break
				} else if *d.Year < year {
					nearest = d
				}
			}
			return badDatum(nearest, summary, "%s has no value for age %d in %d. The model has ages %d to %d, and its years are %d to %d (%s). Make them agree.",
				t.name, r.FirstAge+a, year, r.FirstAge, r.FirstAge+r.ages()-1, r.FirstYear, r.FirstYear+r.years()-1, r.observedIn(year))
		}
	}
	return nil
}

// observedIn says which row puts a year in the model.
func (r *reading) observedIn(year int) string {
	for _, d := range slices.Concat(r.rows[catch], r.rows[survey]) {
		if *d.Year == year {
			return d.Place.String() + " has that year"
		}
	}
	return "those of the catch and surveys"
}
