package stats

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/words"
)

// Gamma draws from the gamma distribution with the given mean and SD. If
// either is zero it returns the mean. How many numbers it takes from the stream
// depends on both, so draw it after any numbers that scenarios must have in common.
func Gamma(random *rand.Rand, mean, sd float64) float64 {
	if mean == 0 || sd == 0 {
		return mean
	}
	return distuv.Gamma{Alpha: mean * mean / (sd * sd), Beta: mean / (sd * sd), Src: random}.Rand()
}

// LognormalError draws a factor with mean 1 and the given CV.
func LognormalError(random *rand.Rand, cv float64) float64 {
	sd := LognormalSD(cv)
	return math.Exp(sd*random.NormFloat64() - sd*sd/2)
}

// NormalPair draws two standard normals with the given correlation.
func NormalPair(random *rand.Rand, correlation float64) (x, y float64) {
	x = random.NormFloat64()
	return x, correlation*x + math.Sqrt(1-correlation*correlation)*random.NormFloat64()
}

// Normal is a multivariate normal distribution. Goroutines may share one.
type Normal struct {
	mean   []float64
	factor [][]float64 // rows of the lower Cholesky factor
}

// NewNormal checks that the covariance is symmetric and positive definite; the
// names of its rows go in the error. A variable whose whole row is zero is
// allowed, and stays at its mean.
func NewNormal(names []string, mean []float64, covariance [][]float64) (*Normal, error) {
	factor := make([][]float64, len(mean))
	for i, row := range covariance {
		if err := checkSymmetry(names, covariance, i); err != nil {
			return nil, err
		}
		factor[i] = make([]float64, i+1)
		if !slices.ContainsFunc(row, func(c float64) bool { return c != 0 }) {
			continue
		}
		for j := range i {
			if factor[j][j] > 0 {
				factor[i][j] = (row[j] - floats.Dot(factor[i][:j], factor[j][:j])) / factor[j][j]
			}
		}
		unexplained := row[i] - floats.Dot(factor[i][:i], factor[i][:i]) // the variance, given the earlier variables
		if row[i] <= 0 || unexplained <= 1e-12*row[i] {
			return nil, notPositiveDefinite(names, i, row[i])
		}
		factor[i][i] = math.Sqrt(unexplained)
	}
	return &Normal{mean: slices.Clone(mean), factor: factor}, nil
}

// checkSymmetry compares row i with column i, up to the diagonal.
func checkSymmetry(names []string, covariance [][]float64, i int) error {
	for j := range i {
		tolerance := 1e-9 * math.Sqrt(math.Abs(covariance[i][i]*covariance[j][j]))
		if math.Abs(covariance[i][j]-covariance[j][i]) > tolerance {
			return impossibleCovariance.Invalidf("",
				"The matrix is not symmetric: the covariance of %s with %s is %g, but that of %[2]s with %[1]s is %[4]g.\nMake the two equal.", names[i], names[j], covariance[i][j], covariance[j][i])
		}
	}
	return nil
}

func notPositiveDefinite(names []string, i int, variance float64) error {
	if variance <= 0 {
		return impossibleCovariance.Invalidf("", "The matrix is not positive definite: the variance of %s is %g.\nMake it above zero, or make its whole row zero.", names[i], variance)
	}
	return impossibleCovariance.Invalidf("",
		"The matrix is not positive definite: the covariances of %s with %s are too large for its variance of %g.\nCheck those entries.",
		names[i], words.List(names[:i], 8), variance)
}

// Draw fills x with one draw. It takes len(x) normals from the stream.
func (n *Normal) Draw(x []float64, random *rand.Rand) {
	for i := range x {
		x[i] = random.NormFloat64()
	}
	for i := len(x) - 1; i >= 0; i-- {
		x[i] = n.mean[i] + floats.Dot(n.factor[i], x[:i+1])
	}
}
