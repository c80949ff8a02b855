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

// family is a kind of parameter. Each is estimated on a scale on which it is near normal.
type family struct {
	name, scale         string
	start, lower, upper float64
	natural             func(x float64) float64 // the value that a scientist reads
}

// The bounds of an SD. The lower one is zero for any purpose, and leaves the states' Hessian well conditioned.
var leastLogSD, mostLogSD = math.Log(1e-3), math.Log(20)

var (
	catchability = &family{"q", "log", 0, 0, 0, math.Exp}
	power        = &family{"power", "log", 0, -3, 3, math.Exp}
	fSD          = &family{"f_sd", "log", math.Log(0.25), leastLogSD, mostLogSD, math.Exp}
	recruitSD    = &family{"n_sd", "log", math.Log(0.6), leastLogSD, mostLogSD, math.Exp}
	survivalSD   = &family{"n_sd", "log", math.Log(0.2), leastLogSD, mostLogSD, math.Exp}
	errorSD      = &family{"sd", "log", math.Log(0.4), leastLogSD, mostLogSD, math.Exp}
	catchScale   = &family{"catch_scale", "log", 0, 0, 0, math.Exp}
	curveLevel   = &family{"recruits_at_usual_ssb", "log", 0, 0, 0, math.Exp}
	compensation = &family{"compensation", "log", 0, -12, 12, math.Exp}
	fCorrelation = &family{"f_correlation", "atanh", 0.7, -6, 6, math.Tanh}
	// The correlation of adjacent ages is exp(−e^x), so that along a chain the e^x add.
	link = &family{"correlation", "loglog", 0, -8, 3, func(x float64) float64 { return math.Exp(-math.Exp(x)) }}
)

// parameter is one of the model's fixed effects.
type parameter struct {
	*family
	label string // its fleets and ages
	value laplace.Expr
	// These are sums over the observations that inform it and are not withheld.
	count, logIndex, logSeen float64
	// A catchability that goes with a power has it, and the ln N about which it turns.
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

// declare adds a parameter, unless it is there or the key is none.
func (d *density) declare(f *family, key int, label func() string) *parameter {
	if key == none {
		return new(parameter)
	}
	if d.parameter(f, key) == nil {
		p := &parameter{family: f, label: label(), value: d.Parameter()}
		d.byKey[parameterKey{f.name, key}], d.parameters = p, append(d.parameters, p)
	}
	return d.parameter(f, key)
}

// declareParameters adds those that the observations and the processes use.
func (d *density) declareParameters() {
	d.byKey = map[parameterKey]*parameter{}
	d.declareByFleet(catchability, 1, func(f *fleet) keys { return f.Q })
	d.declareByFleet(power, 1, func(f *fleet) keys { return f.Power })
	for _, a := range d.stateAges {
		d.declare(fSD, d.FSD[a], func() string { return d.agesOf(d.FSD, d.FSD[a], 0, d.ages()-1) }).count++
	}
	for a, key := range d.NSD {
		d.declare([]*family{recruitSD, survivalSD}[min(a, 1)], key, func() string { return d.agesOf(d.NSD, key, 0, d.ages()-1) }).count++
	}
	d.declareByFleet(errorSD, 0, func(f *fleet) keys { return f.SD })
	d.declareLinks()
	unlabelled := func() string { return "" }
	if d.FCorrelation != independent && len(d.stateAges) > 1 {
		d.declare(fCorrelation, 0, unlabelled).count++
	}
	if d.Recruitment != randomWalk {
		d.declare(curveLevel, 0, unlabelled).count++
		d.declare(compensation, 0, unlabelled).count++
	}
	for _, o := range d.Fleets[0].Observations {
		if k := d.Scales[d.FirstYear+o.Year]; k != nil {
			if p := d.declare(catchScale, k[o.Age], func() string { return d.scaleLabel(k[o.Age]) }); !o.Withheld {
				p.count++
			}
		}
	}
}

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
				p.count, p.logIndex, p.logSeen = p.count+1, p.logIndex+math.Log(o.Value), p.logSeen+d.guess.logSeen(d.model, f, o)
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
				if p := d.declare(link, key, func() string { return d.fleetsOf(0, func(f *fleet) keys { return f.Link }, key) }); !o.Withheld {
					p.count++
				}
			}
		}
	}
}

// fixedEffects are the parameters with their starts. One whose every observation is withheld is held.
func (d *density) fixedEffects() []minimize.Parameter {
	all := make([]minimize.Parameter, len(d.parameters))
	for i, p := range d.parameters {
		all[i] = minimize.Parameter{Name: p.scale + "_" + p.String(), Start: p.start, Lower: p.lower, Upper: p.upper, Fixed: p.count == 0}
		switch {
		case p.family == catchability && p.count > 0:
			all[i].Start = (p.logIndex - p.logSeen) / p.count
		case p.family == curveLevel:
			all[i].Start = d.usualLogRecruits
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
