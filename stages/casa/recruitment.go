package casa

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/stock"
)

// recruitment is where scallops come from: the first year's stock, and each later year's recruits.
type recruitment struct {
	// logNumbers is the first of a parameter for each year: the log of the whole
	// stock in the first, and of the recruits in the others.
	logNumbers   parameter
	alpha, beta  parameter
	initialSizes []float64 // shares; nil for equilibrium
}

func (m *model) layOutRecruitment() {
	a, r := &m.args.Recruitment, &m.recruitment
	r.logNumbers = m.add(minimize.Parameter{Name: "log_initial_abundance"})
	for year := m.args.FirstYear + 1; year <= m.args.LastYear; year++ {
		m.add(minimize.Parameter{Name: fmt.Sprintf("log_recruits[%d]", year)})
	}
	if a.Bins >= m.bins() {
		m.invalid("recruitment.bins", "Recruits fill the whole stock", "Recruits enter %d bins, but there are only %d below the plus group.", a.Bins, m.bins()-1)
	}
	b := block{m: m, path: "recruitment", prefix: "recruit_", phases: a.Estimate}
	r.alpha, r.beta = b.add("alpha", a.Alpha, 1, 100, 1), b.add("beta", a.Beta, 1, 100, 1)
	b.close()
	m.checkPenalties("recruitment", a.Penalties, m.years()-1)
	if m.args.InitialSizes != nil {
		m.layOutInitialSizes()
	}
}

// layOutInitialSizes shares the given bins among the model's, evenly by height.
func (m *model) layOutInitialSizes() {
	var rows []stock.Size
	for _, row := range m.args.InitialSizes {
		rows = append(rows, stock.Size{Bin: row.Bin, Number: row.Number, Place: row.Place})
	}
	edges, numbers, err := contiguous(rows)
	if err != nil {
		m.problems = append(m.problems, pipeline.At("initial_sizes", err))
		return
	}
	own := append(slices.Clone(m.args.Bins.Edges), unbounded)
	if open := edges[len(edges)-2]; edges[len(edges)-1] == unbounded && open < own[m.bins()-1] {
		m.invalid("initial_sizes", "Plus group is too wide", "It starts at %g mm, and cannot be shared among the model's bins up to %g mm. Split it, or give it an upper edge.", open, own[m.bins()-1])
		return
	}
	shares := make([]float64, m.bins())
	for _, o := range overlaps(edges, own) {
		shares[o.to] += o.share * numbers[o.from]
	}
	total := floats.Sum(shares)
	if total == 0 {
		m.invalid("initial_sizes", "No scallops", "The table has none from %g mm up.", own[0])
		return
	}
	if below := 1 - total/floats.Sum(numbers); below > 1e-9 {
		m.notes = append(m.notes, fmt.Sprintf("Left out %.2g%% of initial_sizes, below the first bin.", 100*below))
	}
	floats.Scale(1/total, shares)
	m.recruitment.initialSizes = shares
}

// recruitSizes are the recruits' shares by bin: the beta density at the middle
// of each bin, with the bins that they enter running from 0 to 1.
func (e *evaluator) recruitSizes() autodiff.Vec {
	t, n, edges := e.tape, e.args.Recruitment.Bins, e.args.Bins.Edges
	place := t.Zeros(n)
	for i := range n {
		place.Values()[i] = (e.heights[i] - edges[0]) / (edges[n] - edges[0])
	}
	alpha, beta := e.x.At(e.recruitment.alpha), e.x.At(e.recruitment.beta)
	density := place.Log().Mul(alpha.Shift(-1)).Add(place.Neg().Log1p().Mul(beta.Shift(-1))).Exp()
	return t.Concat(density.Div(density.Sum()), t.Zeros(e.bins()-n))
}

// initialSizes are the first year's shares by bin. If they are not given, they
// are the equilibrium under that year's mortality, apart from any that depends on density.
func (e *evaluator) initialSizes(z autodiff.Vec) autodiff.Vec {
	if e.recruitment.initialSizes != nil {
		return e.tape.Vector(e.recruitment.initialSizes)
	}
	numbers := equilibrium(e.shares(e.calendar[0].annual), z.Neg().Exp(), e.recruitShares)
	return numbers.Div(numbers.Sum())
}
