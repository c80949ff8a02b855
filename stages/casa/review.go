package casa

import (
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// highestLikelyCV is passed in every year of an index whose CVs are percentages.
const highestLikelyCV = 2

// evidence is what the review looks at.
func (f fitted) evidence() fit.Evidence {
	r := f.Report()
	for i, index := range r.Indices {
		for j := range index.Observations {
			index.Observations[j].Withheld = index.Observations[j].Withheld || f.series[i].weight == 0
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
		f.describeSurvey(&e, i, len(r.Series)*f.years()+i)
	}
	if f.lpue != nil {
		e.ModelFindings = append(e.ModelFindings, leastCV("lpue", slices.Min(f.lpue.cvs)))
	}
	for k, fleet := range f.fleets {
		if fleet.MaximumF != nil {
			e.ModelFindings = append(e.ModelFindings, f.capped(k))
		}
	}
	return e
}

// capped is the finding of a fleet's own F against its maximum_f.
func (f fitted) capped(k int) fit.Finding {
	var held []int
	fleet := &f.fleets[k]
	for y, year := range f.fishing[k].years {
		if year.f.Value() > *fleet.MaximumF {
			held = append(held, f.args.FirstYear+y)
		}
	}
	finding := fit.Capped(fmt.Sprintf("%s = %g", label("maximum_f", fleet.owner), *fleet.MaximumF), held, f.args.LastYear)
	finding.Subject = label(finding.Subject, fleet.owner)
	return finding
}

// describeSurvey adds how a survey's errors were set, and its prior. Its q is at the given place in derived.
func (f fitted) describeSurvey(e *fit.Evidence, i, derived int) {
	s := &f.surveys[i]
	if s.readings == nil {
		return
	}
	least := math.Inf(1)
	for _, series := range s.series {
		r := &e.Residuals[series.index]
		r.EstimatedSD, r.Downweighted, r.Advice = s.Variance != "given" || len(s.Estimate) > 0, s.LikelihoodWeight < 1, `Raise its extra_cv, or set variance = "scaled".`
		for _, reading := range s.readings[series.from:series.to] {
			least = min(least, reading.sd)
			if at := slices.IndexFunc(r.Points, func(p fit.Residual) bool { return p.Year == f.args.FirstYear+reading.y }); at >= 0 {
				r.Points[at].DF = reading.df
			}
		}
	}
	if s.Variance == "given" && least > stats.LognormalSD(highestLikelyCV) {
		e.ModelFindings = append(e.ModelFindings, leastCV(s.Name, math.Sqrt(math.Expm1(least*least))))
	}
	if p := s.QPrior; p != nil && p.LikelihoodWeight > 0 && s.Q == nil {
		w, r := p.shapes()
		mode := min(max((w-1)/max(w+r-2, 1e-9), 1e-9), highestEfficiency)
		e.Priors = append(e.Priors, fit.Prior{
			Subject: label("q_prior", s.Name), What: fmt.Sprintf("The catchability of %q", s.Name),
			Expected: fmt.Sprintf("%g with a CV of %g and a maximum of %g", p.Mean, p.CV, p.Maximum),
			Estimate: f.surveyed[i].q, SE: or(f.derivedSE(derived), 0), Mode: mode * p.Maximum,
			NegLogDensity: func(q float64) float64 { y, _ := p.surprise(q / p.Maximum); return p.LikelihoodWeight * y },
		})
	}
}

func leastCV(name string, cv float64) fit.Finding {
	return fit.Above(fit.Weight, label("cv", name), cv, highestLikelyCV, fit.NoLimit).Saying(
		"The fit all but ignores it. A CV of 15% is written 0.15.", "Every CV of %q is %.3g or more.", name, cv)
}

// Anchors is as in [fit.Anchored].
func (m *model) Anchors() (names []string) {
	for _, s := range m.surveys {
		known := (s.Q != nil && s.LikelihoodWeight > 0) || (s.Q == nil && s.QPrior != nil && s.QPrior.LikelihoodWeight > 0)
		if known && slices.ContainsFunc(s.readings, func(r reading) bool { return r.weight > 0 }) {
			names = append(names, s.Name)
		}
	}
	return names
}
