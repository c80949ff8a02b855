// Package sandwich is the cluster-robust covariance of Liang and Zeger (1986).
// It allows for observations that are correlated within a cluster, such as the
// shells of one station or the hauls of one trip. With G clusters,
//
//	V = B (Σ u uᵀ) B × G/(G − 1)
//
// A cluster's score u is the gradient of its part of the objective, at the
// estimates. The bread B is the inverse of the whole objective's Hessian. In
// weighted least squares, u = Σ weight × residual × x and B = (XᵀWX)⁻¹.
package sandwich

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// MinClusters is the fewest stations, hauls or trips whose variation can be measured,
// by this estimator or any other. A caller decides whether fewer are a warning or an error.
const MinClusters = 5

// Scores sums the observations' scores by cluster.
type Scores struct {
	parameters int
	rowOf      map[string]int // by cluster, in order of first appearance
	sums       []float64      // a row for each cluster, and a column for each parameter
}

// NewScores returns empty sums for a model with the given number of parameters.
func NewScores(parameters int) *Scores {
	return &Scores{parameters: parameters, rowOf: map[string]int{}}
}

// Add adds scale × gradient to the score of a cluster.
func (s *Scores) Add(cluster string, scale float64, gradient []float64) {
	row, seen := s.rowOf[cluster]
	if !seen {
		row = len(s.rowOf)
		s.rowOf[cluster] = row
		s.sums = append(s.sums, make([]float64, s.parameters)...)
	}
	start := row * s.parameters
	floats.AddScaled(s.sums[start:start+s.parameters], scale, gradient)
}

// Clusters is the number of clusters, G.
func (s *Scores) Clusters() int { return len(s.rowOf) }

// Covariance is V. The bread is one matrix, or several whose product it is.
func (s *Scores) Covariance(bread ...mat.Matrix) *mat.SymDense {
	return s.covariance(s.clusterCorrection(), bread)
}

// RegressionCovariance is V × (n − 1)/(n − p), the usual small-sample form for a
// linear regression with n observations and p coefficients.
func (s *Scores) RegressionCovariance(n int, bread ...mat.Matrix) *mat.SymDense {
	correction := s.clusterCorrection() * float64(n-1) / float64(n-s.parameters)
	return s.covariance(correction, bread)
}

// clusterCorrection is G/(G − 1).
func (s *Scores) clusterCorrection() float64 {
	return float64(s.Clusters()) / float64(s.Clusters()-1)
}

// covariance is correction × Σ (B u)(B u)ᵀ.
func (s *Scores) covariance(correction float64, bread []mat.Matrix) *mat.SymDense {
	scores := mat.NewDense(s.Clusters(), s.parameters, s.sums)
	// Each column is B u: how far one cluster moves the estimates.
	var influences mat.Dense
	influences.Product(append(slices.Clone(bread), scores.T())...)
	var v mat.SymDense
	v.SymOuterK(correction, &influences)
	return &v
}
