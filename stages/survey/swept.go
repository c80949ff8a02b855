package survey

import (
	"cmp"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// nm2In is the size of a unit of area in nm2, or 0 if it is not one.
func nm2In(unit string) float64 {
	return map[string]float64{"m2": 1, "ha": 1e4, "km2": 1e6, "nm2": m2PerNm2}[unit] / m2PerNm2
}

// unitInName is the unit of area that stands in a column's name, if any.
func unitInName(column string) string {
	for word := range strings.SplitSeq(pipeline.ColumnName(column), "_") {
		if nm2In(word) > 0 {
			return word
		}
	}
	return ""
}

// standardiseArea multiplies each catch by the standard area over the tow's.
func (s *survey) standardiseArea(env *pipeline.Env) error {
	column, err := schema.Find(s.Tows, s.SweptArea)
	if err != nil {
		return pipeline.At("swept_area", err)
	}
	named := unitInName(s.SweptArea)
	unit := cmp.Or(s.SweptUnit, column.Unit, named)
	contradictsName := named != "" && named != unit
	if nm2In(unit) == 0 || contradictsName {
		return finding.WrongUnit.Invalidf("swept_area", "The unit of the swept areas in the column %q is unclear.\n"+
			"Set swept_unit to \"m2\", \"ha\", \"km2\" or \"nm2\". It must agree with any unit in the column's name.", column.Name)
	}
	swept := s.covariate(s.SweptArea, unit)
	nm2PerUnit := nm2In(unit)
	areas := make([]float64, len(s.used))
	for i, t := range s.used {
		area, err := swept(t)
		if err != nil {
			return err
		}
		t.swept = area * nm2PerUnit
		if t.swept > 1 {
			return codes.Impossible.Invalidf("swept_area", "%v: the tow swept %g %s, but no real tow sweeps over 1 nm2.\nCheck the unit.", s.place(t), area, unit)
		}
		areas[i] = t.swept
	}
	if s.TowArea == nil {
		s.standardArea = floats.Sum(areas) / float64(len(areas))
		env.Notef("Means are per tow of the mean swept area, %.6g %s.", s.standardArea/nm2PerUnit, unit)
	}
	typical := stats.Quantiles(areas, 0.5)[0]
	var odd []string
	for _, t := range s.used {
		floats.Scale(s.standardArea/t.swept, t.catch)
		if max(t.swept/typical, typical/t.swept) > 20 {
			odd = append(odd, t.name())
		}
	}
	if len(odd) > 0 {
		codes.Outlier.About("swept_area").Warnf(env, "The swept area of tow %s differs from the median by a factor of more than 20.\nCheck that all the areas are in %s.", words.List(odd, 5), unit)
	}
	if m2 := typical * m2PerNm2; m2 < 10 && unit == "m2" && named == "" {
		codes.SuspectUnit.About("swept_area").Warnf(env, "The median tow swept only %.3g m2.\nCheck swept_unit.", m2)
	}
	return nil
}

// lengthsAreAreas reports whether the measured lengths are in fact swept areas: their
// column's name has a unit of area, and tow_area over the standard length is one such
// unit. Standardising by length then gives the same result as standardising by area.
func (s *survey) lengthsAreAreas(env *pipeline.Env) bool {
	column := s.TowLength.Measured
	unit := unitInName(column)
	if unit == "" {
		return false
	}
	if math.Abs(s.standardArea/s.TowLength.Standard/nm2In(unit)-1) < 1e-3 {
		env.Notef("The tow lengths are areas in %s. swept_area = %q says so directly.", unit, column)
		return true
	}
	codes.SuspectUnit.About("tow_length").Warnf(env, "The column %q is read as lengths in nm, but its name has a unit of area.\n"+
		"If it contains areas, replace tow_length with swept_area = %[1]q.", column)
	return false
}

// readStations returns the number of stations that could be sampled in each row of strata.
func (a *Args) readStations() ([]*float64, error) {
	if a.FinitePopulation != "stations" {
		return nil, nil
	}
	return schema.NullableNumbers(a.Strata, "stations", "")
}

// setFractions finds the share of each stratum that was sampled, for the finite
// population correction (Cochran 1977, section 5.3).
func (s *survey) setFractions() error {
	for _, y := range s.years {
		for _, c := range y.cells {
			switch s.FinitePopulation {
			case "stations":
				c.fraction = float64(len(c.own)) / c.stations
			case "area":
				for _, t := range c.own {
					c.fraction += t.swept / c.area
				}
			}
			if c.fraction > 1+1e-9 {
				return finding.InconsistentRows.Invalidf("finite_population", "The tows of %d cover %.3g times the %s of stratum %s.\nCorrect the strata, or remove finite_population.",
					y.year, c.fraction, s.FinitePopulation, c.label)
			}
			c.fraction = min(c.fraction, 1)
		}
	}
	return nil
}
