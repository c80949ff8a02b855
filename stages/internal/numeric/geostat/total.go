package geostat

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// ErrorVariance is the variance of Σ weight × sample − Σ area × surface, the
// error of a kriged total. It counts the covariance of every pair: two
// targets, two samples, or one of each.
func (s *Samples) ErrorVariance(env *pipeline.Env, v Variogram, weights []float64, targets []kdtree.Point, areas []float64) (float64, error) {
	variance := v.Nugget * floats.Dot(weights, weights)
	if v.Sill == 0 {
		return variance, nil
	}
	tree := kdtree.New(v.isotropic(slices.Concat(s.Points, targets)))
	points := tree.Points
	signed := make([]float64, len(tree.IDs)) // each point's coefficient in the error
	for i, id := range tree.IDs {
		if id < len(weights) {
			signed[i] = weights[id]
		} else {
			signed[i] = -areas[id-len(weights)]
		}
	}

	patches := tree.Patches(len(points) / patchSize)
	sums := make([]float64, len(patches))
	err := env.Each(len(patches), func() func(int) error {
		search := tree.NewSearch()
		scratch := make([]float64, len(points))
		return func(patch int) error {
			for i := patches[patch].From; i < patches[patch].To; i++ {
				later := 0.0 // Σ coefficient × covariance over the later points, so that each pair is met once
				for _, run := range search.Around(points[i], v.Shape.support(), i+1) {
					later += floats.Dot(signed[run.From:run.To], v.covariances(scratch, points[i], points[run.From:run.To]))
				}
				sums[patch] += signed[i] * (signed[i]*v.Sill + 2*later)
			}
			return nil
		}
	})
	return max(variance+floats.Sum(sums), 0), err
}
