package geostat

import (
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// patchSize is about how many points make one step of a parallel loop.
const patchSize = 256

// Surface is the result of kriging at some targets.
type Surface struct {
	Values    []float64
	Variances []float64 // of the error in predicting a new sample, nugget included
	// Weights is each sample's weight in the total: Σ area × value over the
	// targets equals Σ weight × value over the samples.
	Weights []float64
}

// Krige predicts at each target by ordinary kriging from its nearest samples.
// The variogram's nugget and sill must not both be zero.
func (s *Samples) Krige(env *pipeline.Env, v Variogram, neighbours int, targets []kdtree.Point, areas []float64) (*Surface, error) {
	tree := kdtree.New(targets)
	samples, places := v.isotropic(s.Points), v.isotropic(targets)
	out := &Surface{
		Values:    make([]float64, len(targets)),
		Variances: make([]float64, len(targets)),
		Weights:   make([]float64, len(s.Points)),
	}
	patches := tree.Patches(len(targets) / patchSize)
	shares := make([][]share, len(patches))
	err := env.Each(len(patches), func() func(int) error {
		sys := newSystem(v, samples, s.Values, neighbours)
		near := s.newFinder(neighbours)
		return func(i int) (err error) {
			shares[i], err = sys.walk(near.jobs(tree, patches[i], false), func(id int) {
				out.Values[id], out.Variances[id] = sys.predict(places[id], areas[id])
			})
			return err
		}
	})
	for _, part := range shares {
		for _, sh := range part {
			out.Weights[sh.sample] += sh.weight
		}
	}
	return out, err
}

// LeaveOneOut is, for each variogram, the error in kriging each sample from
// its nearest others. There must be at least two samples.
func (s *Samples) LeaveOneOut(env *pipeline.Env, candidates []Variogram, neighbours int) ([][]float64, error) {
	errs := make([][]float64, len(candidates))
	planes := make([][]kdtree.Point, len(candidates)) // the samples in each candidate's isotropic plane
	for c, v := range candidates {
		errs[c] = make([]float64, len(s.Points))
		planes[c] = v.isotropic(s.Points)
	}
	patches := s.tree.Patches(len(s.Points) / patchSize)
	return errs, env.Each(len(patches), func() func(int) error {
		sys := newSystem(Variogram{}, s.Points, s.Values, neighbours)
		near := s.newFinder(neighbours + 1) // the sample itself is found too, and left out
		return func(i int) error {
			jobs := near.jobs(s.tree, patches[i], true)
			for c, v := range candidates {
				sys.variogram, sys.points = v, planes[c]
				_, err := sys.walk(jobs, func(id int) {
					value, _ := sys.predict(planes[c][id], 0)
					errs[c][id] = value - s.Values[id]
				})
				if err != nil {
					return err
				}
			}
			return nil
		}
	})
}

// job is a target with its neighbours.
type job struct {
	target     int
	neighbours []int
	pending    int // neighbours[:pending] are not yet in the system
}

// finder finds the neighbours of targets, and reuses its memory between patches.
type finder struct {
	search     *kdtree.Search
	neighbours int
	list       []job
	ids        []int
}

func (s *Samples) newFinder(neighbours int) *finder {
	return &finder{search: s.tree.NewSearch(), neighbours: neighbours}
}

// jobs returns a job for each target of a patch. They are valid until the next call.
func (f *finder) jobs(targets *kdtree.Tree, patch kdtree.Run, withoutSelf bool) []job {
	f.list, f.ids = f.list[:0], f.ids[:0]
	for i := patch.From; i < patch.To; i++ {
		start := len(f.ids)
		f.ids = append(f.ids, f.search.Nearest(targets.Points[i], f.neighbours)...)
		j := job{target: targets.IDs[i], neighbours: f.ids[start:]}
		if withoutSelf {
			j.neighbours = slices.DeleteFunc(j.neighbours, func(id int) bool { return id == j.target })
		}
		f.list = append(f.list, j)
	}
	return f.list
}
