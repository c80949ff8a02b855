package catchatage

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/projection"
)

// Outlook is what the kinds of advice take from a fit.
type Outlook struct {
	Model        pipeline.Model `arg:"model" model:"catch_at_age" doc:"The model of a catch_at_age stage."`
	AverageYears int            `arg:"average_years" default:"3" min:"1" max:"2000" doc:"How many of the last years are averaged for weights, maturity, M and the landed share."`
}

// future is a fit with the biology of the years to come.
type future struct {
	*evaluator
	published   published
	meanBiology biology // of the last average_years
}

func (o Outlook) open() (*future, error) {
	p, err := pipeline.OpenModel[published](modelKind, o.Model)
	if err != nil {
		return nil, pipeline.At("model", err)
	}
	m := p.Model
	if o.AverageYears > m.lastCatch()+1 {
		return nil, finding.OutOfRange.Invalidf("average_years", "The model has %d years up to its last catch.\nSet average_years to at most that.", m.lastCatch()+1)
	}
	f := &future{evaluator: m.at(p.X), published: p}
	if math.IsNaN(f.objective) {
		return nil, codes.NotConverged.Failf("The fit's N and F cannot be found again at its estimates.\nSee its warnings.")
	}
	f.meanBiology, err = m.average(o.AverageYears)
	return f, err
}

// average is the mean biology of the last n years. The weights of the catch are
// averaged over each age's last n years that have one, because a year without
// catch at an age often has a weight of 0.
func (m *model) average(n int) (biology, error) {
	var b biology
	for a := range m.ages() {
		mean := func(years []biology, of func(*biology) []float64) (sum float64) {
			for i := range years {
				sum += of(&years[i])[a] / float64(len(years))
			}
			return sum
		}
		years := m.Biology[m.years()-n:]
		b.M = append(b.M, mean(years, func(b *biology) []float64 { return b.M }))
		b.Weight = append(b.Weight, mean(years, func(b *biology) []float64 { return b.Weight }))
		b.Maturity = append(b.Maturity, mean(years, func(b *biology) []float64 { return b.Maturity }))
		b.FBefore = append(b.FBefore, mean(years, func(b *biology) []float64 { return b.FBefore }))
		b.MBefore = append(b.MBefore, mean(years, func(b *biology) []float64 { return b.MBefore }))

		years = slices.DeleteFunc(slices.Clone(m.Biology[:m.lastCatch()+1]), func(b biology) bool {
			return b.Caught[a] <= 0 || b.Landed[a] == unknown || b.Discarded[a] == unknown
		})
		years = years[max(len(years)-n, 0):]
		if len(years) == 0 && m.FState[a] != none {
			return b, finding.MissingRow.Invalidf("model", "Advice needs the weight of the catch, and no year has one above zero for age %d.\nGive the fit catch_weight (cw.dat).", m.FirstAge+a)
		}
		b.Caught = append(b.Caught, mean(years, func(b *biology) []float64 { return b.Caught }))
		b.Landed = append(b.Landed, mean(years, func(b *biology) []float64 { return b.Landed }))
		b.Discarded = append(b.Discarded, mean(years, func(b *biology) []float64 { return b.Discarded }))
	}
	return b, nil
}

// recruits returns the estimates of the given years, in the catch's unit.
func (f *future) recruits(years projection.Pool) (numbers []float64) {
	for _, y := range years {
		numbers = append(numbers, math.Exp(f.solver.Value(f.stocks[y].logN[0])))
	}
	return numbers
}

// fbar is the mean of F over the reference ages.
func (m *model) fbar(f []float64) float64 { return stat.Mean(f[m.Fbar[0]:m.Fbar[1]+1], nil) }

// yield is a year's catch, its two parts, and its SSB, all in N × kg.
type yield struct{ caught, landed, discarded, spawners float64 }

// fish applies Baranov's equation to numbers at age, with F = scale × pattern.
func (b *biology) fish(n, pattern []float64, scale float64) (y yield) {
	for a := range n {
		f := scale * pattern[a]
		y.spawners += n[a] * math.Exp(-b.FBefore[a]*f-b.MBefore[a]*b.M[a]) * b.Weight[a] * b.Maturity[a]
		if f > 0 {
			z := f + b.M[a]
			caught := n[a] * f / z * -math.Expm1(-z)
			y.caught += caught * b.Caught[a]
			y.landed += caught * b.Landed[a]
			y.discarded += caught * b.Discarded[a]
		}
	}
	return y
}

// maxFbar is the greatest Fbar that advice considers, per year.
const maxFbar = 5.0
