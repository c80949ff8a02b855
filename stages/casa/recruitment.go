package casa

import (
	"fmt"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// recruitment is the animals that enter in each year after the first.
type recruitment struct {
	logRecruits parameter // that of the second year; the later years' follow it
	alpha, beta parameter // the shapes of the beta distribution of their sizes
}

func (m *model) layOutRecruitment() {
	a, r := &m.args.Recruitment, &m.recruitment
	if m.args.Start != unfishedStart {
		m.initial.logAbundance = m.add(minimize.Parameter{Name: initialAbundance})
	}
	r.logRecruits = len(m.parameters)
	for year := m.args.FirstYear + 1; year <= m.args.LastYear; year++ {
		m.add(minimize.Parameter{Name: fmt.Sprintf("log_recruits[%d]", year), Shape: minimize.Shape{LogAmount: true}})
	}
	if a.Bins >= m.bins() {
		m.invalid(finding.OutOfRange, "recruitment.bins", "Recruits enter %d bins, but there are only %d below the plus group.\nLower bins in the recruitment block.", a.Bins, m.bins()-1)
	}
	b := block{m: m, path: "recruitment", prefix: "recruit_", phases: a.Estimate}
	r.alpha = b.add("alpha", a.Alpha, 1, 100, 1)
	r.beta = b.add("beta", a.Beta, 1, 100, 1)
	b.close()
	m.checkPenalties("recruitment", a.Penalties, m.years()-1)
	m.layOutInitial()
}

// recruitSizes are the recruits' shares by bin: the beta density at the middle
// of each bin, with the bins that they enter running from x = 0 to 1.
//
//	x^(α−1) (1 − x)^(β−1), scaled to a sum of 1
func (e *evaluator) recruitSizes() autodiff.Vec {
	t, n, edges := e.tape, e.args.Recruitment.Bins, e.args.Bins.Edges
	x := t.Zeros(n)
	for i := range n {
		x.Values()[i] = (e.heights[i] - edges[0]) / (edges[n] - edges[0])
	}
	alpha, beta := e.x.At(e.recruitment.alpha), e.x.At(e.recruitment.beta)
	logRising := x.Log().Mul(alpha.Shift(-1))
	logFalling := x.Neg().Log1p().Mul(beta.Shift(-1))
	density := logRising.Add(logFalling).Exp()
	return t.Concat(density.Div(density.Sum()), t.Zeros(e.bins()-n))
}

// logRecruits are the logs of each year's recruits, from the second on.
func (e *evaluator) logRecruits() autodiff.Vec {
	return e.x.Slice(e.recruitment.logRecruits, e.recruitment.logRecruits+e.years()-1)
}
