package casa

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/stock"
)

// sizeSeries is the size compositions of one survey, or of the fishery.
type sizeSeries struct {
	name     string
	weight   float64 // of its likelihood
	reweight string  // the method: none, implied or francis
	samples  []sample
}

// sample is one year's size composition.
type sample struct {
	y           int
	composition int                             // in data.Compositions
	edges       []float64                       // of the fitted bins; the last of a plus group is infinite
	heights     []float64                       // that represent those bins
	prorate     func(autodiff.Vec) autodiff.Vec // takes numbers from the model's bins to those
	sampleSize  float64
	weight      float64
}

// layOutSizes adds a series to m.sized, unless it has no sample in the model's years.
func (m *model) layOutSizes(path, name string, a *Compositions) []sample {
	if a.Sizes == nil {
		if a.hasSettings() {
			m.invalid(finding.ConflictingArguments, path, "The block has settings for sizes, but no sizes.\nGive sizes, or remove sample_size, samples, sizes_from, sizes_to, pool_below, pool_above, sizes_weight and reweight.")
		}
		return nil
	}
	if len(a.Sizes) == 0 {
		m.invalid(finding.NoRows, path+".sizes", "The table of sizes has no rows.\nIf a filter made it, check that the filter matches.")
	}
	rows := m.sizesByYear(a.Sizes)
	settings := byYear(m, path+".samples", a.Samples, func(r *Sample) (int, pipeline.Place) { return r.Year, r.Place })

	series := sizeSeries{name: name, weight: a.SizesWeight, reweight: a.Reweight}
	var empty, trimmed []int // the years in which all, or some, of the animals are outside the fitted bins
	for y := range rows {
		year := m.args.FirstYear + y
		if rows[y] == nil {
			if settings[y] != nil && settings[y].Year == year {
				m.invalid(finding.MissingRow, path+".samples", "%v is for %d, which is not in sizes.\nAdd the sizes of that year, or remove the row.", settings[y].Place, year)
			}
			continue
		}
		s, observed, total, err := m.layOutSample(year, rows[y], a.settings(settings[y]))
		if err != nil {
			m.problems = append(m.problems, pipeline.At(path+".sizes", err))
			return nil
		}
		fitted := floats.Sum(observed)
		if fitted == 0 {
			empty = append(empty, year)
			continue
		}
		if fitted < total*(1-1e-9) {
			trimmed = append(trimmed, year)
		}
		floats.Scale(1/fitted, observed)
		s.y = y
		s.composition = len(m.data.Compositions)
		series.samples = append(series.samples, s)
		m.data.Compositions = append(m.data.Compositions, fit.Composition{
			Name: name, Year: year, Lower: s.edges[:len(observed)], Observed: observed, Withheld: s.weight == 0,
		})
	}
	if empty != nil {
		m.note("Left out %s.sizes in %s, when the fitted bins are empty.", path, words.Years(empty))
	}
	if trimmed != nil {
		m.note("Left out the heights of %s.sizes beyond sizes_from and sizes_to, in %s.", path, words.Years(trimmed))
	}
	if series.samples != nil {
		m.checkReweighting(path, &series)
		m.sized = append(m.sized, series)
	}
	return series.samples
}

// hasSettings reports whether any argument about the sizes differs from its default.
func (a *Compositions) hasSettings() bool {
	hasRange := a.SizesFrom != nil || a.SizesTo != nil || a.PoolBelow || a.PoolAbove
	hasWeighting := a.SampleSize != nil || a.SizesWeight != 1 || a.Reweight != "none"
	return hasRange || hasWeighting || a.Samples != nil
}

// sizesByYear groups rows by the model's years.
func (m *model) sizesByYear(sizes []stock.Size) [][]stock.Size {
	rows := make([][]stock.Size, m.years())
	for _, row := range sizes {
		if y, ok := m.yearIndex(row.Year); ok {
			rows[y] = append(rows[y], row)
		}
	}
	return rows
}

// checkReweighting reports a series with too few samples for its method of reweighting.
func (m *model) checkReweighting(path string, series *sizeSeries) {
	weighted := slices.DeleteFunc(slices.Clone(series.samples), func(s sample) bool { return s.weight == 0 })
	fewest := map[string]int{"none": 0, "implied": 1, "francis": fewestForSD}[series.reweight]
	if len(weighted) < fewest {
		m.invalid(codes.TooFew, path+".reweight", "The method %q needs sizes in %s, and there are %d.\nSet reweight = \"none\".", series.reweight, words.Count(fewest, "year"), len(weighted))
	}
}

// settings are one year's own, filled in from the series'.
func (a *Compositions) settings(own *Sample) Sample {
	s := or(own, Sample{LikelihoodWeight: 1})
	s.SampleSize = new(or(s.SampleSize, or(a.SampleSize, 0)))
	s.SizesFrom = new(or(s.SizesFrom, or(a.SizesFrom, 0)))
	s.SizesTo = new(or(s.SizesTo, or(a.SizesTo, unbounded)))
	s.PoolBelow = new(or(s.PoolBelow, a.PoolBelow))
	s.PoolAbove = new(or(s.PoolAbove, a.PoolAbove))
	return s
}

// layOutSample chooses the bins to fit, and gives the numbers in them and in the whole sample.
func (m *model) layOutSample(year int, rows []stock.Size, settings Sample) (s sample, observed []float64, total float64, err error) {
	edges, numbers, err := contiguous(rows)
	if err != nil {
		return s, nil, 0, err
	}
	if *settings.SampleSize == 0 {
		return s, nil, 0, finding.MissingArgument.Invalidf("", "The sizes of %d need an effective sample size.\nSet sample_size, or give it in samples.", year)
	}
	from := max(*settings.SizesFrom, edges[0])
	to := min(*settings.SizesTo, edges[len(numbers)])
	if !slices.Contains(edges, from) || !slices.Contains(edges, to) || from >= to {
		return s, nil, 0, codes.WrongBins.Invalidf("", "The bins of %d, from %v on, cannot be cut to run from %g to %g mm.\nSet sizes_from and sizes_to to their edges.", year, rows[0].Place, from, to)
	}
	own := m.edges()
	plusGroup := own[m.bins()-1]
	if from < own[0] {
		return s, nil, 0, codes.WrongBins.Invalidf("", "The bins of %d start at %g mm, at %v, but the model's start at %g mm.\nSet sizes_from to an edge within the model's bins.", year, from, rows[0].Place, own[0])
	}

	// The model cannot tell heights apart within its plus group, so bins that reach into it become one.
	s.edges = slices.DeleteFunc(slices.Clone(edges), func(edge float64) bool { return edge < from || edge >= to || edge > plusGroup })
	if *settings.PoolAbove || to > plusGroup {
		to = unbounded
	}
	s.edges = append(s.edges, to)
	if len(s.edges) < 3 {
		return s, nil, 0, codes.WrongBins.Invalidf("", "The sizes of %d, from %v on, leave fewer than two bins to fit.\nCheck that the heights are in mm.", year, rows[0].Place)
	}
	// The fitted bins collect the animals between these edges.
	collecting := slices.Clone(s.edges)
	if *settings.PoolBelow {
		collecting[0] = 0
	}
	observed = make([]float64, len(s.edges)-1)
	for _, o := range overlaps(edges, collecting) {
		observed[o.to] += o.share * numbers[o.from]
	}
	for i := range observed {
		height := (s.edges[i] + s.edges[i+1]) / 2
		if s.edges[i+1] == unbounded { // a plus group is taken to be as wide as the bin below
			height = s.edges[i] + (s.edges[i]-s.edges[i-1])/2
		}
		s.heights = append(s.heights, height)
	}
	s.prorate = overlaps(own, collecting).onto(len(observed))
	s.sampleSize, s.weight = *settings.SampleSize, settings.LikelihoodWeight
	return s, observed, floats.Sum(numbers), nil
}

// fitSizes compares a series with the numbers at size that it would see in each year.
func (e *evaluator) fitSizes(i int, seen func(y int) autodiff.Vec) {
	series := &e.sized[i]
	total := e.tape.Scalar(0)
	for _, s := range series.samples {
		expected := s.prorate(seen(s.y))
		e.compositions[s.composition] = expected.Values()
		if c := &e.data.Compositions[s.composition]; !c.Withheld {
			total = total.Add(multinomial(expected, c.Observed, s.sampleSize*s.weight*e.factors[i]))
		}
	}
	e.add(term{kind: "sizes", of: series.name, weight: series.weight, value: total})
}
