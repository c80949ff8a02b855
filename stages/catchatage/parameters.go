package catchatage

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/numeric/laplace"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// family is a kind of parameter. Each is estimated on a scale on which it is nearly normal.
type family struct {
	name, scale         string
	start, lower, upper float64                 // on the scale of the fit; bounds that are both 0 mean none
	natural             func(x float64) float64 // converts to the value that a scientist reads
}

// toFitScale is the inverse of natural.
func (f *family) toFitScale(value float64) float64 {
	switch f {
	case fCorrelation:
		return math.Atanh(value)
	case link:
		return math.Log(-math.Log(value))
	}
	return math.Log(value)
}

// The bounds of an SD. The lower one is zero for any purpose, and leaves the states' Hessian well conditioned.
var leastLogSD, mostLogSD = math.Log(1e-3), math.Log(20)

var (
	catchability = &family{name: "q", scale: "log", natural: math.Exp}
	power        = &family{name: "power", scale: "log", lower: -3, upper: 3, natural: math.Exp}
	fSD          = sdFamily("f_sd", 0.25)
	recruitSD    = sdFamily("n_sd", 0.6)
	survivalSD   = sdFamily("n_sd", 0.2)
	errorSD      = sdFamily("sd", 0.4)
	catchScale   = &family{name: "catch_scale", scale: "log", natural: math.Exp}
	curveLevel   = &family{name: "recruits_at_usual_ssb", scale: "log", natural: math.Exp}
	compensation = &family{name: "compensation", scale: "log", lower: -12, upper: 12, natural: math.Exp}
	fCorrelation = &family{name: "f_correlation", scale: "atanh", start: 0.7, lower: -6, upper: 6, natural: math.Tanh}
	// link is the correlation of the errors at adjacent ages. It is exp(−e^x), so that
	// the correlation across several ages comes from the sum of their e^x.
	link = &family{name: "correlation", scale: "loglog", lower: -8, upper: 3, natural: func(x float64) float64 { return math.Exp(-math.Exp(x)) }}
)

func sdFamily(name string, start float64) *family {
	return &family{name: name, scale: "log", start: math.Log(start), lower: leastLogSD, upper: mostLogSD, natural: math.Exp}
}

// parameter is one of the model's fixed effects.
type parameter struct {
	*family
	label string // its fleets and ages
	value laplace.Expr
	// count is how many observations or processes inform it. Withheld ones do not count.
	count float64
	// These sums over those observations give a catchability its start.
	logIndex, logAvailable float64
	// If a catchability's ages have a power, these are that power and its [density.centre].
	exponent *expr
	centre   float64
}

// String is the name of its natural value, such as q[IBTS 1].
func (p *parameter) String() string {
	if p.label == "" {
		return p.name
	}
	return p.name + "[" + p.label + "]"
}

type parameterKey struct {
	family string
	key    int
}

func (d *density) parameter(f *family, key int) *parameter { return d.byKey[parameterKey{f.name, key}] }

// declare returns a parameter, which it adds if it is new. For the key none, it returns
// a placeholder that is not part of the model.
func (d *density) declare(f *family, key int, label func() string) *parameter {
	if key == none {
		return new(parameter)
	}
	p := d.parameter(f, key)
	if p == nil {
		p = &parameter{family: f, label: label(), value: d.Parameter()}
		d.byKey[parameterKey{f.name, key}] = p
		d.parameters = append(d.parameters, p)
	}
	return p
}

// declareParameters adds the parameters that the observations and the processes use.
func (d *density) declareParameters() {
	d.byKey = map[parameterKey]*parameter{}
	d.declareByFleet(catchability, firstSurvey, func(f *fleet) keys { return f.Q })
	d.declareByFleet(power, firstSurvey, func(f *fleet) keys { return f.Power })
	d.declareProcessSDs()
	d.declareByFleet(errorSD, firstFleet, func(f *fleet) keys { return f.SD })
	d.declareLinks()
	unlabelled := func() string { return "" }
	if d.FCorrelation != independent && len(d.stateAges) > 1 {
		d.declare(fCorrelation, 0, unlabelled).count++
	}
	if d.Recruitment != randomWalk {
		d.declare(curveLevel, 0, unlabelled).count++
		d.declare(compensation, 0, unlabelled).count++
	}
	d.declareCatchScales()
}

func (d *density) declareProcessSDs() {
	for _, a := range d.stateAges {
		p := d.declare(fSD, d.FSD[a], func() string { return d.agesOf(d.FSD, d.FSD[a], 0, d.ages()-1) })
		p.count++
	}
	for a, key := range d.NSD {
		sd := survivalSD
		if a == 0 {
			sd = recruitSD
		}
		p := d.declare(sd, key, func() string { return d.agesOf(d.NSD, key, 0, d.ages()-1) })
		p.count++
	}
}

func (d *density) declareCatchScales() {
	for _, o := range d.Fleets[0].Observations {
		scales := d.Scales[d.FirstYear+o.Year]
		if scales == nil {
			continue
		}
		p := d.declare(catchScale, scales[o.Age], func() string { return d.scaleLabel(scales[o.Age]) })
		if !o.Withheld {
			p.count++
		}
	}
}

// declareByFleet adds a family's parameters for the observed ages of the fleets from the given one on.
func (d *density) declareByFleet(family *family, from int, of func(*fleet) keys) {
	for i := from; i < len(d.Fleets); i++ {
		f := &d.Fleets[i]
		for a, total := range f.totals(d.ages()) {
			if total > 0 {
				d.declare(family, of(f)[a], func() string { return d.fleetsOf(from, of, of(f)[a]) })
			}
		}
		for _, o := range f.Observations {
			if p := d.parameter(family, of(f)[o.Age]); p != nil && !o.Withheld {
				p.count++
				p.logIndex += math.Log(o.Value)
				p.logAvailable += d.guess.logAvailable(d.model, f, o)
			}
		}
	}
}

// declareLinks adds the correlations that lie between two observations of a year.
func (d *density) declareLinks() {
	for _, f := range d.Fleets {
		for k, o := range f.Observations {
			if k == 0 || f.Observations[k-1].Year != o.Year {
				continue
			}
			before := f.Observations[k-1]
			for _, key := range f.Link[before.Age:o.Age] {
				p := d.declare(link, key, func() string { return d.fleetsOf(firstFleet, func(f *fleet) keys { return f.Link }, key) })
				if !o.Withheld {
					p.count++
				}
			}
		}
	}
}

// fixedEffects returns the parameters with their starts. A parameter is fixed if all of its observations are withheld.
func (d *density) fixedEffects() []minimize.Parameter {
	all := make([]minimize.Parameter, len(d.parameters))
	for i, p := range d.parameters {
		all[i] = minimize.Parameter{Name: p.scale + "_" + p.String(), Start: p.start, Lower: p.lower, Upper: p.upper, Fixed: p.count == 0}
		switch {
		case p.family == catchability && p.count > 0:
			all[i].Start = (p.logIndex - p.logAvailable) / p.count
		case p.family == curveLevel:
			all[i].Start = d.meanLogRecruits
		}
		if x, held := d.Held[all[i].Name]; held {
			all[i].Start, all[i].Fixed = x, true
		}
	}
	return all
}

// fleetsOf names the fleets and ages that have a key: "catch 1-3, IBTS 2".
func (m *model) fleetsOf(from int, of func(*fleet) keys, key int) string {
	var parts []string
	for i := from; i < len(m.Fleets); i++ {
		switch f := &m.Fleets[i]; {
		case !slices.Contains(of(f)[f.FirstAge:f.LastAge+1], key):
		case f.OfSSB:
			parts = append(parts, f.Name)
		default:
			parts = append(parts, f.Name+" "+m.agesOf(of(f), key, f.FirstAge, f.LastAge))
		}
	}
	return strings.Join(parts, ", ")
}

// agesOf names the ages from first to last that have a key.
func (m *model) agesOf(k keys, key, first, last int) string {
	var ages []int
	for a := range k {
		if k[a] == key && a >= first && a <= last {
			ages = append(ages, m.FirstAge+a)
		}
	}
	return compactList(ages)
}

// scaleLabel names a scale by its years, and by its first year's ages unless those are all.
func (m *model) scaleLabel(key int) string {
	years := slices.DeleteFunc(slices.Sorted(maps.Keys(m.Scales)), func(year int) bool { return !slices.Contains(m.Scales[year], key) })
	if k := m.Scales[years[0]]; slices.Min(k) != slices.Max(k) {
		return compactList(years) + " at " + m.agesOf(k, key, 0, m.ages()-1)
	}
	return compactList(years)
}

// compactList writes increasing ages or years as in a parameter's name: 1-3+5.
func compactList(numbers []int) string { return strings.Join(words.Spans(numbers), "+") }
