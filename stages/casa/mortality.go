package casa

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// mortality is natural mortality by year y and height H:
//
//	M e^ξ(y) u(H) (1 − reduction p(H)) + rate p(H) Σ p N
//
// Here ξ is the year's deviation, u the pattern by size, and p the share that are juveniles.
// N is the millions in each size bin on January 1, so Σ p N is the number of juveniles.
// rate is the mortality per year that each million of them adds, and reduction is the
// share of M that they are spared at zero density.
type mortality struct {
	m         parameter
	plusGroup parameter // multiplies u in the last bin
	pattern   []float64 // u
	// deviations is the first year's ξ. The later years' follow it, but the last
	// year has no parameter, because the deviations sum to zero.
	deviations parameter

	// Mortality blocks replace the parameter m in some years and bins.
	ofYear []parameter   // by year: m, or the M of a block that covers every size
	ofBin  [][]parameter // by year and bin; nil in a year without a block

	rate, l50, slope parameter // of density dependence
}

// mortalityState is [mortality] at the current parameters.
type mortalityState struct {
	deviations autodiff.Vec // ξ
	factors    autodiff.Vec // e^ξ
	yearly     autodiff.Vec // M e^ξ
	atSize     autodiff.Vec // u (1 − reduction p)
	usual      autodiff.Vec // M times that, for a year without a deviation or a block
	juvenile   autodiff.Vec // p
}

func (m *model) layOutMortality() {
	a, n := &m.args, &m.mortality
	b := block{m: m, phases: a.Estimate}
	n.m = b.add("natural_mortality", a.NaturalMortality, 1e-3, unbounded, a.NaturalMortality/2)
	n.plusGroup = b.add("plus_group_mortality", a.PlusGroupMortality, 1e-2, unbounded, 1)
	b.close()
	m.layOutMortalityBlocks()

	n.pattern = slices.Repeat([]float64{1}, m.bins())
	if a.MortalityPattern != nil && m.perBin("mortality_pattern", a.MortalityPattern) {
		n.pattern = a.MortalityPattern
	}
	if d := a.MortalityDeviations; d != nil {
		n.deviations = len(m.parameters)
		for year := a.FirstYear; year < a.LastYear; year++ {
			m.add(minimize.Parameter{Name: fmt.Sprintf("m_deviation[%d]", year), Phase: d.Phase})
		}
		m.checkPenalties("mortality_deviations", d.Penalties, m.years())
	}
	if d := a.DensityDependence; d != nil {
		b := block{m: m, path: "density_dependence", prefix: "density_", phases: d.Estimate}
		n.rate = b.add("rate", d.Rate, 0, unbounded, d.Rate)
		n.l50 = b.add("l50", d.L50, a.Bins.Edges[0], m.heights[m.bins()-1], 10)
		n.slope = b.add("slope", d.Slope, 0, steepest, d.Slope)
		b.close()
	}
}

func (e *evaluator) naturalMortality() mortalityState {
	t, n := e.tape, &e.mortality
	last := e.bins() - 1
	s := mortalityState{deviations: t.Zeros(e.years())}
	if e.args.MortalityDeviations != nil {
		free := e.x.Slice(n.deviations, n.deviations+e.years()-1)
		s.deviations = t.Concat(free, free.Sum().Neg())
	}
	s.factors = s.deviations.Exp()
	s.yearly = s.factors.Mul(e.x.Gather(n.ofYear))

	pattern := t.Vector(n.pattern)
	s.atSize = t.Concat(pattern.Slice(0, last), pattern.At(last).Mul(e.x.At(n.plusGroup)))
	if d := e.args.DensityDependence; d != nil {
		s.juvenile = e.falling(n.l50, n.slope)
		s.atSize = s.atSize.Mul(s.juvenile.Scale(-d.Reduction).Shift(1))
	}
	s.usual = s.atSize.Mul(e.x.At(n.m))
	return s
}

// mortalityIn is a year's natural mortality by bin, before any that depends on density.
func (e *evaluator) mortalityIn(y int) autodiff.Vec {
	if levels := e.mortality.ofBin[y]; levels != nil {
		return e.natural.atSize.Mul(e.x.Gather(levels)).Mul(e.natural.factors.At(y))
	}
	if e.args.MortalityDeviations == nil {
		return e.natural.usual
	}
	return e.natural.atSize.Mul(e.natural.yearly.At(y))
}

// crowding is the density-dependent mortality of juveniles, rate × Σ p N.
func (e *evaluator) crowding(numbers autodiff.Vec) autodiff.Vec {
	return numbers.Dot(e.natural.juvenile).Mul(e.x.At(e.mortality.rate))
}
