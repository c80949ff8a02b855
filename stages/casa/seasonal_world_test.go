package casa

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/stock"
)

// seasonal is a world with several fleets and a moult. It walks through each
// year in twentieths, and knows nothing of the model's seasons.
type seasonal struct {
	*world
	fleets    []*trueFleet
	moultDate float64 // negative for growth through the year
	moults    func(height float64) float64
	burnIn    string // "fished" or "unfished": start from 200 such years

	counts [][][]float64 // by year and twentieth, before any pulse
}

type trueFleet struct {
	f                 []float64
	span              func(y int) (from, to float64)
	selectivity, kept func(height float64) float64
	discardMortality  float64

	exposed [][]float64 // by year: the catch per unit F and selectivity
}

const partsOfYear = 20

func partAt(date float64) int { return int(math.Round(date * partsOfYear)) }

func during(from, to float64) func(int) (float64, float64) {
	return func(int) (float64, float64) { return from, to }
}

func curve(l50, slope float64) func(float64) float64 {
	return func(height float64) float64 { return rising(l50, slope, height) / rising(l50, slope, 135) }
}

func always(float64) float64 { return 1 }

func newSeasonal() *seasonal {
	w := &seasonal{world: newWorld(), moultDate: -1, moults: always}
	w.fleets = []*trueFleet{{f: w.f, span: during(0, 1), selectivity: curve(90, 0.15), kept: always}}
	return w
}

func (w *seasonal) addFleet(span func(int) (float64, float64), selectivity func(float64) float64) *trueFleet {
	f := &trueFleet{span: span, selectivity: selectivity, kept: always}
	for y := range worldYears {
		f.f = append(f.f, 0.15+0.1*math.Sin(float64(y)))
	}
	w.fleets = append(w.fleets, f)
	return f
}

// die applies M for a time, and each fleet for its share of the year's F.
func (w *seasonal) die(y int, numbers []float64, years, effort float64, share func(from, to float64) float64) {
	for i, height := range w.heights {
		z := w.m(y, height, w.counts[y][0]) * years
		for _, f := range w.fleets {
			z += effort * f.f[y] * share(f.span(y)) * f.selectivity(height) * (1 - (1-f.kept(height))*(1-f.discardMortality))
		}
		mean := numbers[i]
		if z > 0 {
			mean *= -math.Expm1(-z) / z
		}
		for _, f := range w.fleets {
			f.exposed[y][i] += share(f.span(y)) * mean
		}
		numbers[i] *= math.Exp(-z)
	}
}

// passYear takes the numbers through a year, with every fleet's F multiplied by effort.
func (w *seasonal) passYear(y int, numbers []float64, effort float64) []float64 {
	w.counts[y] = nil
	for _, f := range w.fleets {
		f.exposed[y] = make([]float64, len(numbers))
	}

	for s := range partsOfYear + 1 {
		w.counts[y] = append(w.counts[y], slices.Clone(numbers))
		w.die(y, numbers, 0, effort, func(from, to float64) float64 { return ifElse(from == to && partAt(from) == s, 1.0, 0) })
		if partAt(w.moultDate) == s {
			moulting := w.byBin(func(i int, height float64) float64 { return numbers[i] * w.moults(height) })
			floats.Sub(numbers, moulting)
			floats.Add(numbers, w.grown(y, 1, moulting))
		}
		if s < partsOfYear {
			w.die(y, numbers, 1.0/partsOfYear, effort, func(from, to float64) float64 {
				return ifElse(partAt(from) <= s && s < partAt(to), 1/(partsOfYear*(to-from)), 0)
			})
		}
	}
	return w.grownUnlessMoulting(y, 1, numbers)
}

// grownUnlessMoulting grows numbers to a date, unless they only grow at the moult.
func (w *seasonal) grownUnlessMoulting(y int, date float64, numbers []float64) []float64 {
	if w.moultDate >= 0 {
		return numbers
	}
	return w.grown(y, date, numbers)
}

func (w *seasonal) at(y int, date float64) []float64 {
	return w.grownUnlessMoulting(y, date, w.counts[y][partAt(date)])
}

// caught is a part of a fleet's catch per unit F.
func (w *seasonal) caught(k int, part string) func(y int) []float64 {
	f := w.fleets[k]
	return func(y int) []float64 {
		from, to := f.span(y)
		return w.grownUnlessMoulting(y, (from+to)/2, w.byBin(func(i int, height float64) float64 {
			return f.exposed[y][i] * f.selectivity(height) * map[string]float64{retained: f.kept(height), discarded: 1 - f.kept(height), totalCatch: 1}[part]
		}))
	}
}

// catch observes a part of a fleet's catch without error, in numbers for its first years.
func (w *seasonal) catch(k int, part string, yearsInNumbers int) Catch {
	c := schema.Defaults[Catch]()
	c.Part = part
	c.CV = new(0.05)
	c.Sizes = w.sizes(w.caught(k, part))
	c.SampleSize = new(200.0)
	for y, f := range w.fleets[k].f {
		row := CatchAmount{Year: firstYear + y, LikelihoodWeight: 1, Weight: new(f * w.weigh(y, w.caught(k, part)(y), w.weight, 0))}
		if y < yearsInNumbers {
			row.Weight, row.Number = nil, new(f*floats.Sum(w.caught(k, part)(y)))
		}
		c.Amounts = append(c.Amounts, row)
	}
	return c
}

// fleet gives a fleet's timing and retained catch, and starts its selectivity off the truth.
func (w *seasonal) fleet(k int, name string) Fleet {
	f := schema.Defaults[Fleet]()
	from, to := w.fleets[k].span(0)
	f.Name = name
	f.Date = (from + to) / 2
	f.Pulse = from == to
	f.Catches = []Catch{w.catch(k, retained, 0)}
	if from != to && to-from < 1 {
		f.Season = []float64{from, to}
	}
	f.Selectivity = []SelectivityPeriod{{firstYear, logistic(80, 0.1)}}
	f.Selectivity[0].Estimate = Phases{"l50": 1, "slope": 1}
	return f
}

// args simulates the world, and gives the survey and the first fleet as data without error.
func (w *seasonal) args(tb testing.TB) Args {
	a := w.world.args(tb) // which also settles the bins and the recruits' sizes
	entering := w.byBin(func(i int, _ float64) float64 { return (w.numbers[1][i] - w.world.at(0, 1)[i]) / w.recruits[1] })
	numbers := slices.Clone(w.numbers[0])
	w.counts = make([][][]float64, worldYears)
	for _, f := range w.fleets {
		f.exposed = make([][]float64, worldYears)
	}
	for year := 0; w.burnIn != "" && year < 200; year++ {
		a.InitialSizes = nil
		numbers = w.passYear(0, numbers, ifElse(w.burnIn == "fished", 1.0, 0))
		floats.AddScaled(numbers, floats.Sum(w.recruits)/(worldYears-1), entering)
	}
	for y := range worldYears {
		floats.AddScaled(numbers, w.recruits[y], entering)
		numbers = w.passYear(y, numbers, 1)
	}
	if w.moultDate >= 0 {
		a.Moult = &Moult{Date: w.moultDate}
	}
	a.Fishery = w.fleet(0, "").Fishery
	a.Surveys = []Survey{w.survey("dredge", func(y int) []float64 { return w.at(y, 0.5) })}
	return a
}

// catchRate observes a fleet's catch per unit F, with a catchability of 0.8.
func (w *seasonal) catchRate(k int, name, part string) Survey {
	s := newSurvey("rate")
	s.Fleet, s.Catch = name, part
	for y := range worldYears {
		numbers := w.caught(k, part)(y)
		s.Index = append(s.Index, SurveyRow{LikelihoodWeight: 1, Index: stock.Index{
			Year: firstYear + y, Abundance: new(0.8 * floats.Sum(numbers)), AbundanceCV: new(0.1),
			Biomass: new(0.8 * w.weigh(y, numbers, w.weight, 0)), BiomassCV: new(0.1),
		}})
	}
	return s
}
