package klamz

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// model contains checked arguments, laid out by year, and the position of each parameter.
// It does not change once it is built.
type model struct {
	args  Args
	years []int

	catch         []float64 // landings and discards
	landedShare   []float64
	catchWeight   []float64 // in the likelihood
	previousCatch float64   // of the year before the first
	fished        []int     // the years with a catch, counted from the first
	j             []float64 // the recruits' weight a year earlier, over that at recruitment

	parameters  []minimize.Parameter
	logRecruits span
	logOld      span // the first year's old recruits
	ratio       span // what they weighed a year earlier, over their weight; none with mass balance
	rho         span
	logF        span // for each fished year; none if F is solved from the catch
	mortality   mortality
	recruitment recruitment
	indices     []index // the surveys, then the efforts
	logMSY      span    // this and logK belong to the production curve
	logK        span
}

// span is a range of positions in the vector of parameters. An empty span means that the model lacks them.
type span struct{ from, to int }

func (s span) of(x ad.Vec) ad.Vec { return x.Slice(s.from, s.to) }

func (s span) exists() bool { return s.to > s.from }

func (m *model) add(p minimize.Parameter) span {
	m.parameters = append(m.parameters, p)
	return span{len(m.parameters) - 1, len(m.parameters)}
}

// addYearly adds a copy of p for each year, named name[year].
func (m *model) addYearly(p minimize.Parameter, years []int) span {
	name := p.Name
	for _, year := range years {
		p.Name = fmt.Sprintf("%s[%d]", name, year)
		m.add(p)
	}
	return span{len(m.parameters) - len(years), len(m.parameters)}
}

// addLog adds the logarithm of a quantity. If held is set, the quantity is fixed at that value.
func (m *model) addLog(name string, start float64, held *float64, phase int) span {
	return m.add(minimize.Parameter{Name: name, Start: math.Log(*cmp.Or(held, &start)), Fixed: held != nil, Phase: phase})
}

// leastSD is the lower bound of an estimated SD. If the model can make some residuals zero, the
// likelihood grows without limit as their SD shrinks. A fit that ends at this bound has done so.
const leastSD = 0.005

// addLogSD adds the log of an SD. It is estimated from the second phase, when the fit is already near the data.
func (m *model) addLogSD(name string, held *float64) span {
	s := m.addLog(name, 0.5, held, 2)
	if held == nil {
		p := &m.parameters[s.from]
		p.Lower, p.Upper = math.Log(leastSD), math.Inf(1)
	}
	return s
}

// build lays out arguments that have been checked.
func build(a Args) *model {
	m := &model{args: a, years: a.years()}
	m.readCatch()
	rho := minimize.Parameter{Name: "rho", Fixed: true}
	m.j = slices.Repeat([]float64{1}, len(m.years))
	if g := a.Growth; g != nil {
		rho = minimize.Parameter{Name: "rho", Start: g.Rho, Upper: 0.999999, Scale: 0.1, Fixed: !g.EstimateRho, Phase: 3}
		if g.J != nil {
			m.j = slices.Repeat([]float64{*g.J}, len(m.years))
		} else {
			m.j = valuesIn(g.YearlyJ, m.years)
		}
	}

	// The search starts from an equilibrium that the mean catch would sustain.
	stock := m.startingStock()
	life := perRecruit{rho: rho.Start, j: stat.Mean(m.j, nil), m: a.NaturalMortality}
	recruits := stock / life.stock(stat.Mean(m.catch, nil)/stock)
	m.logRecruits = m.addYearly(minimize.Parameter{Name: "log_recruits", Start: math.Log(recruits)}, m.years)
	m.logOld = m.addLog("log_first_old", stock-recruits, nil, 1)
	if !a.Initial.MassBalance {
		m.ratio = m.add(minimize.Parameter{Name: "first_weight_ratio", Start: 0.9, Lower: 0.01, Upper: 1, Scale: 0.1, Phase: 2})
	}
	m.rho = m.add(rho)
	if a.CatchCV != nil {
		m.addF(stock)
	}
	m.addMortality()
	m.addRecruitment(recruits, a.Maturity.New*recruits+a.Maturity.Old*(stock-recruits))
	for _, s := range a.Surveys {
		m.addIndex(s)
	}
	for _, e := range a.Efforts {
		m.addIndex(e.survey())
	}
	if a.Production != nil {
		m.logMSY = m.addLog("log_msy", max(stat.Mean(m.catch, nil), stock*a.NaturalMortality/4), nil, 3)
		m.logK = m.addLog("log_k", 2*stock, nil, 3)
	}
	return m
}

// cells returns the row's landings and discards in numbers or in biomass. Either may be nil.
func (c *Catch) cells(numbers bool) (landings, discards *float64) {
	if numbers {
		return c.LandingsNumber, c.DiscardsNumber
	}
	return c.Landings, c.Discards
}

// amounts returns the landings and discards of a row that has been checked.
func (c *Catch) amounts(numbers bool) (landings, discards float64) {
	l, d := c.cells(numbers)
	if c.DiscardRatio != nil {
		return *l, *l * *c.DiscardRatio
	}
	return *l, *cmp.Or(d, new(0.0))
}

func (m *model) readCatch() {
	a := &m.args
	for t, year := range m.years {
		c, _ := find(a.Catch, year)
		landings, discards := c.amounts(a.numbers())
		share := 1.0
		if landings+discards > 0 {
			share = landings / (landings + discards)
			m.fished = append(m.fished, t)
		}
		m.catch = append(m.catch, landings+discards)
		m.landedShare = append(m.landedShare, share)
		m.catchWeight = append(m.catchWeight, c.Weight)
	}
	m.previousCatch = m.catch[0]
	if c, found := find(a.Catch, m.years[0]-1); found {
		landings, discards := c.amounts(a.numbers())
		m.previousCatch = landings + discards
	}
	m.previousCatch = *cmp.Or(a.Initial.PreviousCatch, &m.previousCatch)
}

// startingStock is where the search starts: four times the largest catch, or more if a known Q suggests it.
func (m *model) startingStock() float64 {
	if start := m.args.Initial.Start; start != nil {
		return *start
	}
	stock := 4 * floats.Max(m.catch)
	for _, s := range m.args.Surveys {
		q := s.Q
		if q == nil && s.QPrior != nil {
			q = &s.QPrior.Mean
		}
		if q != nil && s.Measures == ofStock {
			index := within(s.Index, m.years)
			sum := 0.0
			for _, o := range index {
				sum += o.Value
			}
			mean := sum / float64(len(index))
			stock = max(stock, mean / *q)
		}
	}
	return cmp.Or(stock, 1)
}

// addF adds an F for each year with a catch. The others have none.
func (m *model) addF(stock float64) {
	m.logF.from = len(m.parameters)
	for _, t := range m.fished {
		m.add(minimize.Parameter{
			Name: fmt.Sprintf("log_f[%d]", m.years[t]), Start: math.Log(min(m.catch[t]/stock, m.args.MaxF/2)),
			Lower: math.Inf(-1), Upper: math.Log(m.args.MaxF),
		})
	}
	m.logF.to = len(m.parameters)
}

// effect is a covariate's values, and the parameter that multiplies them.
type effect struct {
	values []float64
	slope  span
}

func (m *model) addEffects(owner string, covariates []Covariate, years []int, centre bool) []effect {
	var effects []effect
	for _, c := range covariates {
		values := valuesIn(c.Values, years)
		mean, sd := stat.MeanStdDev(values, nil)
		if centre || c.Centre {
			floats.AddConst(-mean, values)
		}
		slope := m.add(minimize.Parameter{Name: fmt.Sprintf("effect[%s][%s]", owner, c.Name), Scale: 1 / sd, Phase: 2})
		effects = append(effects, effect{values, slope})
	}
	return effects
}

// withEffects is y + Σ slope × values.
func withEffects(y ad.Vec, effects []effect, x ad.Vec) ad.Vec {
	for _, e := range effects {
		y = y.Add(x.Tape().Vector(e.values).Mul(e.slope.of(x)))
	}
	return y
}
