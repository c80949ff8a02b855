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

// diagnoser measures mixing, in scratch space that it reuses. Each chain is split into two halves.
type diagnoser struct {
	draws, length int // of a chain, and of a half
	order         []ranked
	normal        []float64 // the normal score of each rank, in half steps for ties
	scores        []float64 // the draws as they are being tested, half after half
	means         []float64 // of each half
}

// ranked is a draw with its position in scores.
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
		// This is Φ⁻¹((rank − 3/8)/(total + 1/4)), with rank = 1 + i/2.
		d.normal[i] = distuv.UnitNormal.Quantile((float64(i)/2 + 0.625) / (float64(total) + 0.25))
	}
	return d
}

// mixing measures the draws of one quantity, which are given chain after chain.
func (d *diagnoser) mixing(x []float64) Mixing {
	d.split(x)
	d.rankNormalise()
	locationRHat, bulkESS := d.measure()
	tailESS := min(d.quantileESS(0.05), d.quantileESS(0.95))

	d.fold()
	d.rankNormalise()
	spreadRHat, _ := d.measure()
	return Mixing{RHat: max(locationRHat, spreadRHat), BulkESS: bulkESS, TailESS: tailESS}
}

// split takes the first and last halves of each chain. An odd chain's middle draw is in neither.
func (d *diagnoser) split(x []float64) {
	for i := range d.order {
		half, within := i/d.length, i%d.length
		chainStart := half / 2 * d.draws
		halfStart := half % 2 * (d.draws - d.length)
		d.order[i] = ranked{x[chainStart+halfStart+within], i}
	}
}

// quantileESS is the effective size of the indicator that a draw is at most the p-quantile. The draws must be sorted.
func (d *diagnoser) quantileESS(p float64) float64 {
	quantile := d.order[int(p*float64(len(d.order)-1))].value
	clear(d.scores)
	for _, r := range d.order {
		if r.value <= quantile {
			d.scores[r.at] = 1
		}
	}
	_, ess := d.measure()
	return ess
}

// fold replaces the sorted draws by their distances from the median.
func (d *diagnoser) fold() {
	middle := len(d.order) / 2
	median := (d.order[middle-1].value + d.order[middle].value) / 2
	for i := range d.order {
		d.order[i].value = math.Abs(d.order[i].value - median)
	}
}

// rankNormalise sorts the draws, and gives each the normal score of its rank. Ties share their mean rank.
func (d *diagnoser) rankNormalise() {
	slices.SortFunc(d.order, func(a, b ranked) int { return cmp.Compare(a.value, b.value) })
	for from := 0; from < len(d.order); {
		to := from + 1
		for to < len(d.order) && d.order[to].value == d.order[from].value {
			to++
		}
		for _, r := range d.order[from:to] {
			d.scores[r.at] = d.normal[from+to-1]
		}
		from = to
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
	rHat = min(math.Sqrt(pooled/within), worstRHat)
	time := autocorrelationTime(correlation, d.length)
	return rHat, total / max(time, 1/math.Log10(total))
}

// autocorrelationTime is 1 + 2 Σ ρ(lag), by Geyer's rule: it adds pairs of
// correlations while they are positive, and never lets a pair exceed the one before.
func autocorrelationTime(correlation func(lag int) float64, length int) float64 {
	time := -1.0 // since ρ(0) = 1 is counted twice
	previous := math.Inf(1)
	for lag := 0; lag+1 < length; lag += 2 {
		even := correlation(lag)
		pair := even + correlation(lag+1)
		if pair <= 0 {
			return time + max(even, 0)
		}
		previous = min(previous, pair)
		time += 2 * previous
	}
	return time
}
