package catchatage

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/projection"
)

// projector runs a fit's last year forward.
type projector struct {
	*future
	args       *ForecastArgs
	adviceYear int
	steps      int // years in a path, including the fit's last
	draws      []draw
}

// draw is one possible stock, with the random numbers of its future.
type draw struct {
	n, f  []float64    // by age, in the fit's last year
	later []randomYear // one for each year after that
}

// randomYear is what chance decides in one future year.
type randomYear struct {
	recruits float64
	// processError multiplies the survivors that reach each age after the first.
	processError []float64
}

// step is one year of a path.
type step struct {
	yield
	f, recruits float64
	short       bool // the stock could not give the catch that was asked for
}

func newProjector(env *pipeline.Env, a *ForecastArgs) (*projector, error) {
	fit, err := a.open()
	if err != nil {
		return nil, err
	}
	_, last := fit.Years()
	lastCatch := fit.FirstYear + fit.lastCatch()
	p := &projector{future: fit, args: a, adviceYear: max(lastCatch+2, last+1)}
	if a.AdviceYear != nil {
		p.adviceYear = *a.AdviceYear
	}
	earliest, latest := max(lastCatch+1, last), last+mostYearsAhead
	if p.adviceYear < earliest || p.adviceYear > latest {
		return nil, codes.WrongYears.Invalidf("advice_year", "The model ends in %d and its catch in %d, so the advice can be for %d to %d.", last, lastCatch, earliest, latest)
	}
	if p.adviceYear == earliest && (a.InterimF != nil || a.InterimCatch != nil) {
		return nil, finding.ConflictingArguments.Invalidf("advice_year", "The forecast starts with the advice, in %d, so there is no interim year.\nRemove interim_f and interim_catch.", p.adviceYear)
	}
	p.steps = p.adviceYear - last + 2
	recruits, err := p.possibleRecruits(env)
	if err != nil {
		return nil, err
	}
	return p, p.drawStocks(recruits)
}

// defaultRecruitYears is the default in the tag of [ForecastArgs.RecruitYears].
const defaultRecruitYears = 10

// possibleRecruits returns the numbers that future recruits are drawn from, in the catch's unit.
func (p *projector) possibleRecruits(env *pipeline.Env) ([]float64, error) {
	a := p.args
	count := new(min(a.RecruitYears, p.years()))
	if a.RecruitYearList != nil && a.RecruitYears == defaultRecruitYears {
		count = nil // the list replaces the default
	}
	pool, err := projection.RecruitPool(count, a.RecruitYearList, p.FirstYear, p.years())
	if err != nil {
		return nil, err
	}
	if a.Recruits != nil {
		return []float64{*a.Recruits / p.millions()}, nil
	}
	if a.RecruitYears > p.years() && projection.LooksLikeYear(a.RecruitYears) {
		yearAsCount.Warnf(env, "recruit_years = %d is a count of last years, so recruits are drawn from all %d years of the model.\nFor the year %[1]d, write [%[1]d].", a.RecruitYears, p.years())
	}
	return p.recruits(pool), nil
}

// drawStocks draws ln N and ln F of the last year from their joint normal distribution.
// Without uncertainty there is one draw, at the estimates.
func (p *projector) drawStocks(recruits []float64) error {
	last, x := &p.stocks[p.years()-1], p.published.X
	states := slices.Clone(last.logN)
	for _, a := range p.stateAges {
		states = append(states, last.logF[a])
	}
	if !p.args.Uncertainty {
		mode, _ := p.solver.Joint(states, x, nil)
		meanRecruits := func() float64 { return stat.GeometricMean(recruits, nil) }
		noError := func() float64 { return 0 }
		p.draws = []draw{p.newDraw(mode, meanRecruits, noError)}
		return nil
	}
	if p.published.Covariance == nil {
		return codes.NoCovariance.Invalidf("model", "The fit did not converge, so it has no standard errors to draw from.\nFix it, or set uncertainty = false.")
	}
	mode, covariance := p.solver.Joint(states, x, mat.NewSymDense(len(x), p.published.Covariance))
	rows := make([][]float64, len(states))
	names := make([]string, len(states))
	for i := range states {
		rows[i] = mat.Row(nil, i, covariance)
		names[i] = p.stateName((p.years()-1)*len(states) + i)
	}
	normal, err := stats.NewNormal(names, mode, rows)
	if err != nil {
		return err
	}
	drawn := make([]float64, len(states))
	for i := range p.args.Draws {
		random := pipeline.Stream(p.args.Seed, i)
		normal.Draw(drawn, random)
		pickRecruits := func() float64 { return recruits[random.IntN(len(recruits))] }
		p.draws = append(p.draws, p.newDraw(drawn, pickRecruits, random.NormFloat64))
	}
	return nil
}

// newDraw makes a stock from the last year's states: ln N by age, and then each ln F.
// It calls recruits once for each later year, and normal for each process error.
func (p *projector) newDraw(states []float64, recruits, normal func() float64) draw {
	d := draw{n: make([]float64, p.ages()), f: make([]float64, p.ages())}
	logN, logF := states[:p.ages()], states[p.ages():]
	for a := range d.n {
		d.n[a] = math.Exp(logN[a])
		firstWithSameF := slices.Index(p.FState, p.FState[a])
		if k := slices.Index(p.stateAges, firstWithSameF); k >= 0 {
			d.f[a] = math.Exp(logF[k])
		}
	}
	for range p.steps - 1 {
		year := randomYear{recruits: recruits(), processError: make([]float64, p.ages())}
		for a := 1; a < p.ages(); a++ {
			sd := math.Exp(p.solver.Value(p.parameter(survivalSD, p.NSD[a]).value))
			year.processError[a] = math.Exp(normal() * sd)
		}
		d.later = append(d.later, year)
	}
	return d
}

// path follows a draw under an option. The selectivity stays that of the last year.
func (p *projector) path(d *draw, o option) []step {
	_, last := p.Years()
	lastCatch := p.FirstYear + p.lastCatch()
	interim := option{f: p.args.InterimF, catch: p.args.InterimCatch}
	n := slices.Clone(d.n)
	scale := 1.0 // the year's F over that of the fit's last year
	steps := make([]step, p.steps)
	for k := range steps {
		s := &steps[k]
		b := p.biologyOf(k)
		switch year := last + k; {
		case year == p.adviceYear:
			scale, s.short = p.scaleFor(o, &b, n, d.f)
		case year > lastCatch && year < p.adviceYear:
			scale, s.short = p.scaleFor(interim, &b, n, d.f)
		}
		s.yield = b.fish(n, d.f, scale)
		s.f = scale * p.fbar(d.f)
		s.recruits = n[0]
		if k < len(d.later) {
			p.advance(n, b.M, d.f, scale, d.later[k])
		}
	}
	return steps
}

// advance replaces the numbers at age with those of the next year, after natural
// mortality m and a fishing mortality of scale × f.
func (p *projector) advance(n, m, f []float64, scale float64, next randomYear) {
	for a := range n {
		n[a] *= math.Exp(-m[a] - scale*f[a])
	}
	oldest := len(n) - 1
	for a := oldest; a > 0; a-- {
		survivors := n[a-1]
		if p.PlusGroup && a == oldest {
			survivors += n[a]
		}
		n[a] = survivors * next.processError[a]
	}
	n[0] = next.recruits
}

// biologyOf returns the biology of a path's k-th year. The fit's last year has its
// own, but takes the mean weights of the catch if it lacks them.
func (p *projector) biologyOf(k int) biology {
	if k > 0 {
		return p.meanBiology
	}
	b := p.Biology[p.years()-1]
	lacksWeights := slices.Contains(b.Caught, unknown) || slices.Contains(b.Landed, unknown) || slices.Contains(b.Discarded, unknown)
	if p.lastCatch() < p.years()-1 || lacksWeights {
		b.Caught = p.meanBiology.Caught
		b.Landed = p.meanBiology.Landed
		b.Discarded = p.meanBiology.Discarded
	}
	return b
}

// scaleFor returns the multiple of the last year's F that meets an option, and
// whether the catch falls short even at maxFbar.
func (p *projector) scaleFor(o option, b *biology, n, f []float64) (scale float64, short bool) {
	switch {
	case o.f != nil:
		return *o.f / p.fbar(f), false
	case o.catch == nil:
		return 1, false
	case *o.catch == 0:
		return 0, false
	}
	highest := maxFbar / p.fbar(f)
	catchesTooLittle := func(scale float64) bool { return p.tonnes()*b.fish(n, f, scale).caught < *o.catch }
	_, scale = stats.Bisect(0, highest, 50, catchesTooLittle)
	return scale, scale == highest
}
