package casa

import (
	"fmt"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// The parts of a catch.
const (
	retained   = "retained"
	discarded  = "discarded"
	totalCatch = "total"
)

// retention is a [RetentionPeriod] with its parameters.
type retention struct {
	RetentionPeriod
	name                string
	l50, slope, maximum parameter
}

func (m *model) layOutRetention(f *fleet) {
	if f.Retention == nil {
		return
	}
	path := f.path + ".retention"
	if f.DiscardMortality == nil {
		m.invalid(finding.MissingArgument, path, "The fleet has a retention block, but no discard_mortality.\nSet discard_mortality to the share of the discarded animals that die.")
	}
	if f.Discards != nil {
		m.invalid(finding.ConflictingArguments, f.path+".discards", "The fleet has both the table discards and a retention block, so its discards are given twice.\nMove the table to a block catch %q.", discarded)
	}
	var used []RetentionPeriod
	used, f.retentionPeriod = periods(m, path, f.Retention, func(r RetentionPeriod) int { return r.From })
	for _, a := range used {
		r := retention{RetentionPeriod: a, name: fmt.Sprint(f.name, " ", a.From)}
		b := block{m: m, path: path, prefix: "retention_", owner: r.name, phases: a.Estimate}
		switch {
		case !a.matchesForm():
			m.invalid(finding.ConflictingArguments, path, "The arguments of the retention of %s do not match its form, %s.\nlogistic needs l50 and slope, and may have maximum; by_bin needs values; all and none take nothing.", r.name, a.Form)
			b.phases = nil
		case a.Form == "logistic":
			r.l50 = b.add("l50", *a.L50, 0, 2*m.heights[m.bins()-1], 10)
			r.slope = b.add("slope", *a.Slope, 0, steepest, 0.1)
			r.maximum = b.add("maximum", or(a.Maximum, 1), 0, 1, 0.2)
		case a.Form == byBin:
			m.perBin(path+".values", a.Values)
		}
		b.close()
		f.retention = append(f.retention, r)
	}
}

// matchesForm reports whether a period has the arguments that its form needs, and no others.
func (a *RetentionPeriod) matchesForm() bool {
	if a.Form == "logistic" {
		return a.L50 != nil && a.Slope != nil && a.Values == nil
	}
	hasCurve := a.L50 != nil || a.Slope != nil || a.Maximum != nil
	hasValues := a.Values != nil
	return !hasCurve && hasValues == (a.Form == byBin)
}

// canCatch reports whether a year's retention lets a part of the catch be above zero.
func (f *fleet) canCatch(part string, y int) bool {
	form := "all"
	if f.retentionPeriod != nil {
		form = f.retention[f.retentionPeriod[y]].Form
	}
	switch part {
	case retained:
		return form != "none"
	case discarded:
		return form != "all"
	}
	return true
}

// kept is the share of each bin's catch that is kept.
func (e *evaluator) kept(r *retention) autodiff.Vec {
	switch r.Form {
	case "logistic":
		return e.rising(r.l50, r.slope).Mul(e.x.At(r.maximum))
	case byBin:
		return e.tape.Vector(r.Values)
	case "none":
		return e.tape.Zeros(e.bins())
	}
	return e.tape.Zeros(e.bins()).Shift(1)
}
