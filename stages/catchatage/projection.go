package catchatage

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// projection runs a fit's last year forward.
type projection struct {
	*future
	args       *ForecastArgs
	adviceYear int
	steps      int // years in a path, the fit's last included
	draws      []draw
}

// draw is one possible stock.
type draw struct {
	n, f []float64 // by age, in the fit's last year
	// luck has a row for each later year: its recruits, and then the factor of process error at each older age.
	luck [][]float64
}

// step is one year of a path.
type step struct {
	yield
	f, recruits float64
	short       bool // of the catch that was asked for
}

func newProjection(a *ForecastArgs) (*projection, error) {
	fit, err := a.open()
	if err != nil {
		return nil, err
	}
	_, last := fit.Years()
	lastCatch := fit.FirstYear + fit.lastCatch()
	p := &projection{future: fit, args: a, adviceYear: max(lastCatch+2, last+1)}
	if a.AdviceYear != nil {
		p.adviceYear = *a.AdviceYear
	}
	if earliest := max(lastCatch+1, last); p.adviceYear < earliest || p.adviceYear > last+mostYearsAhead {
		return nil, pipeline.Invalidf("advice_year", "Year is out of range", "The model ends in %d and its catch in %d, so the advice can be for %d to %d.", last, lastCatch, earliest, last+mostYearsAhead)
	}
	if p.adviceYear == max(lastCatch+1, last) && (a.InterimF != nil || a.InterimCatch != nil) {
		return nil, pipeline.Invalidf("advice_year", "There is no interim year", "The forecast starts with the advice, in %d. Remove interim_f and interim_catch.", p.adviceYear)
	}
	p.steps = p.adviceYear - last + 2
	return p, p.drawStocks()
}

// drawStocks draws ln N and ln F of the last year from their joint normal distribution.
func (p *projection) drawStocks() error {
	last, x := &p.stocks[p.years()-1], p.published.X
	states := slices.Clone(last.logN)
	for _, a := range p.stateAges {
		states = append(states, last.logF[a])
	}
	past := p.recruits(p.args.RecruitYears)
	if p.args.Recruits != nil {
		past = []float64{*p.args.Recruits / p.millions()}
	}
	if !p.args.Uncertainty {
		mode, _ := p.solver.Joint(states, x, nil)
		p.draws = []draw{p.newDraw(mode, func() float64 { return stat.GeometricMean(past, nil) }, func() float64 { return 0 })}
		return nil
	}
	if p.published.Covariance == nil {
		return pipeline.Invalidf("model", "Fit has no uncertainty", "The fit did not converge, so it has no standard errors to draw from. Mend it, or set uncertainty = false.")
	}
	mode, covariance := p.solver.Joint(states, x, mat.NewSymDense(len(x), p.published.Covariance))
	rows, names := make([][]float64, len(mode)), make([]string, len(mode))
	for i := range rows {
		rows[i], names[i] = mat.Row(nil, i, covariance), p.stateName((p.years()-1)*len(mode)+i)
	}
	normal, err := stats.NewNormal(names, mode, rows)
	if err != nil {
		return err
	}
	for i := range p.args.Draws {
		random := pipeline.Stream(p.args.Seed, i)
		normal.Draw(mode, random)
		p.draws = append(p.draws, p.newDraw(mode, func() float64 { return past[random.IntN(len(past))] }, random.NormFloat64))
	}
	return nil
}

func (p *projection) newDraw(states []float64, recruits, normal func() float64) draw {
	d := draw{n: make([]float64, p.ages()), f: make([]float64, p.ages())}
	for a := range d.n {
		d.n[a] = math.Exp(states[a])
		if k := slices.Index(p.stateAges, slices.Index(p.FState, p.FState[a])); k >= 0 {
			d.f[a] = math.Exp(states[p.ages()+k])
		}
	}
	for range p.steps - 1 {
		luck := []float64{recruits()}
		for _, key := range p.NSD[1:] {
			luck = append(luck, math.Exp(normal()*math.Exp(p.solver.Value(p.parameter(survivalSD, key).value))))
		}
		d.luck = append(d.luck, luck)
	}
	return d
}

// path follows a draw under an option. Its selectivity stays that of the last year.
func (p *projection) path(d *draw, o option) []step {
	_, last := p.Years()
	n, steps, scale := slices.Clone(d.n), make([]step, p.steps), 1.0
	for k := range steps {
		b, s := p.biologyOf(k), &steps[k]
		switch year := last + k; {
		case year == p.adviceYear:
			scale, s.short = p.scaleFor(o, &b, n, d.f)
		case year < p.adviceYear && year > p.FirstYear+p.lastCatch():
			scale, s.short = p.scaleFor(option{f: p.args.InterimF, catch: p.args.InterimCatch}, &b, n, d.f)
		}
		if s.yield, s.f, s.recruits = b.fish(n, d.f, scale), scale*p.fbar(d.f), n[0]; k == len(d.luck) {
			break
		}
		arriving := 1.0
		for a := range n {
			survivors := n[a] * math.Exp(-b.M[a]-scale*d.f[a])
			if p.PlusGroup && a == len(n)-1 {
				arriving += survivors
			}
			n[a], arriving = arriving*d.luck[k][a], survivors
		}
	}
	return steps
}

// biologyOf is that of a path's k-th year. The fit's last year has its own, and the usual catch weights if it has none.
func (p *projection) biologyOf(k int) biology {
	if k > 0 {
		return p.usual
	}
	b := p.Biology[p.years()-1]
	if p.lastCatch() < p.years()-1 || slices.Contains(b.Caught, unknown) || slices.Contains(b.Landed, unknown) || slices.Contains(b.Discarded, unknown) {
		b.Caught, b.Landed, b.Discarded = p.usual.Caught, p.usual.Landed, p.usual.Discarded
	}
	return b
}

// scaleFor is the multiple of the last year's F that meets an option.
func (p *projection) scaleFor(o option, b *biology, n, f []float64) (scale float64, short bool) {
	switch {
	case o.f != nil:
		return *o.f / p.fbar(f), false
	case o.catch == nil:
		return 1, false
	case *o.catch == 0:
		return 0, false
	}
	most := mostF / p.fbar(f)
	scale = crossing(0, most, func(scale float64) float64 { return p.tonnes()*b.fish(n, f, scale).caught - *o.catch })
	return scale, scale == most
}
