package sym

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/equilibrium"
)

// Draws are made in batches, small enough to stay in the processor's cache.
const batchSize = 200

// simulation is the draws of every region. A part is a region's index, or the
// one after the last for the whole stock.
type simulation struct {
	regions     []*region
	grid        equilibrium.Grid
	draws, seed int
	batches     []batch
}

// batch holds consecutive draws, by part. Its fields are exported for the trip from a cluster.
type batch []draws

type draws struct {
	MSY []peak // of each draw's yield

	// The rest is empty for the whole stock.
	Max      []peak    // of each draw's yield per recruit
	S, Gamma []float64 // of each draw's stock-recruit curve
	// Yield and biomass per recruit in g, by F and then by draw. This is nearly all
	// of the memory, and seven digits are far more than the draws resolve.
	PerRecruit [][2]float32
}

func (s *simulation) name(part int) string {
	if part == len(s.regions) {
		return total
	}
	return s.regions[part].Name
}

func (s *simulation) run(env *pipeline.Env) (err error) {
	s.batches, err = pipeline.Replicate(env, (s.draws+batchSize-1)/batchSize, func() func(int) (batch, error) {
		w := s.newWorker()
		return func(i int) (batch, error) { return w.batch(i*batchSize, min(batchSize, s.draws-i*batchSize)), nil }
	})
	return err
}

// curves are yield and biomass by F.
type curves struct{ yield, biomass []float64 }

// worker is one goroutine's scratch space.
type worker struct {
	*simulation
	sweeps                    []*equilibrium.Sweep
	parameters                []equilibrium.Parameters
	perRecruit, region, whole curves
}

func (s *simulation) newWorker() *worker {
	byF := func() []float64 { return make([]float64, s.grid.Len()) }
	w := &worker{simulation: s, perRecruit: curves{byF(), byF()}, region: curves{byF(), byF()}, whole: curves{byF(), byF()}}
	for _, r := range s.regions {
		w.sweeps, w.parameters = append(w.sweeps, r.stock.NewSweep(s.grid)), append(w.parameters, r.newParameters())
	}
	return w
}

func (w *worker) batch(first, n int) batch {
	b := make(batch, len(w.regions)+1)
	for r := range w.regions {
		b[r] = draws{
			MSY: make([]peak, n), Max: make([]peak, n), S: make([]float64, n), Gamma: make([]float64, n),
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

// draw makes one draw of region r, stores it as the i-th of d, and leaves its curves in w.region.
func (w *worker) draw(d *draws, i, r, number int) {
	recruitment := w.regions[r].draw(&w.parameters[r], pipeline.Stream(w.seed, number*len(w.regions)+r))
	w.sweeps[r].Run(w.perRecruit.yield, w.perRecruit.biomass, &w.parameters[r])

	n := len(d.S)
	for f, biomass := range w.perRecruit.biomass {
		yield := w.perRecruit.yield[f]
		recruits := recruitment.Equilibrium(biomass)
		w.region.yield[f], w.region.biomass[f] = recruits*yield, recruits*biomass
		d.PerRecruit[f*n+i] = [2]float32{float32(yield), float32(biomass)}
	}
	d.S[i], d.Gamma[i] = recruitment.S, recruitment.Gamma
	d.MSY[i], d.Max[i] = w.region.peak(w.grid), w.perRecruit.peak(w.grid)
}
