package casa

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// The blocks here carry most of a fit's arithmetic, so their adjoints are written by hand.

// alive is the numbers left at a date, at total mortality z.
//
//	N e^(−Z date)
func alive(numbers, z autodiff.Vec, date float64) autodiff.Vec {
	t := numbers.Tape()
	left, survival := t.Zeros(z.Len()), t.Zeros(z.Len())
	l, s, n := left.Values(), survival.Values(), numbers.Values()
	for i, rate := range z.Values() {
		s[i] = math.Exp(-rate * date)
		l[i] = n[i] * s[i]
	}
	t.Record(func(v []autodiff.Vec) {
		l, s, date := v[0].Values(), v[1].Values(), v[4].Value()
		byNumbers, byZ := v[2].Adjoints(), v[3].Adjoints()
		for i, a := range v[0].Adjoints() {
			byNumbers[i] += a * s[i]
			byZ[i] -= a * date * l[i]
		}
	}, left, survival, numbers, z, t.Scalar(date))
	return left
}

// Below slight, which a pulse reaches at sizes that it does not catch, (1 − e^−Z)/Z is taken from its series.
const slight = 1e-3

// die follows a season's mortality z, and gives the survivors and the mean numbers over the season.
//
//	N e^−Z        N (1 − e^−Z)/Z
func die(numbers, z autodiff.Vec) (survivors, mean autodiff.Vec) {
	t := numbers.Tape()
	survivors, mean, survival := t.Zeros(z.Len()), t.Zeros(z.Len()), t.Zeros(z.Len())
	left, average, s, n := survivors.Values(), mean.Values(), survival.Values(), numbers.Values()
	for i, rate := range z.Values() {
		s[i] = math.Exp(-rate)
		left[i], average[i] = n[i]*s[i], n[i]*(1-s[i])/rate
		if rate < slight {
			average[i] = n[i] * meanAliveSlight(rate)
		}
	}
	t.Record(func(v []autodiff.Vec) {
		left, average, s, z := v[0].Values(), v[1].Values(), v[2].Values(), v[4].Values()
		ofMean, byNumbers, byZ := v[1].Adjoints(), v[3].Adjoints(), v[4].Adjoints()
		for i, ofLeft := range v[0].Adjoints() {
			if z[i] < slight {
				byNumbers[i] += ofLeft*s[i] + ofMean[i]*meanAliveSlight(z[i])
				byZ[i] += ofMean[i]*v[3].Values()[i]*(z[i]*(1.0/3-z[i]/8)-0.5) - ofLeft*left[i]
				continue
			}
			perZ := ofMean[i] / z[i]
			byNumbers[i] += ofLeft*s[i] + perZ*(1-s[i])
			byZ[i] += perZ*(left[i]-average[i]) - ofLeft*left[i]
		}
	}, survivors, mean, survival, numbers, z)
	return survivors, mean
}

func meanAliveSlight(z float64) float64 { return 1 - z*(0.5-z*(1.0/6-z/24)) }

// plus is base + times × more, for a scalar times.
func plus(base, times, more autodiff.Vec) autodiff.Vec {
	sum := base.Tape().Zeros(base.Len())
	floats.AddScaledTo(sum.Values(), base.Values(), times.Value(), more.Values())
	base.Tape().Record(func(v []autodiff.Vec) {
		sum, base, times, more := v[0].Adjoints(), &v[1], &v[2], &v[3]
		floats.Add(base.Adjoints(), sum)
		floats.AddScaled(more.Adjoints(), times.Value(), sum)
		times.Adjoints()[0] += floats.Dot(sum, more.Values())
	}, sum, base, times, more)
	return sum
}

// spread moves numbers between bins by a square matrix, stored as shares[from×n + to].
func spread(shares, numbers autodiff.Vec) autodiff.Vec {
	n := numbers.Len()
	moved := numbers.Tape().Zeros(n)
	for from, number := range numbers.Values() {
		floats.AddScaled(moved.Values(), number, shares.Values()[from*n:][:n])
	}
	numbers.Tape().Record(func(v []autodiff.Vec) {
		moved, shares, numbers, n := v[0], v[1], v[2], v[0].Len()
		for from, number := range numbers.Values() {
			numbers.Adjoints()[from] += floats.Dot(moved.Adjoints(), shares.Values()[from*n:][:n])
			floats.AddScaled(shares.Adjoints()[from*n:][:n], number, moved.Adjoints())
		}
	}, moved, shares, numbers)
	return moved
}

// equilibrium solves N = G (N ∘ survival) + recruits, for growth shares laid out
// as in [spread]. Nothing shrinks, so each bin follows from those below it, and
// the adjoint from those above.
func equilibrium(shares, survival, recruits autodiff.Vec) autodiff.Vec {
	numbers, n := shares.Tape().Vector(recruits.Values()), recruits.Len()
	for from, s := range survival.Values() {
		row, later := shares.Values()[from*n+from:(from+1)*n], numbers.Values()[from:]
		later[0] /= 1 - row[0]*s
		floats.AddScaled(later[1:], s*later[0], row[1:])
	}
	shares.Tape().Record(func(v []autodiff.Vec) {
		numbers, shares, survival, recruits, n := v[0], v[1], v[2], v[3], v[0].Len()
		for from := n - 1; from >= 0; from-- {
			s, number := survival.Values()[from], numbers.Values()[from]
			row, worth := shares.Values()[from*n+from:(from+1)*n], numbers.Adjoints()[from:]
			worth[0] = (worth[0] + s*floats.Dot(row[1:], worth[1:])) / (1 - row[0]*s)
			recruits.Adjoints()[from] += worth[0]
			survival.Adjoints()[from] += number * floats.Dot(row, worth)
			floats.AddScaled(shares.Adjoints()[from*n+from:(from+1)*n], s*number, worth)
		}
	}, numbers, shares, survival, recruits)
	return numbers
}

// leastShare is added to each predicted share, so that one stray scallop in a
// bin that the model cannot fill does not make the likelihood infinite.
const leastShare = 1e-8

// multinomial is the negative log-likelihood of observed shares p, given
// expected numbers with shares θ, less its value for a perfect fit.
//
//	−n Σ p ln(θ/p)
func multinomial(expected autodiff.Vec, observed []float64, sampleSize float64) autodiff.Vec {
	t, numbers := expected.Tape(), expected.Values()
	slopes := t.Zeros(len(numbers))
	slope, perTotal := slopes.Values(), 1/floats.Sum(numbers)
	sum, throughTotal := 0.0, 0.0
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
	t.Record(func(v []autodiff.Vec) { floats.AddScaled(v[1].Adjoints(), v[0].Adjoints()[0], v[2].Values()) }, nll, expected, slopes)
	return nll
}
