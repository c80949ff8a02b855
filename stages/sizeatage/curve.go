package sizeatage

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// The indices of the parameters. t0 is last, so that it is easily left out when it is fixed.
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

	x           []float64       // the estimates
	variance    float64         // about the curve, of a row that stands for one animal
	covariances []*mat.SymDense // of least squares, of the sandwich, or both
	stations    int             // 0 if the samples name none
	df          float64         // the degrees of freedom of the standard errors
}

// predict is the curve on the scale of the errors, with its gradient. With normal
// errors it is negative before t0, so that young animals still influence t0.
func (c *curve) predict(x []float64, age float64) (size float64, gradient [parameterCount]float64) {
	k := math.Exp(x[logK])
	remaining := math.Exp(-k * (age - x[t0]))
	grown := 1 - remaining
	var byGrown float64 // the derivative of size with respect to grown
	if c.lognormal {
		size = x[logLimit] + c.exponent*math.Log(grown)
		byGrown = c.exponent / grown
		gradient[logLimit] = 1
	} else {
		sizeOverGrown := math.Exp(x[logLimit]) * math.Pow(math.Abs(grown), c.exponent-1)
		size = sizeOverGrown * grown
		byGrown = sizeOverGrown * c.exponent
		gradient[logLimit] = size
	}
	gradient[logK] = byGrown * remaining * k * (age - x[t0])
	gradient[t0] = -byGrown * remaining * k
	return size, gradient
}

// squares is the residual sum of squares. It adds its gradient to grad, unless that is nil.
func (c *curve) squares(x, grad []float64) (sum float64) {
	for _, class := range c.ages {
		size, gradient := c.predict(x, class.age)
		difference := size - class.mean
		sum += class.squares + class.number*difference*difference
		if grad != nil {
			floats.AddScaled(grad, 2*class.number*difference, gradient[:])
		}
	}
	return sum
}

// start finds starting values by trying a range of K. At each K,
// size^(1/exponent) is a straight line in e^−K·age, which a regression gives.
// It returns nil if no K gives a curve that rises.
func (c *curve) start(fixedT0 *float64) (best []float64) {
	n := len(c.ages)
	roots := make([]float64, n) // size^(1/exponent)
	numbers := make([]float64, n)
	for i, class := range c.ages {
		numbers[i] = class.number
		if c.lognormal {
			roots[i] = math.Exp(class.mean / c.exponent)
		} else {
			roots[i] = math.Pow(class.mean, 1/c.exponent)
		}
	}
	youngest := c.youngest()
	span := c.oldest() - youngest
	predictor := make([]float64, n)
	leastSquares := math.Inf(1)
	for _, k := range floats.LogSpan(make([]float64, 60), 0.01/span, 100/span) {
		var rootLimit, zeroAge float64
		if fixedT0 != nil {
			zeroAge = *fixedT0
			for i, class := range c.ages {
				predictor[i] = -math.Expm1(-k * (class.age - zeroAge))
			}
			_, rootLimit = stat.LinearRegression(predictor, roots, numbers, true) // through the origin
		} else {
			for i, class := range c.ages {
				predictor[i] = math.Exp(-k * (class.age - youngest))
			}
			var slope float64
			rootLimit, slope = stat.LinearRegression(predictor, roots, numbers, false)
			zeroAge = youngest + math.Log(-slope/rootLimit)/k
			if c.lognormal { // every age needs a size above zero
				zeroAge = min(zeroAge, youngest-0.01)
			}
		}
		x := []float64{logLimit: c.exponent * math.Log(rootLimit), logK: math.Log(k), t0: zeroAge}
		if sum := c.squares(x, nil); sum < leastSquares {
			best = x
			leastSquares = sum
		}
	}
	return best
}

// fit fits the curve to one set, and refuses a curve that the samples do not determine.
func (a *Args) fit(env *pipeline.Env, s *set) (*curve, error) {
	c := &curve{set: s, exponent: 1, lognormal: a.Errors == "lognormal", fixedT0: a.T0 != nil}
	if s.measure == "weight" {
		c.exponent = a.Exponent
	}
	estimated := c.estimated()
	switch {
	case len(s.ages) < estimated || len(s.animals) <= estimated:
		return nil, codes.TooFew.Invalidf("samples", "The curve of %v has %s at %s, and needs at least %d rows at %d ages.\n"+
			"Join the group with another, or remove it.", s, words.Count(len(s.animals), "row"), words.Count(len(s.ages), "age"), estimated+1, estimated)
	case c.lognormal && c.fixedT0 && *a.T0 >= s.youngest():
		return nil, finding.OutOfRange.Invalidf("t0", "With lognormal errors, t0 must be below the youngest age, which is %g.\n"+
			"Lower t0, or set errors = \"normal\".", s.youngest())
	}
	start := c.start(a.T0)
	if start == nil {
		return nil, codes.NotDetermined.Invalidf("samples", "No rising curve fits %v.\nCheck that age is an age, and not a year class.", s)
	}
	r, err := a.Minimize(env.Context(), c.problem(start))
	if err != nil {
		return nil, err
	}
	c.x = r.X
	c.variance = c.squares(r.X, nil) / float64(len(s.animals)-estimated)
	hasCovariance := c.setCovariances(env)

	isStraightLine := math.Exp(c.x[logK])*(s.oldest()-s.youngest()) < 0.02
	// A fit that only ran out of iterations gets its own message from Judge.
	stalled := !r.Verdict.Converged && !r.Verdict.OutOfIterations
	if isStraightLine || !hasCovariance || (stalled && !a.AcceptUnconverged) {
		return nil, codes.NotDetermined.Failf("The samples do not determine the curve of %v. It needs young animals that grow and old ones that have slowed.\n"+
			"Join the group with another, or set t0.", s)
	}
	return c, a.Judge(env, "The curve of "+s.String(), r.Verdict)
}

// problem is the sum of squares divided by twice the variance at the start, which
// is on the scale of a negative log-likelihood.
func (c *curve) problem(start []float64) minimize.Problem {
	size, _ := c.predict(start, c.oldest())
	minVariance := 1e-6 * size * size * c.animals[0].number // for data without scatter
	scale := 2 * max(c.squares(start, nil)/float64(len(c.animals)), minVariance)
	return minimize.Problem{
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
	}
}

// estimated is the number of parameters that are not fixed.
func (c *curve) estimated() int {
	if c.fixedT0 {
		return parameterCount - 1
	}
	return parameterCount
}

// meanOverMedian is e^(σ²/2) for lognormal errors, and 1 for normal ones. σ² is the
// variance of an average row, which is below that of an animal if rows are means.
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
		k := math.Exp(x[logK])
		grown := max(0, -math.Expm1(-k*(age-x[t0])))
		return correction * math.Exp(x[logLimit]) * math.Pow(grown, c.exponent)
	}
}
