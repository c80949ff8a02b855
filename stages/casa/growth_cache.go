package casa

import (
	"fmt"
	"sync"

	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// matrices caches the growth matrices of curves, which every diagnostic and each
// of its refits would otherwise integrate again.
var matrices matrixCache

type matrixCache struct {
	lock   sync.Mutex
	known  map[matrixKey]*population.Growth
	shares int // the number of cells in the known matrices
}

type matrixKey struct {
	curve growth.Curve
	bins  string
	years float64
}

// The cache is emptied when it exceeds mostShares, which keeps it near 30 MB.
const mostShares = 1 << 20

// find returns a model's matrix for a span of time. Only those of a curve alone are cached.
func (s *matrixCache) find(source growth.Model, years float64) *population.Growth {
	if source.Curve == nil || source.Increments != nil || source.Annual != nil {
		return population.NewGrowth(source.Matrix(years))
	}
	key := matrixKey{curve: *source.Curve, bins: fmt.Sprint(source.Bins.Edges, source.Bins.Plus), years: years}
	s.lock.Lock()
	matrix := s.known[key]
	s.lock.Unlock()
	if matrix != nil {
		return matrix
	}
	matrix = population.NewGrowth(source.Matrix(years))
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.known == nil || s.shares > mostShares {
		s.known = map[matrixKey]*population.Growth{}
		s.shares = 0
	}
	s.known[key] = matrix
	s.shares += matrix.Len() * matrix.Len()
	return matrix
}
