package casa

import (
	"fmt"
	"sync"

	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// matrices keeps the growth matrices of curves, which every diagnostic and each
// of its refits would otherwise integrate again.
var matrices matrixStore

type matrixStore struct {
	lock   sync.Mutex
	known  map[matrixKey]*population.Growth
	shares int
}

type matrixKey struct {
	curve growth.Curve
	bins  string
	years float64
}

// mostShares keeps the store near 30 MB.
const mostShares = 1 << 20

func (s *matrixStore) find(source growth.Model, years float64) *population.Growth {
	if source.Curve == nil || source.Increments != nil || source.Annual != nil {
		return population.NewGrowth(source.Matrix(years))
	}
	key := matrixKey{*source.Curve, fmt.Sprint(source.Bins.Edges, source.Bins.Plus), years}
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
		s.known, s.shares = map[matrixKey]*population.Growth{}, 0
	}
	s.known[key], s.shares = matrix, s.shares+matrix.Len()*matrix.Len()
	return matrix
}
