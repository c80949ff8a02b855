package casa

import (
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// lpue is the [LPUE] block, laid out in the years that have an observation.
type lpue struct {
	logScale, saturation parameter
	series               int // in data.Indices
	years                []int
	cvs, weights         []float64
}

func (m *model) layOutLPUE() {
	a := m.args.LPUE
	if a == nil {
		return
	}
	l := &lpue{series: len(m.data.Indices)}
	index := fit.Index{Name: "lpue", Normal: true}
	rows := byYear(m, "lpue.index", a.Index, func(r *LPUERow) (int, pipeline.Place) { return r.Year, r.Place })
	for y, row := range rows {
		if row != nil {
			l.years = append(l.years, y)
			l.cvs = append(l.cvs, row.CV)
			l.weights = append(l.weights, row.LikelihoodWeight)
			index.Observations = append(index.Observations, fit.Observation{Year: row.Year, Observed: row.LPUE, Withheld: row.LikelihoodWeight == 0})
		}
	}
	if len(a.Index) == 0 {
		m.invalid(finding.NoRows, "lpue.index", "The table of LPUE has no rows.\nIf a filter made it, check that the filter matches.")
	}
	if l.years == nil {
		return
	}
	l.logScale = m.add(minimize.Parameter{Name: "lpue_log_scale"})
	b := block{m: m, path: "lpue", prefix: "lpue_", phases: a.Estimate}
	l.saturation = b.add("saturation", a.Saturation, 0, unbounded, a.Saturation)
	b.close()
	m.lpue = l
	m.data.Indices = append(m.data.Indices, index)
}

// fitLPUE predicts scale × B/√(saturation² + N²) from the mean fishable biomass
// and number. It follows biomass while scallops are scarce, and mean weight
// once the crew cannot shuck all that the dredge brings up.
func (e *evaluator) fitLPUE() {
	l := e.lpue
	saturationSquared := e.x.At(l.saturation).Square()
	e.parts = e.parts[:0]
	for _, y := range l.years {
		year := &e.fishing[0].years[y]
		denominator := year.landed.Sum().Square().Add(saturationSquared).Sqrt()
		e.parts = append(e.parts, year.landedWeight.Div(denominator))
	}
	predicted := e.tape.Concat(e.parts...).Mul(e.x.At(l.logScale).Exp())
	e.normalErrors(l.series, predicted, l.cvs, l.weights, e.args.LPUE.LikelihoodWeight)
}
