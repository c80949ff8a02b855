package catchatage

import "math"

// startingF is the fishing mortality assumed at the oldest ages.
const startingF = 0.3

// start is a first guess at ln N and ln F by year and age. It comes from the
// catch alone, so it is in the catch's units.
type start struct{ logN, logF [][]float64 }

// newStart runs each cohort backwards (Pope 1972), from a year after the last
// in which the stock is in equilibrium with that last year's catch:
//
//	N(y, a) = N(y+1, a+1) e^M + C(y, a) e^(M/2)
//
// N(y, a) is the number of age a as year y starts, and C(y, a) is the number
// caught, all of which is taken in the middle of the year.
func (m *model) newStart() start {
	catches, last := m.filledCatch(), m.ages()-1
	s := start{m.filled(0), m.filled(0)}
	for y := m.years() - 1; y >= 0; y-- {
		next := s.logN[min(y+1, m.years()-1)]
		for a := last; a >= 0; a-- {
			c, mortality := catches[y][a], m.Biology[y].M[a]
			// The oldest age may be a plus group, so it does not follow one cohort. The last two ages
			// take N from startingF and the catch instead, unless the younger of them is unfished.
			z := startingF + mortality
			n, f := c*z/(startingF*-math.Expm1(-z)), startingF
			if a < last-1 || (a < last && m.FState[a] == none) {
				survivors := math.Exp(next[a+1] + mortality)
				n = survivors + c*math.Exp(mortality/2)
				f = math.Log(n / survivors)
			}
			s.logN[y][a] = math.Log(n)
			s.logF[y][a] = math.Log(min(max(f, 1e-5), 2))
		}
	}
	return s
}

// filledCatch returns the catch by year and age, without gaps. A missing value is copied from
// an adjacent year. An age that is never caught gets a tenth of an adjacent age's catch.
func (m *model) filledCatch() [][]float64 {
	c := m.filled(0)
	for _, o := range m.Fleets[0].Observations {
		if !o.Withheld {
			c[o.Year][o.Age] = o.Value
		}
	}
	for a := range m.ages() {
		fillGaps(m.years(), func(y int) *float64 { return &c[y][a] }, 1)
	}
	for _, row := range c {
		fillGaps(m.ages(), func(a int) *float64 { return &row[a] }, 0.1)
	}
	return c
}

// fillGaps replaces each zero among n cells with a share of its neighbour: first of the one
// before it, and then, for zeros at the start, of the one after it.
func fillGaps(n int, cell func(i int) *float64, share float64) {
	for i := 1; i < n; i++ {
		if *cell(i) == 0 {
			*cell(i) = share * *cell(i - 1)
		}
	}
	for i := n - 2; i >= 0; i-- {
		if *cell(i) == 0 {
			*cell(i) = share * *cell(i + 1)
		}
	}
}

// logSSB is the log of a year's SSB at the starting values, without deaths before spawning.
func (s start) logSSB(m *model, y int) float64 {
	sum := 0.0
	for a, logN := range s.logN[y] {
		sum += math.Exp(logN) * m.Biology[y].Weight[a] * m.Biology[y].Maturity[a]
	}
	return math.Log(sum)
}

// logAvailable is the log of what a survey's observation measures, at the starting values.
func (s start) logAvailable(m *model, f *fleet, o observation) float64 {
	if f.OfSSB {
		return s.logSSB(m, o.Year)
	}
	return s.logN[o.Year][o.Age] - f.Date*(math.Exp(s.logF[o.Year][o.Age])+m.Biology[o.Year].M[o.Age])
}
