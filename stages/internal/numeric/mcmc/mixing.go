package mcmc

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Mixing is how well the chains explored one quantity (Vehtari and others
// 2021). A constant has an R-hat of 1, and every draw is effective.
type Mixing struct {
	RHat    float64 // split and rank-normalised; the worse of location and spread
	BulkESS float64
	TailESS float64 // the lesser of those for the 5% and 95% quantiles
}

// worstRHat stands for infinity, when chains stand still at different values.
const worstRHat = 1000

// diagnoser holds scratch space. Each chain is split into two halves.
type diagnoser struct {
	draws, length int // of a chain, and of a half
	order         []ranked
	normal        []float64 // the normal score of each rank, in half steps for ties
	scores, means []float64
}

type ranked struct {
	value float64
	at    int
}

func newDiagnoser(chains, draws int) *diagnoser {
	total := 2 * chains * (draws / 2)
	d := &diagnoser{
		draws: draws, length: draws / 2, order: make([]ranked, total),
		normal: make([]float64, 2*total-1), scores: make([]float64, total), means: make([]float64, 2*chains),
	}
	for i := range d.normal {
		d.normal[i] = distuv.UnitNormal.Quantile((float64(i)/2 + 0.625) / (float64(total) + 0.25))
	}
	return d
}

func (d *diagnoser) mixing(x []float64) Mixing {
	total := len(d.order)
	for i := range d.order {
		half := i / d.length
		d.order[i] = ranked{x[half/2*d.draws+half%2*(d.draws-d.length)+i%d.length], i}
	}
	d.rankNormalise()
	var m Mixing
	m.RHat, m.BulkESS = d.measure()

	m.TailESS = math.Inf(1)
	for _, p := range [...]float64{0.05, 0.95} {
		quantile := d.order[int(p*float64(total-1))].value
		for _, r := range d.order {
			if d.scores[r.at] = 0; r.value <= quantile {
				d.scores[r.at] = 1
			}
		}
		_, ess := d.measure()
		m.TailESS = min(m.TailESS, ess)
	}

	median := (d.order[total/2-1].value + d.order[total/2].value) / 2
	for i := range d.order {
		d.order[i].value = math.Abs(d.order[i].value - median)
	}
	d.rankNormalise()
	spread, _ := d.measure()
	m.RHat = max(m.RHat, spread)
	return m
}

func (d *diagnoser) rankNormalise() {
	slices.SortFunc(d.order, func(a, b ranked) int { return cmp.Compare(a.value, b.value) })
	for from, to := 0, 0; from < len(d.order); from = to {
		for to = from + 1; to < len(d.order) && d.order[to].value == d.order[from].value; {
			to++
		}
		for _, r := range d.order[from:to] {
			d.scores[r.at] = d.normal[from+to-1]
		}
	}
}

// measure returns the R-hat and effective size of the scores, which it centres.
func (d *diagnoser) measure() (rHat, ess float64) {
	n, total := float64(d.length), float64(len(d.scores))
	if floats.Min(d.scores) == floats.Max(d.scores) {
		return 1, total
	}
	for h := range d.means {
		half := d.scores[h*d.length:][:d.length]
		d.means[h] = floats.Sum(half) / n
		floats.AddConst(-d.means[h], half)
	}
	autocovariance := func(lag int) (sum float64) {
		for half := range slices.Chunk(d.scores, d.length) {
			sum += floats.Dot(half[lag:], half[:d.length-lag])
		}
		return sum / total
	}
	within := autocovariance(0) * n / (n - 1)
	pooled := within*(n-1)/n + stat.Variance(d.means, nil)
	correlation := func(lag int) float64 {
		if lag == 0 {
			return 1
		}
		return 1 - (within-autocovariance(lag))/pooled
	}
	// Geyer's rule: add pairs of correlations while they are positive, never letting them rise.
	time, previous := -1.0, math.Inf(1)
	for lag := 0; lag+1 < d.length; lag += 2 {
		even := correlation(lag)
		pair := even + correlation(lag+1)
		if pair <= 0 {
			time += max(even, 0)
			break
		}
		previous = min(previous, pair)
		time += 2 * previous
	}
	return min(math.Sqrt(pooled/within), worstRHat), total / max(time, 1/math.Log10(total))
}
