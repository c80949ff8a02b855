package sizeatage

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// The parameters' places.
const (
	logLimit = iota // ln L∞ or ln W∞
	logK
	t0
	parameterCount
)

// curve is size = limit × (1 − e^−K(age − t0))^exponent, fitted to a set by least squares.
type curve struct {
	*set
	exponent           float64
	lognormal, fixedT0 bool

	x           []float64
	variance    float64 // of a row of one animal about the curve
	covariances []*mat.SymDense
	stations    int
	df          float64 // of the standard errors
}

// predict is the curve on the scale of the errors, with its gradient. Before t0
// it is negative, so that young animals still pull on t0.
func (c *curve) predict(x []float64, age float64) (float64, [parameterCount]float64) {
	k := math.Exp(x[logK])
	left := math.Exp(-k * (age - x[t0]))
	size, byGrown := x[logLimit]+c.exponent*math.Log(1-left), c.exponent/(1-left)
	byLimit := 1.0
	if !c.lognormal {
		power := math.Exp(x[logLimit]) * math.Pow(math.Abs(1-left), c.exponent-1)
		size, byGrown = power*(1-left), power*c.exponent
		byLimit = size
	}
	return size, [...]float64{logLimit: byLimit, logK: byGrown * left * k * (age - x[t0]), t0: -byGrown * left * k}
}

// squares is the residual sum of squares. It adds its gradient to grad, unless that is nil.
func (c *curve) squares(x, grad []float64) (sum float64) {
	for _, class := range c.ages {
		size, slopes := c.predict(x, class.age)
		sum += class.squares + class.number*(size-class.mean)*(size-class.mean)
		if grad != nil {
			floats.AddScaled(grad, 2*class.number*(size-class.mean), slopes[:])
		}
	}
	return sum
}

// start tries a range of K. At each, size^(1/exponent) is a line in e^−K·age.
// It is nil if no such line rises.
func (c *curve) start(fixed *float64) (best []float64) {
	n, youngest := len(c.ages), c.ages[0].age
	roots, decays, numbers := make([]float64, n), make([]float64, n), make([]float64, n)
	for i, class := range c.ages {
		if roots[i], numbers[i] = math.Pow(class.mean, 1/c.exponent), class.number; c.lognormal {
			roots[i] = math.Exp(class.mean / c.exponent)
		}
	}
	least, span := math.Inf(1), c.ages[n-1].age-youngest
	for _, k := range floats.LogSpan(make([]float64, 60), 0.01/span, 100/span) {
		for i, class := range c.ages {
			decays[i] = math.Exp(-k * (class.age - youngest))
		}
		limit, slope := stat.LinearRegression(decays, roots, numbers, false)
		origin := youngest + math.Log(-slope/limit)/k
		if fixed != nil {
			origin = *fixed
			for i, class := range c.ages {
				decays[i] = -math.Expm1(-k * (class.age - origin))
			}
			_, limit = stat.LinearRegression(decays, roots, numbers, true)
		} else if c.lognormal {
			origin = min(origin, youngest-0.01)
		}
		x := []float64{c.exponent * math.Log(limit), math.Log(k), origin}
		if sum := c.squares(x, nil); sum < least {
			best, least = x, sum
		}
	}
	return best
}

func (a *Args) fit(env *pipeline.Env, s *set) (*curve, error) {
	c := &curve{set: s, exponent: 1, lognormal: a.Errors == "lognormal", fixedT0: a.T0 != nil}
	if s.measure == "weight" {
		c.exponent = a.Exponent
	}
	estimated := c.estimated()
	switch {
	case len(s.ages) < estimated || len(s.animals) <= estimated:
		return nil, pipeline.Invalidf("samples", "Too few ages", "The curve of %v has %s at %s, and needs at least %d at %d. Join it with another group, or leave it out.",
			s, words.Count(len(s.animals), "row"), words.Count(len(s.ages), "age"), estimated+1, estimated)
	case c.lognormal && c.fixedT0 && *a.T0 >= s.ages[0].age:
		return nil, pipeline.Invalidf("t0", "No size at the youngest age", "With lognormal errors t0 must be below the youngest age, which is %g.", s.ages[0].age)
	}
	start := c.start(a.T0)
	if start == nil {
		return nil, pipeline.Invalidf("samples", "No growth", "No rising curve fits %v. Check that age is an age, and not a year class.", s)
	}
	// Half the sum of squares over the variance is a negative log-likelihood. The floor serves data without scatter.
	size, _ := c.predict(start, s.ages[len(s.ages)-1].age)
	scale := 2 * max(c.squares(start, nil)/float64(len(s.animals)), 1e-6*size*size*s.animals[0].number)
	r, err := a.Minimize(env.Context(), minimize.Problem{
		Parameters: []minimize.Parameter{
			logLimit: {Name: "log_limit", Start: start[logLimit]},
			logK:     {Name: "log_k", Start: start[logK]},
			t0:       {Name: "t0", Start: start[t0], Fixed: c.fixedT0},
		},
		Objective: func(x, grad []float64) float64 {
			sum := c.squares(x, grad)
			floats.Scale(1/scale, grad)
			return sum / scale
		},
	})
	if err != nil {
		return nil, err
	}
	c.x, c.variance = r.X, c.squares(r.X, nil)/float64(len(s.animals)-estimated)
	straight := math.Exp(c.x[logK])*(s.ages[len(s.ages)-1].age-s.ages[0].age) < 0.02
	determined := c.measureErrors(env)
	if straight || !determined || !r.Verdict.Converged && !r.Verdict.OutOfIterations && !a.AcceptUnconverged {
		return nil, pipeline.Failf("No growth curve", "The samples do not determine the curve of %v: it needs young animals that grow and old ones that have slowed. "+
			"Join the group with another, or fix t0.", s)
	}
	return c, a.Judge(env, "The curve of "+s.String(), r.Verdict)
}

func (c *curve) estimated() int {
	if c.fixedT0 {
		return parameterCount - 1
	}
	return parameterCount
}

// meanOverMedian is e^(σ²/2) for lognormal errors. A row that is a mean has less scatter than an animal.
func (c *curve) meanOverMedian() float64 {
	if !c.lognormal {
		return 1
	}
	number := 0.0
	for _, class := range c.ages {
		number += class.number
	}
	return math.Exp(c.variance / 2 * float64(len(c.animals)) / number)
}

// mean is the mean size at age as a function of the parameters, and is zero before t0.
func (c *curve) mean() func(x []float64, age float64) float64 {
	correction := c.meanOverMedian()
	return func(x []float64, age float64) float64 {
		return correction * math.Exp(x[logLimit]) * math.Pow(max(0, -math.Expm1(-math.Exp(x[logK])*(age-x[t0]))), c.exponent)
	}
}
