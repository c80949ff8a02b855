package sym

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium"
)

// Draws are made in batches, small enough to stay in the processor's cache.
const batchSize = 200

// simulation is the draws of every region. Results are indexed by part: the
// regions in order, and then the whole stock.
type simulation struct {
	regions     []*region
	grid        equilibrium.Grid
	draws, seed int
	batches     []batch
}

// batch contains consecutive draws, by part.
type batch []draws

// draws are one part's draws in a batch. The fields are exported so that a batch
// can be sent back from a cluster.
type draws struct {
	MSY []peak // of each draw's yield

	// The rest is empty for the whole stock.
	Max      []peak    // of each draw's yield per recruit
	S, Gamma []float64 // of each draw's stock-recruit curve
	// PerRecruit is yield and biomass per recruit in g, by F and then by draw. It takes
	// nearly all of the memory, and seven digits are far more than the draws resolve.
	PerRecruit [][2]float32
}

func (s *simulation) name(part int) string {
	if part == len(s.regions) {
		return total
	}
	return s.regions[part].Name
}

func (s *simulation) run(env *pipeline.Env) (err error) {
	batchCount := (s.draws + batchSize - 1) / batchSize
	s.batches, err = pipeline.Replicate(env, batchCount, func() func(int) (batch, error) {
		w := s.newWorker()
		return func(i int) (batch, error) {
			first := i * batchSize
			return w.batch(first, min(batchSize, s.draws-first)), nil
		}
	})
	return err
}

// curves are yield and biomass, either by F in one draw or by draw at one F.
type curves struct{ yield, biomass []float64 }

func newCurves(n int) curves { return curves{yield: make([]float64, n), biomass: make([]float64, n)} }

// worker is one goroutine's scratch space.
type worker struct {
	*simulation
	sweeps     []*equilibrium.Sweep     // by region
	parameters []equilibrium.Parameters // by region

	// The current draw: one region per recruit, that region in all, and the whole stock.
	perRecruit, region, whole curves
}

func (s *simulation) newWorker() *worker {
	n := s.grid.Len()
	w := &worker{simulation: s, perRecruit: newCurves(n), region: newCurves(n), whole: newCurves(n)}
	for _, r := range s.regions {
		w.sweeps = append(w.sweeps, r.stock.NewSweep(s.grid))
		w.parameters = append(w.parameters, r.newParameters())
	}
	return w
}

// batch makes n draws of every region, starting at the draw numbered first.
func (w *worker) batch(first, n int) batch {
	b := make(batch, len(w.regions)+1)
	for r := range w.regions {
		b[r] = draws{
			MSY:        make([]peak, n),
			Max:        make([]peak, n),
			S:          make([]float64, n),
			Gamma:      make([]float64, n),
			PerRecruit: make([][2]float32, n*w.grid.Len()),
		}
	}
	whole := make([]peak, n)
	for i := range n {
		clear(w.whole.yield)
		clear(w.whole.biomass)
		for r := range w.regions {
			w.draw(&b[r], i, r, first+i)
			floats.Add(w.whole.yield, w.region.yield)
			floats.Add(w.whole.biomass, w.region.biomass)
		}
		whole[i] = w.whole.peak(w.grid)
	}
	b[len(w.regions)].MSY = whole
	return b
}

// draw makes the simulation's draw with the given number in region r. It stores
// the draw at index i of d, and leaves its curves in w.region.
func (w *worker) draw(d *draws, i, r, number int) {
	random := pipeline.Stream(w.seed, number*len(w.regions)+r)
	recruitment := w.regions[r].draw(&w.parameters[r], random)
	w.sweeps[r].Run(w.perRecruit.yield, w.perRecruit.biomass, &w.parameters[r])

	n := len(d.S)
	for f, biomass := range w.perRecruit.biomass {
		yield := w.perRecruit.yield[f]
		recruits := recruitment.Equilibrium(biomass)
		w.region.yield[f] = recruits * yield
		w.region.biomass[f] = recruits * biomass
		d.PerRecruit[f*n+i] = [2]float32{float32(yield), float32(biomass)}
	}
	d.S[i], d.Gamma[i] = recruitment.S, recruitment.Gamma
	d.MSY[i] = w.region.peak(w.grid)
	d.Max[i] = w.perRecruit.peak(w.grid)
}
