package casa

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
)

// These functions do most of a fit's arithmetic, so their adjoints are written by
// hand. Each passes Record a function that takes the adjoints of its results back
// to its inputs. That function receives the vectors listed after it, in order. It
// captures no variable, so recording it allocates nothing.

// alive is what is left of the numbers N at a date in a season. z is the total
// mortality of the whole season, and the date is the fraction of it that has passed.
//
//	N e^(−Z date)
func alive(numbers, z autodiff.Vec, date float64) autodiff.Vec {
	t := numbers.Tape()
	left, survival := t.Zeros(z.Len()), t.Zeros(z.Len())
	vector.SurvivorsAt(left.Values(), survival.Values(), numbers.Values(), z.Values(), date)
	t.Record(func(v []autodiff.Vec) {
		left, survival, numbers, z, date := v[0], v[1], v[2], v[3], v[4]
		vector.SurvivorsAtBack(numbers.Adjoints(), z.Adjoints(), left.Adjoints(), left.Values(), survival.Values(), date.Value())
	}, left, survival, numbers, z, t.Scalar(date))
	return left
}

// die follows a season's mortality z, and gives the survivors and the mean numbers over the season.
//
//	N e^−Z        N (1 − e^−Z)/Z
func die(numbers, z autodiff.Vec) (survivors, mean autodiff.Vec) {
	t := numbers.Tape()
	survivors = t.Zeros(z.Len())
	mean = t.Zeros(z.Len())
	survival := t.Zeros(z.Len())
	vector.ApplyMortality(survivors.Values(), mean.Values(), survival.Values(), numbers.Values(), z.Values())
	t.Record(func(v []autodiff.Vec) {
		left, mean, survival, numbers, z := v[0], v[1], v[2], v[3], v[4]
		vector.ApplyMortalityBack(numbers.Adjoints(), z.Adjoints(), left.Adjoints(), mean.Adjoints(), left.Values(), mean.Values(), survival.Values(), numbers.Values(), z.Values())
	}, survivors, mean, survival, numbers, z)
	return survivors, mean
}

// plus is base + times × more, for a scalar times.
func plus(base, times, more autodiff.Vec) autodiff.Vec {
	sum := base.Tape().Zeros(base.Len())
	vector.AddScaled(sum.Values(), base.Values(), more.Values(), times.Value())
	base.Tape().Record(func(v []autodiff.Vec) {
		sum := v[0].Adjoints()
		base, times, more := v[1], v[2], v[3]
		vector.AddScaled(base.Adjoints(), base.Adjoints(), sum, 1)
		vector.AddScaled(more.Adjoints(), more.Adjoints(), sum, times.Value())
		times.Adjoints()[0] += floats.Dot(sum, more.Values())
	}, sum, base, times, more)
	return sum
}

// redistribute moves numbers between bins by a square matrix, stored as shares[from×n + to].
func redistribute(shares, numbers autodiff.Vec) autodiff.Vec {
	n := numbers.Len()
	moved := numbers.Tape().Zeros(n)
	for from, number := range numbers.Values() {
		floats.AddScaled(moved.Values(), number, shares.Values()[from*n:][:n])
	}
	numbers.Tape().Record(func(v []autodiff.Vec) {
		moved, shares, numbers := v[0], v[1], v[2]
		n := moved.Len()
		for from, number := range numbers.Values() {
			numbers.Adjoints()[from] += floats.Dot(moved.Adjoints(), shares.Values()[from*n:][:n])
			floats.AddScaled(shares.Adjoints()[from*n:][:n], number, moved.Adjoints())
		}
	}, moved, shares, numbers)
	return moved
}

// equilibrium solves N = G (N ∘ survival) + recruits for the numbers N by bin, where ∘
// multiplies bin by bin. The growth matrix G is shares, laid out as in [redistribute].
// Nothing shrinks, so each bin follows from those below it, and the adjoint from those above.
func equilibrium(shares, survival, recruits autodiff.Vec) autodiff.Vec {
	n := recruits.Len()
	numbers := shares.Tape().Vector(recruits.Values())
	for from, s := range survival.Values() {
		// Both slices run from this bin up, so index 0 is the bin itself.
		row := shares.Values()[from*n+from : (from+1)*n]
		upward := numbers.Values()[from:]
		upward[0] /= 1 - row[0]*s
		floats.AddScaled(upward[1:], s*upward[0], row[1:])
	}
	shares.Tape().Record(func(v []autodiff.Vec) {
		numbers, shares, survival, recruits := v[0], v[1], v[2], v[3]
		n := numbers.Len()
		for from := n - 1; from >= 0; from-- {
			s, number := survival.Values()[from], numbers.Values()[from]
			row := shares.Values()[from*n+from : (from+1)*n]
			adjoints := numbers.Adjoints()[from:]
			adjoints[0] = (adjoints[0] + s*floats.Dot(row[1:], adjoints[1:])) / (1 - row[0]*s)
			recruits.Adjoints()[from] += adjoints[0]
			survival.Adjoints()[from] += number * floats.Dot(row, adjoints)
			floats.AddScaled(shares.Adjoints()[from*n+from:(from+1)*n], s*number, adjoints)
		}
	}, numbers, shares, survival, recruits)
	return numbers
}

// leastShare is added to each predicted share, so that one stray scallop in a
// bin that the model cannot fill does not make the likelihood infinite.
const leastShare = 1e-8

// multinomial is the negative log-likelihood of observed shares p, given
// expected numbers with shares θ and a sample size n, less its value for a perfect fit.
//
//	−n Σ p ln(θ/p)
func multinomial(expected autodiff.Vec, observed []float64, sampleSize float64) autodiff.Vec {
	t, numbers := expected.Tape(), expected.Values()
	slopes := t.Zeros(len(numbers)) // the derivatives by the expected numbers
	slope := slopes.Values()
	perTotal := 1 / floats.Sum(numbers)
	sum := 0.0
	throughTotal := 0.0 // the part of every derivative that comes from dividing by the total
	for i, p := range observed {
		if p > 0 {
			share := numbers[i] * perTotal
			ratio := p / (share + leastShare)
			sum += p * math.Log(ratio)
			slope[i] = -ratio
			throughTotal += ratio * share
		}
	}
	for i := range slope {
		slope[i] = (slope[i] + throughTotal) * sampleSize * perTotal
	}
	nll := t.Scalar(sampleSize * sum)
	t.Record(func(v []autodiff.Vec) {
		nll, expected, slopes := v[0], v[1], v[2]
		floats.AddScaled(expected.Adjoints(), nll.Adjoints()[0], slopes.Values())
	}, nll, expected, slopes)
	return nll
}
