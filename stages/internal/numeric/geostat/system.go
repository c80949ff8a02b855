package geostat

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// system is the kriging equations of a stack of samples: the Cholesky factor L
// of their covariance matrix. Adding a sample to n others costs n²/2 steps and
// dropping the latest costs almost nothing, whereas a new factor costs n³/6.
// Targets side by side share most neighbours, so they share most of the stack.
type system struct {
	variogram Variogram
	points    []kdtree.Point // of all samples, in the isotropic plane
	values    []float64

	stack   []int          // the samples now in the equations
	places  []kdtree.Point // their points
	columns [][]float64    // of L, below the diagonal
	inverse []float64      // of L's diagonal
	ones    []float64      // L⁻¹ 1
	data    []float64      // L⁻¹ values
	load    []float64      // Lᵀ (Σ area × weights), of the targets so far

	work   []float64
	votes  []int // by sample: how many targets of a group need it
	shares []share
}

// share is part of a sample's weight in the total.
type share struct {
	sample int
	weight float64
}

func newSystem(v Variogram, points []kdtree.Point, values []float64, neighbours int) *system {
	n := min(neighbours, len(points))
	s := &system{
		variogram: v,
		points:    points,
		values:    values,
		stack:     make([]int, 0, n),
		places:    make([]kdtree.Point, n),
		columns:   make([][]float64, n),
		inverse:   make([]float64, n),
		ones:      make([]float64, n),
		data:      make([]float64, n),
		load:      make([]float64, n),
		work:      make([]float64, n),
		votes:     make([]int, len(points)),
	}
	cells := make([]float64, n*n)
	for j := range s.columns {
		s.columns[j] = cells[j*n : (j+1)*n]
	}
	return s
}

// walk calls visit for each job while the stack contains just that job's neighbours.
// It returns the samples' shares of the total that visit predicted.
func (s *system) walk(jobs []job, visit func(target int)) ([]share, error) {
	for i := range jobs {
		jobs[i].pending = len(jobs[i].neighbours)
	}
	s.shares = nil
	err := s.descend(jobs, visit)
	return s.shares, err
}

// descend stacks the neighbours that all the jobs have in common, and then does the same for each half of the jobs.
func (s *system) descend(jobs []job, visit func(target int)) error {
	defer s.dropTo(len(s.stack))
	for _, id := range s.takeCommon(jobs) {
		if !s.push(id) {
			return codes.NotDetermined.Failf("The kriging equations are singular, because some samples are too close together for so small a nugget.\n" +
				"Give the variogram a larger nugget.")
		}
	}
	if len(jobs) == 1 {
		visit(jobs[0].target)
		return nil
	}
	if err := s.descend(jobs[:len(jobs)/2], visit); err != nil {
		return err
	}
	return s.descend(jobs[len(jobs)/2:], visit)
}

// takeCommon removes and returns the neighbours that are pending in every job.
func (s *system) takeCommon(jobs []job) []int {
	before := jobs[0].pending
	for _, j := range jobs {
		for _, id := range j.neighbours[:j.pending] {
			s.votes[id]++
		}
	}
	for i := range jobs {
		// Move the neighbours that some job lacks to the front, where they stay pending.
		list := jobs[i].neighbours[:jobs[i].pending]
		kept := 0
		for k, id := range list {
			if s.votes[id] < len(jobs) {
				s.votes[id] = 0
				list[k], list[kept] = list[kept], id
				kept++
			}
		}
		jobs[i].pending = kept
	}
	common := jobs[0].neighbours[jobs[0].pending:before]
	for _, id := range common {
		s.votes[id] = 0
	}
	return common
}

// solve returns L⁻¹ c, for the covariances c of the stack with a point. Most
// are zero beyond a spherical range, and those columns are skipped.
func (s *system) solve(p kdtree.Point) []float64 {
	x := s.variogram.covariances(s.work, p, s.places[:len(s.stack)])
	for j := range x {
		if x[j] != 0 {
			x[j] *= s.inverse[j]
			floats.AddScaled(x[j+1:], -x[j], s.columns[j][j+1:len(x)])
		}
	}
	return x
}

// push adds a sample as the last row of L. It reports false if the others
// determine that sample, which would make the equations singular.
func (s *system) push(id int) bool {
	n := len(s.stack)
	row := s.solve(s.points[id])
	variance := s.variogram.Nugget + s.variogram.Sill
	pivot := variance - floats.Dot(row, row)
	if pivot <= 1e-12*variance {
		return false
	}
	for j, x := range row {
		s.columns[j][n] = x
	}
	s.inverse[n] = 1 / math.Sqrt(pivot)
	s.ones[n] = (1 - floats.Dot(row, s.ones[:n])) * s.inverse[n]
	s.data[n] = (s.values[id] - floats.Dot(row, s.data[:n])) * s.inverse[n]
	s.places[n] = s.points[id]
	s.load[n] = 0
	s.stack = append(s.stack, id)
	return true
}

// dropTo removes the latest samples. Each takes its step of the back
// substitution that turns the load into weights.
func (s *system) dropTo(depth int) {
	for n := len(s.stack) - 1; n >= depth; n-- {
		if weight := s.load[n] * s.inverse[n]; weight != 0 {
			s.shares = append(s.shares, share{s.stack[n], weight})
			for j := range n {
				s.load[j] -= weight * s.columns[j][n]
			}
		}
	}
	s.stack = s.stack[:depth]
}

// predict kriges at a point. With w = L⁻¹c and u = L⁻¹1, the weights are
// L⁻ᵀ(w + μu), where μ = (1 − w·u)/(u·u) makes them sum to 1.
func (s *system) predict(p kdtree.Point, area float64) (value, variance float64) {
	n := len(s.stack)
	w := s.solve(p)
	u := s.ones[:n]
	shortfall := 1 - floats.Dot(w, u)
	mu := shortfall / floats.Dot(u, u)
	variance = s.variogram.Nugget + s.variogram.Sill - floats.Dot(w, w) + mu*shortfall
	floats.AddScaled(w, mu, u)
	floats.AddScaled(s.load[:n], area, w)
	return floats.Dot(w, s.data[:n]), max(variance, 0)
}
