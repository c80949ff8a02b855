package survey

import (
	"math"
	"slices"
)

// impute predicts the number per tow in an empty cell as a year effect times a
// stratum effect: the quasi-Poisson GLM number ~ year + stratum, fitted to all tows.
func (s *survey) impute() error {
	yearEffect, stratumEffect, err := s.fitEffects()
	if err != nil {
		return err
	}
	for _, y := range s.kept {
		for h, c := range y.cells {
			if !c.empty() {
				continue
			}
			cv, years := s.predictionCV(h, yearEffect, stratumEffect[h])
			if years < 2 || !s.linked(y, h) {
				return cannotFill.Invalidf("unsampled",
					"Stratum %s cannot be imputed in %d. It needs tows in two other years, and those years need catches in strata that link them to %[2]d.\n"+
						"Merge it with another stratum, name it in leave_out, or set unsampled = \"average\" or \"omit\".", c.label, y.year)
			}
			c.predicted = yearEffect[y] * stratumEffect[h]
			c.predictedCV = cv
			c.source = "impute"
		}
	}
	return nil
}

// fitEffects solves the GLM's score equations, which match each year's and
// each stratum's total catch, by iterative proportional fitting.
func (s *survey) fitEffects() (yearEffect map[*year]float64, stratumEffect []float64, err error) {
	yearEffect = map[*year]float64{}
	stratumEffect = slices.Repeat([]float64{1}, len(s.strata))
	for range 10000 {
		for _, y := range s.years {
			var m margin
			for h, c := range y.cells {
				m.add(c, s.primary, stratumEffect[h])
			}
			yearEffect[y] = m.effect()
		}
		converged := true
		for h, old := range stratumEffect {
			var m margin
			for _, y := range s.years {
				m.add(y.cells[h], s.primary, yearEffect[y])
			}
			stratumEffect[h] = m.effect()
			converged = converged && math.Abs(stratumEffect[h]-old) <= 1e-12*old
		}
		if converged {
			return yearEffect, stratumEffect, nil
		}
	}
	return nil, nil, cannotFill.Failf("The year and stratum effects did not converge, because too many strata have no tows or no catch.\nChoose another policy for unsampled.")
}

// margin sums the cells of one year or one stratum. The exposure is the catch
// that would be expected if that year's or stratum's effect were 1.
type margin struct{ caught, exposure float64 }

func (m *margin) add(c *cell, j int, otherEffect float64) {
	if n := float64(len(c.own)); n > 0 {
		m.caught += n * c.mean[j]
		m.exposure += n * otherEffect
	}
}

func (m *margin) effect() float64 {
	if m.caught == 0 {
		return 0
	}
	return m.caught / m.exposure
}

// predictionCV is the scatter of a stratum's observed means about the model,
// over the k years with tows there and a catch anywhere:
//
//	CV² = Σ (observed − fitted)² / Σ fitted² × (k + 1)/(k − 1)
//
// The last factor allows for the stratum's effect having been estimated.
func (s *survey) predictionCV(h int, yearEffect map[*year]float64, stratumEffect float64) (cv float64, years int) {
	var residual, fitted float64
	for _, y := range s.years {
		if c := y.cells[h]; len(c.own) > 0 && yearEffect[y] > 0 {
			residual += square(c.mean[s.primary] - yearEffect[y]*stratumEffect)
			fitted += square(yearEffect[y] * stratumEffect)
			years++
		}
	}
	if fitted == 0 || years < 2 {
		return 0, years
	}
	return math.Sqrt(residual / fitted * float64(years+1) / float64(years-1)), years
}

// linked reports whether a chain of cells with a catch leads from a year to one
// with tows in a stratum. Without one, the product of their effects is arbitrary.
func (s *survey) linked(from *year, stratum int) bool {
	hasCatch := func(c *cell) bool { return len(c.own) > 0 && c.mean[s.primary] > 0 }
	reached := map[*year]bool{from: true}
	for queue := []*year{from}; len(queue) > 0; queue = queue[1:] {
		if len(queue[0].cells[stratum].own) > 0 {
			return true
		}
		for h, c := range queue[0].cells {
			for _, y := range s.years {
				if !reached[y] && hasCatch(c) && hasCatch(y.cells[h]) {
					reached[y] = true
					queue = append(queue, y)
				}
			}
		}
	}
	return false
}
