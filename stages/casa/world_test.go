package casa

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/growth"
	"github.com/pecten-engine/pecten/stages/stock"
)

// world is a known stock. It is simulated in plain loops from the formulas of
// appendix B9, and shares no code with the model but the growth matrix.
type world struct {
	bins        stock.Bins
	curve       func(y int) growth.Curve
	f, recruits []float64
	alpha, beta float64

	m           func(y int, height float64, numbers []float64) float64
	selectivity func(y int, height float64) float64
	incidental  func(height, selectivity float64) float64
	weight      func(y int, height float64) float64
	catchWeight func(y int, height float64) float64
	catchDate   float64

	// Filled in by simulate, by year and bin.
	heights             []float64
	numbers, natural, z [][]float64
	selected            [][]float64
	matrices            map[[3]float64][][]float64
}

const firstYear, worldYears = 2001, 14

var (
	trueCurve  = growth.Curve{Linf: 135, K: 0.5, LinfSD: 12, KSD: 0.1}
	trueWeight = stock.Weight{Intercept: -9.33, Slope: 2.66}
)

func rising(l50, slope, height float64) float64 { return 1 / (1 + math.Exp(slope*l50-slope*height)) }

func newWorld() *world {
	weight := func(_ int, height float64) float64 { return trueWeight.At(height) }
	return &world{
		bins: binsTo(130, 10), curve: func(int) growth.Curve { return trueCurve }, alpha: 3, beta: 2,
		f:           []float64{0.3, 0.5, 0.8, 1, 0.7, 0.4, 0.2, 0.1, 0.15, 0.3, 0.5, 0.6, 0.4, 0.3},
		recruits:    []float64{0, 600, 1500, 400, 900, 2500, 700, 500, 1200, 3000, 800, 600, 1800, 1000},
		m:           func(int, float64, []float64) float64 { return 0.2 },
		selectivity: func(_ int, height float64) float64 { return rising(90, 0.15, height) },
		incidental:  func(float64, float64) float64 { return 0 },
		weight:      weight, catchWeight: weight, catchDate: 0.5,
	}
}

func (w *world) byBin(of func(bin int, height float64) float64) []float64 {
	values := make([]float64, len(w.heights))
	for i, height := range w.heights {
		values[i] = of(i, height)
	}
	return values
}

func (w *world) grown(y int, years float64, numbers []float64) []float64 {
	curve := w.curve(y)
	key := [3]float64{curve.Linf, curve.K, years}
	if w.matrices[key] == nil {
		w.matrices[key] = growth.Model{Bins: w.bins, Curve: &curve}.Matrix(years)
	}
	after := make([]float64, len(numbers))
	for from, row := range w.matrices[key] {
		floats.AddScaled(after, numbers[from], row)
	}
	return after
}

func (w *world) simulate() {
	w.matrices = map[[3]float64][][]float64{}
	for i := range w.bins.Len() {
		w.heights = append(w.heights, w.bins.Middle(i))
	}
	entering := w.byBin(func(i int, _ float64) float64 {
		return distuv.Beta{Alpha: w.alpha, Beta: w.beta}.Prob((float64(i) + 0.5) / 4)
	})
	floats.Scale(1/floats.Sum(entering), entering)
	numbers := w.byBin(func(_ int, height float64) float64 { return 500 * math.Exp(-0.015*height) })
	for y := range worldYears {
		selected := w.byBin(func(_ int, height float64) float64 { return w.selectivity(y, height) })
		floats.Scale(1/floats.Max(selected), selected)
		natural := w.byBin(func(_ int, height float64) float64 { return w.m(y, height, numbers) })
		z := w.byBin(func(i int, height float64) float64 {
			return natural[i] + w.f[y]*(selected[i]+w.incidental(height, selected[i]))
		})
		w.numbers = append(w.numbers, numbers)
		w.natural = append(w.natural, natural)
		w.z = append(w.z, z)
		w.selected = append(w.selected, selected)
		numbers = w.at(y, 1)
		if y+1 < worldYears {
			floats.AddScaled(numbers, w.recruits[y+1], entering)
		}
	}
}

// at is the stock at a date.
func (w *world) at(y int, date float64) []float64 {
	return w.grown(y, date, w.byBin(func(i int, _ float64) float64 { return w.numbers[y][i] * math.Exp(-w.z[y][i]*date) }))
}

// fishable is the catch per unit F, at the size at which it is landed.
func (w *world) fishable(y int) []float64 {
	return w.grown(y, w.catchDate, w.byBin(func(i int, _ float64) float64 {
		return w.selected[y][i] * w.numbers[y][i] * (1 - math.Exp(-w.z[y][i])) / w.z[y][i]
	}))
}

// weigh is the sum of numbers times weights, over the heights from least up.
func (w *world) weigh(y int, numbers []float64, weight func(int, float64) float64, least float64) float64 {
	return floats.Sum(w.byBin(func(i int, height float64) float64 {
		if height < least {
			return 0
		}
		return numbers[i] * weight(y, height)
	}))
}

func one(int, float64) float64 { return 1 }

func (w *world) biomass(y int) float64 { return w.weigh(y, w.at(y, 0.5), w.weight, 40) }

func (w *world) sizes(of func(y int) []float64) []stock.Size {
	var rows []stock.Size
	for y := range worldYears {
		for i, number := range of(y) {
			rows = append(rows, stock.Size{Year: firstYear + y, Bin: w.bins.Bin(i), Number: number})
		}
	}
	return rows
}

// survey observes the given numbers without error, with a catchability of 0.8.
func (w *world) survey(name string, seen func(y int) []float64) Survey {
	s := newSurvey(name)
	s.Sizes, s.SampleSize = w.sizes(seen), new(200.0)
	for y := range worldYears {
		s.Index = append(s.Index, SurveyRow{LikelihoodWeight: 1, Index: stock.Index{
			Year: firstYear + y, Abundance: new(0.8 * w.weigh(y, seen(y), one, 40)), AbundanceCV: new(0.15),
			Biomass: new(0.8 * w.weigh(y, seen(y), w.weight, 40)), BiomassCV: new(0.15),
		}})
	}
	return s
}

// args simulates the world, and gives it as data without error to a model that
// knows the basic world's M, growth and selectivity.
func (w *world) args(tb testing.TB) Args {
	w.simulate()
	a := schema.Defaults[Args]()
	a.FirstYear, a.LastYear, a.Bins, a.Weight, a.NaturalMortality = firstYear, firstYear+worldYears-1, w.bins, trueWeight, 0.2
	a.Growth = []GrowthPeriod{growthFrom(tb, firstYear, w.bins, trueCurve)}
	a.Recruitment.Bins, a.Recruitment.Alpha = 4, 3
	for i, number := range w.numbers[0] {
		a.InitialSizes = append(a.InitialSizes, InitialSize{Bin: w.bins.Bin(i), Number: number})
	}
	for y, f := range w.f {
		a.Fishery.Landings = append(a.Fishery.Landings, Landing{Year: firstYear + y, Landings: f * w.weigh(y, w.fishable(y), w.catchWeight, 0), LikelihoodWeight: 1})
	}
	a.Fishery.Selectivity = []SelectivityPeriod{{firstYear, logistic(90, 0.15)}}
	a.Surveys = []Survey{w.survey("dredge", func(y int) []float64 { return w.at(y, 0.5) })}
	return a
}

func (w *world) addFisherySizes(a *Args) {
	a.Fishery.Sizes, a.Fishery.SampleSize = w.sizes(w.fishable), new(200.0)
}

func estimateOf(t *testing.T, r Result, name string) Parameter {
	t.Helper()
	i := slices.IndexFunc(r.Parameters, func(p Parameter) bool { return p.Name == name })
	if i < 0 {
		t.Fatalf("no parameter %s", name)
	}
	return r.Parameters[i]
}

func component(t *testing.T, r Result, name string) Component {
	t.Helper()
	i := slices.IndexFunc(r.Likelihood, func(c Component) bool { return c.Name == name })
	if i < 0 {
		t.Fatalf("no component %s in %v", name, r.Likelihood)
	}
	return r.Likelihood[i]
}
