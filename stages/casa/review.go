package casa

import (
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// evidence is what the review looks at.
func (f fitted) evidence() fit.Evidence {
	r := f.Report()
	for i, index := range r.Indices {
		for j := range index.Observations {
			if f.series[i].weight == 0 {
				index.Observations[j].Withheld = true
			}
		}
	}
	for _, series := range f.sized {
		for _, s := range series.samples {
			r.Compositions[s.composition].Withheld = series.weight*s.weight == 0
		}
	}
	e := f.Evidence(f.args.FirstYear, r)
	e.ScaleAdvice = "Give a survey a q, or a q_prior with a smaller cv."
	e.Reweighted = map[string]string{}
	for _, series := range f.sized {
		e.Reweighted[series.name] = series.reweight
	}
	for i := range f.surveys {
		f.describeSurvey(&e, i)
	}
	if f.lpue != nil {
		e.ModelFindings = append(e.ModelFindings, checkLeastCV("lpue", slices.Min(f.lpue.cvs)))
	}
	for k, fleet := range f.fleets {
		if fleet.MaximumF != nil {
			e.ModelFindings = append(e.ModelFindings, f.capped(k))
		}
	}
	return e
}

// capped is the finding that says whether a fleet's F exceeds its max_f.
func (f fitted) capped(k int) fit.Outcome {
	var cappedYears []int
	fleet := &f.fleets[k]
	for y, year := range f.fishing[k].years {
		if year.f.Value() > *fleet.MaximumF {
			cappedYears = append(cappedYears, f.args.FirstYear+y)
		}
	}
	check := fit.FCapCheck
	if fleet.owner != "" {
		check = check.Of(fleet.owner)
	}
	return fit.Capped(check, fmt.Sprintf("%s = %g", label("maximum_f", fleet.owner), *fleet.MaximumF), cappedYears, f.args.LastYear)
}

// describeSurvey adds how a survey's errors were set, and its prior.
func (f fitted) describeSurvey(e *fit.Evidence, i int) {
	s := &f.surveys[i]
	if s.readings == nil {
		return
	}
	least := math.Inf(1) // the smallest SD of any reading
	for _, series := range s.series {
		r := &e.Residuals[series.index]
		r.EstimatedSD = s.Variance != "given" || s.estimatesExtraCV()
		r.Downweighted = s.LikelihoodWeight < 1
		r.Advice = `Raise its extra_cv, or set variance = "scaled".`
		for _, reading := range s.readings[series.from:series.to] {
			least = min(least, reading.sd)
			year := f.args.FirstYear + reading.y
			if at := slices.IndexFunc(r.Points, func(p fit.Residual) bool { return p.Year == year }); at >= 0 {
				r.Points[at].DF = reading.df
			}
		}
	}
	if s.Variance == "given" && least > stats.LognormalSD(schema.HighestCV) {
		e.ModelFindings = append(e.ModelFindings, checkLeastCV(s.Name, math.Sqrt(math.Expm1(least*least))))
	}
	if s.priorSetsQ() {
		e.Priors = append(e.Priors, f.qPrior(i))
	}
}

// qPrior describes a survey's prior on q, with the estimate that the review compares it with.
func (f fitted) qPrior(i int) fit.Prior {
	s := &f.surveys[i]
	p := s.QPrior
	w, r := p.shapes()
	mode := (w - 1) / max(w+r-2, 1e-9) // of the efficiency
	mode = min(max(mode, 1e-9), highestEfficiency)
	return fit.Prior{
		Check:    fit.QPriorCheck.Of(s.Name),
		What:     fmt.Sprintf("The catchability of %q", s.Name),
		Expected: fmt.Sprintf("%g with a CV of %g and a maximum of %g", p.Mean, p.CV, p.Maximum),
		Estimate: f.surveyed[i].q,
		SE:       or(f.qSE(i), 0),
		Mode:     mode * p.Maximum,
		NegLogDensity: func(q float64) float64 {
			y, _ := p.negLogDensity(q / p.Maximum)
			return p.LikelihoodWeight * y
		},
	}
}

// checkLeastCV is the finding that says whether even the smallest CV of an index is implausibly high.
func checkLeastCV(name string, cv float64) fit.Outcome {
	check := fit.NewCheck(fit.Weight, "cv", finding.PercentCV).Of(name)
	return fit.Above(check, cv, schema.HighestCV, fit.NoLimit).Saying(
		"The fit all but ignores it. A CV of 15% is written 0.15.", "Every CV of %q is %.3g or more.", name, cv)
}

// Anchors lists the surveys whose fixed q, or prior on q, sets the stock's scale. See [fit.Anchored].
func (m *model) Anchors() (names []string) {
	for _, s := range m.surveys {
		known := (s.Q != nil && s.LikelihoodWeight > 0) || s.priorSetsQ()
		if known && slices.ContainsFunc(s.readings, func(r reading) bool { return r.weight > 0 }) {
			names = append(names, s.Name)
		}
	}
	return names
}
