package sizeatage

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

const (
	fewestStations = 5  // from which the sandwich means anything
	enoughStations = 15 // from which it may be below the errors of least squares
)

// measureErrors finds the covariance of least squares, σ² B with B = (JᵀJ)⁻¹,
// and reports whether there is one. With g the score of one of G stations, it
// adds the sandwich (Liang and Zeger 1986):
//
//	B (Σ g gᵀ) B × G/(G − 1)
func (c *curve) measureErrors(env *pipeline.Env) bool {
	n := c.estimated() // t0 is last
	information, scores := mat.NewSymDense(n, nil), map[string][]float64{}
	for _, class := range c.ages {
		size, slopes := c.predict(c.x, class.age)
		information.SymRankOne(information, class.number, mat.NewVecDense(n, slopes[:n]))
		for _, x := range class.animals {
			if scores[x.station] == nil {
				scores[x.station] = make([]float64, n)
			}
			floats.AddScaled(scores[x.station], x.number*(scaled(x.size, c.lognormal)-size), slopes[:n])
		}
	}
	var (
		factor         mat.Cholesky
		bread, squares mat.SymDense
	)
	if !factor.Factorize(information) || factor.InverseTo(&bread) != nil {
		return false
	}
	squares.ScaleSym(c.variance, &bread)
	c.covariances, c.df = []*mat.SymDense{&squares}, float64(len(c.animals)-n)
	if c.animals[0].station == "" {
		return true
	}
	if c.stations = len(scores); c.stations < fewestStations {
		env.Warnf("The curve of %v is from %s, too few to show how growth varies among them. Its standard errors hold for those alone.", c.set, words.Count(c.stations, "station"))
		return true
	}
	sandwich, g := mat.NewSymDense(n, nil), float64(c.stations)
	for _, station := range slices.Sorted(maps.Keys(scores)) {
		var shift mat.VecDense
		shift.MulVec(&bread, mat.NewVecDense(n, scores[station]))
		sandwich.SymRankOne(sandwich, g/(g-1), &shift)
	}
	if c.stations >= enoughStations {
		c.covariances = nil
	}
	c.covariances, c.df = append(c.covariances, sandwich), min(c.df, g-1)
	return true
}

// estimate is a function of the parameters, with the larger of its standard errors by the delta method.
func (c *curve) estimate(f func(x []float64) float64) (value, se float64) {
	n := c.estimated()
	slopes := mat.NewVecDense(n, fd.Gradient(nil, f, c.x, &fd.Settings{Formula: fd.Central})[:n])
	for _, v := range c.covariances {
		se = max(se, math.Sqrt(max(0, mat.Inner(slopes, v, slopes))))
	}
	return f(c.x), se
}
