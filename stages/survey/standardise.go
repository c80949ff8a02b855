package survey

import (
	"errors"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// standardise turns each catch into that of a standard tow, or one quadrat,
// with gear that selects all sizes alike.
func (s *survey) standardise(env *pipeline.Env) error {
	if s.Selectivity != nil {
		for _, t := range s.used {
			for k, c := range s.classes {
				t.catch[firstClass+k] /= c.selectivity
			}
			t.recount()
		}
	}
	if s.TowArea != nil {
		s.standardArea = *s.TowArea
	}
	for _, t := range s.used {
		t.swept = s.standardArea
	}
	switch {
	case s.SweptArea != "":
		return s.standardiseArea(env)
	case s.QuadratArea != nil:
		return s.standardiseQuadrats()
	case s.TowLength != nil:
		return s.standardiseLength(env)
	}
	return nil
}

// standardiseQuadrats divides each station's counts by its number of camera drops.
func (s *survey) standardiseQuadrats() error {
	s.standardArea = *s.QuadratArea / m2PerNm2
	quadrats := s.covariate("quadrats", "")
	for _, t := range s.used {
		n, err := quadrats(t)
		if err != nil {
			return err
		}
		floats.Scale(1/n, t.catch)
		t.swept = n * s.standardArea
	}
	return nil
}

// covariate returns a function that reads a tow's value in a column, which must be
// above 0. A missing column or value is an error only for the tows that it is called for.
func (s *survey) covariate(name, unit string) func(*tow) (float64, error) {
	read := sync.OnceValues(func() ([]*float64, error) { return schema.NullableNumbers(s.Tows, name, unit) })
	return func(t *tow) (float64, error) {
		values, err := read()
		if err != nil {
			return 0, err
		}
		if x := values[t.row]; x != nil && *x > 0 {
			return *x, nil
		}
		c := s.Tows.Column(name)
		return 0, finding.BadCell.Invalidf("", "%v, column %q is %q, but a number above 0 is needed.\nCorrect the cell, or leave the tow out with filter.", c.Place(t.row), c.Name, c.Text(t.row))
	}
}

// standardiseLength multiplies each catch by the standard length over the tow's.
func (s *survey) standardiseLength(env *pipeline.Env) error {
	l := s.TowLength
	measured := s.covariate(l.Measured, "nm")
	measuredColumn := s.Tows.Column(l.Measured)
	predict := s.lengthRegression()
	areas := s.lengthsAreAreas(env)
	predicted := 0
	for _, t := range s.used {
		source := measured
		unmeasured := l.Measured == "" || (measuredColumn != nil && measuredColumn.IsNull(t.row))
		if len(l.Vessels) > 0 && unmeasured {
			source = predict
			predicted++
		}
		length, err := source(t)
		if err != nil {
			return err
		}
		// No survey keeps tows this far from the standard, so the lengths must be in another unit.
		ratio := length / l.Standard
		implausible := !areas && (ratio < 0.05 || ratio > 20)
		if implausible || ratio <= 0 {
			return codes.Impossible.Invalidf("tow_length", "%v: the tow is %.4g nm long, but the standard is %g nm.\nCheck the units. For a column of areas, use swept_area.", s.place(t), length, l.Standard)
		}
		floats.Scale(l.Standard/length, t.catch)
		t.swept *= length / l.Standard
	}
	env.Notef("Tow lengths: %d measured, %d predicted.", len(s.used)-predicted, predicted)
	return nil
}

// lengthRegression returns a function that predicts a tow's length in nm from its vessel's regression.
func (s *survey) lengthRegression() func(*tow) (float64, error) {
	vessels, vesselErr := schema.NullableLabels(s.Tows, "vessel")
	nominal := s.covariate(s.TowLength.Nominal, "nm")
	depth := s.covariate(s.DepthColumn, "m")
	return func(t *tow) (float64, error) {
		if vesselErr != nil {
			return 0, vesselErr
		}
		name := vessels[t.row]
		i := slices.IndexFunc(s.TowLength.Vessels, func(v Vessel) bool { return name != nil && v.Name == *name })
		if i < 0 {
			return 0, finding.MissingArgument.Invalidf("tow_length", "%v: the tow has no measured length, and there is no regression for its vessel %q.\nAdd a vessel block, or give the length.",
				s.place(t), s.Tows.Column("vessel").Text(t.row))
		}
		v := s.TowLength.Vessels[i]
		nominalLength, err := nominal(t)
		length := v.Intercept + v.Nominal*nominalLength
		if v.Depth == 0 {
			return length, err
		}
		d, depthErr := depth(t)
		return length + v.Depth*d, errors.Join(err, depthErr)
	}
}
