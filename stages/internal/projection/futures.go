package projection

import (
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Futures is a projection whose random numbers have all been drawn, so that every
// option is tried on the same futures.
type Futures interface {
	Schedule() *Schedule
	Draws() int
	// Follow fills in a path: a step for each take, and the stock after the last.
	Follow(draw int, takes []Take, path []Step)
}

var openers = map[string]func(pipeline.Model) (Futures, error){}

// Register declares that the models of one kind contain futures of type F. Call it from init.
func Register[F Futures](kind string) {
	openers[kind] = func(m pipeline.Model) (Futures, error) { return pipeline.OpenModel[F](kind, m) }
}

// Open decodes the futures that a projection published.
func Open(m pipeline.Model) (Futures, error) {
	open, ok := openers[m.Kind]
	if !ok {
		return nil, finding.WrongModel.Invalidf("", "This is a %s model, and not a projection.\nDecision tables take the models of %s.",
			m.Kind, words.List(slices.Sorted(maps.Keys(openers)), 10))
	}
	return open(m)
}

// Stream is the random stream of one future. Its replicate number is negative,
// so it differs from every stream of a fit or a bootstrap with the same seed.
func Stream(seed, draw int) *rand.Rand { return pipeline.Stream(seed, -1-draw) }
