package projection

import (
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Futures is a projection with all its random numbers drawn, so that every
// option meets the same futures.
type Futures interface {
	Schedule() *Schedule
	Draws() int
	// Follow fills in a path: a step for each take, and the stock after the last.
	Follow(draw int, takes []Take, path []Step)
}

var openers = map[string]func(pipeline.Model) (Futures, error){}

// Register says that the models of one kind hold futures of type F. Call it from init.
func Register[F Futures](kind string) {
	openers[kind] = func(m pipeline.Model) (Futures, error) { return pipeline.OpenModel[F](kind, m) }
}

// Open decodes the futures that a projection published.
func Open(m pipeline.Model) (Futures, error) {
	open, ok := openers[m.Kind]
	if !ok {
		return nil, pipeline.Invalidf("", "Not a projection", "This is a %s model. Decision tables take the models of %s.",
			m.Kind, words.List(slices.Sorted(maps.Keys(openers)), 10))
	}
	return open(m)
}

// Stream is the random stream of one future. The replicates are negative, so
// that a fit or a bootstrap with the same seed has used none of them.
func Stream(seed, draw int) *rand.Rand { return pipeline.Stream(seed, -1-draw) }

// Pool is past years for a future year to be like, as offsets from the first.
type Pool []int

// NewPool takes the given calendar years, or all of the fit's if that is nil.
func NewPool(argument string, years []int, firstYear, count int) (Pool, error) {
	var p Pool
	if years == nil {
		for t := range count {
			p = append(p, t)
		}
	}
	for _, year := range years {
		if year < firstYear || year >= firstYear+count {
			return nil, pipeline.Invalidf(argument, "Year is outside the fit", "%s has %d, but the fit covers %d to %d.", argument, year, firstYear, firstYear+count-1)
		}
		p = append(p, year-firstYear)
	}
	if p == nil {
		return nil, pipeline.Invalidf(argument, "No years", "%s is empty. List some years, or leave it out.", argument)
	}
	return p, nil
}

// Pick takes one number from the stream, whatever the size of the pool.
func (p Pool) Pick(random *rand.Rand) int { return p[int(random.Float64()*float64(len(p)))] }
