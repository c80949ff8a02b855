package sizeatage

import (
	"math"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/sandwich"
)

// enoughStations is the number of stations from which the sandwich is used alone.
// With fewer, a standard error is never below that of least squares.
const enoughStations = 15

// setCovariances finds the covariance of least squares, σ² B with B = (JᵀJ)⁻¹,
// and reports whether there is one. If the samples have stations, it also finds
// the sandwich by station.
func (c *curve) setCovariances(env *pipeline.Env) bool {
	bread, ok := c.inverseInformation()
	if !ok {
		return false
	}
	var leastSquares mat.SymDense
	leastSquares.ScaleSym(c.variance, bread)
	c.covariances = []*mat.SymDense{&leastSquares}
	c.df = float64(len(c.animals) - c.estimated())
	if c.animals[0].station == "" {
		return true
	}

	scores := c.stationScores()
	c.stations = scores.Clusters()
	if c.stations < sandwich.MinClusters {
		codes.FewClusters.About(c.subject()).Warnf(env, "The curve of %v is from only %s, so its standard errors leave out the variation among stations.\n"+
			"Use animals from at least %d stations.", c.set, words.Count(c.stations, "station"), sandwich.MinClusters)
		return true
	}
	if c.stations >= enoughStations {
		c.covariances = nil
	}
	c.covariances = append(c.covariances, scores.Covariance(bread))
	c.df = min(c.df, float64(c.stations-1))
	return true
}

// inverseInformation is (JᵀJ)⁻¹ for the estimated parameters, and reports whether that exists.
func (c *curve) inverseInformation() (*mat.SymDense, bool) {
	n := c.estimated()
	information := mat.NewSymDense(n, nil)
	for _, class := range c.ages {
		_, gradient := c.predict(c.x, class.age)
		information.SymRankOne(information, class.number, mat.NewVecDense(n, gradient[:n]))
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(information) {
		return nil, false
	}
	var inverse mat.SymDense
	err := cholesky.InverseTo(&inverse)
	return &inverse, err == nil
}

// stationScores sums number × residual × the curve's gradient over each station's rows.
func (c *curve) stationScores() *sandwich.Scores {
	n := c.estimated()
	scores := sandwich.NewScores(n)
	for _, class := range c.ages {
		predicted, gradient := c.predict(c.x, class.age)
		for _, row := range class.animals {
			residual := onErrorScale(row.size, c.lognormal) - predicted
			scores.Add(row.station, row.number*residual, gradient[:n])
		}
	}
	return scores
}

// estimate evaluates a function of the parameters. Its standard error is by the
// delta method, from whichever covariance gives the larger one.
func (c *curve) estimate(f func(x []float64) float64) (value, se float64) {
	n := c.estimated()
	derivatives := fd.Gradient(nil, f, c.x, &fd.Settings{Formula: fd.Central})
	gradient := mat.NewVecDense(n, derivatives[:n])
	for _, covariance := range c.covariances {
		variance := max(0, mat.Inner(gradient, covariance, gradient))
		se = max(se, math.Sqrt(variance))
	}
	return f(c.x), se
}
