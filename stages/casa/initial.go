package casa

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/stock"
)

const (
	unfishedStart  = "unfished"
	estimatedStart = "estimated"

	initialAbundance = "log_initial_abundance"
)

// initial is the stock as the first year starts.
type initial struct {
	// logAbundance is absent from an unfished start. The log recruits follow it directly.
	logAbundance parameter
	sizes        []float64 // the given shares by bin; nil for an equilibrium
	// deviations is the first of an estimated start's log deviations by bin. The
	// last bin has no parameter, because the deviations sum to zero.
	deviations parameter
}

func (m *model) layOutInitial() {
	a := &m.args
	if a.InitialSizes != nil && a.Start != "" && a.Start != estimatedStart {
		m.invalid(finding.ConflictingArguments, "start", "start = %q sets the first year's sizes, and so does initial_sizes.\nRemove one.", a.Start)
	}
	if a.StartSD != nil && a.Start != estimatedStart {
		m.invalid(finding.ConflictingArguments, "start_sd", "start_sd applies only to a start that is estimated.\nSet start = %q, or remove start_sd.", estimatedStart)
	}
	if a.InitialSizes != nil {
		m.layOutInitialSizes()
	}
	if a.Start == estimatedStart {
		m.initial.deviations = len(m.parameters)
		for _, edge := range a.Bins.Edges[:m.bins()-1] {
			m.add(minimize.Parameter{Name: fmt.Sprintf("initial_deviation[%g]", edge)})
		}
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
	own := m.edges()
	lastLower, lastUpper := edges[len(edges)-2], edges[len(edges)-1]
	if lastUpper == unbounded && lastLower < own[m.bins()-1] {
		m.invalid(codes.WrongBins, "initial_sizes", "The plus group starts at %g mm, and cannot be shared among the model's bins up to %g mm.\nSplit it, or give it an upper edge.", lastLower, own[m.bins()-1])
		return
	}
	shares := make([]float64, m.bins())
	for _, o := range overlaps(edges, own) {
		shares[o.to] += o.share * numbers[o.from]
	}
	total := floats.Sum(shares)
	if total == 0 {
		m.invalid(finding.NoRows, "initial_sizes", "initial_sizes has no animals from %g mm up.\nCheck that its sizes are in mm.", own[0])
		return
	}
	if below := 1 - total/floats.Sum(numbers); below > 1e-9 {
		m.note("Left out %s%% of initial_sizes, below the first bin.", words.Digits(100*below, 2))
	}
	floats.Scale(1/total, shares)
	m.initial.sizes = shares
	const absent = "initial_sizes runs from %g to %g mm and the model from %g mm up, so the first year has no animals of the other sizes."
	from, to := edges[0], lastUpper
	switch {
	case from > max(own[0], m.args.MinimumSize):
		partialInitialSizes.Warnf(&m.remarks, absent+"\nAdd their rows, with 0 if there were none.", from, to, own[0])
	case from > own[0] || to <= own[m.bins()-1]:
		m.note(absent, from, to, own[0])
	}
}

// initialStock is the numbers on the first January 1, given that year's natural mortality and the later recruits.
func (e *evaluator) initialStock(m, recruits autodiff.Vec) autodiff.Vec {
	if e.args.Start == unfishedStart {
		return e.unfished(m, recruits.Mean())
	}
	var sizes autodiff.Vec
	if e.initial.sizes != nil {
		sizes = e.tape.Vector(e.initial.sizes)
	} else {
		sizes = e.perRecruit(m, true)
	}
	if e.args.Start == estimatedStart {
		free := e.x.Slice(e.initial.deviations, e.initial.deviations+e.bins()-1)
		deviations := e.tape.Concat(free, free.Sum().Neg())
		sd := or(e.args.StartSD, 1)
		e.add(term{kind: "start_penalty", prior: true, weight: 1, value: deviations.Dot(deviations).Scale(0.5 / (sd * sd))})
		sizes = sizes.Mul(deviations.Exp())
	}
	return sizes.Div(sizes.Sum()).Mul(e.x.At(e.initial.logAbundance).Exp())
}

// unfished is the equilibrium without fishing. Density-dependent mortality is found
// by iteration. Each round takes the geometric mean of the last value and the value
// that its equilibrium implies, which at least halves the error.
func (e *evaluator) unfished(m, recruits autodiff.Vec) autodiff.Vec {
	const rounds = 30
	numbers := e.perRecruit(m, false).Mul(recruits)
	if e.args.DensityDependence == nil {
		return numbers
	}
	crowding := e.crowding(numbers).AtLeast(1e-12)
	for range rounds {
		numbers = e.perRecruit(plus(m, crowding, e.natural.juvenile), false).Mul(recruits)
		crowding = crowding.Mul(e.crowding(numbers).AtLeast(1e-12)).Sqrt()
	}
	return numbers
}

// perRecruit is the equilibrium of one recruit a year under the first year's rates.
// With survival S₁ until the moult and S₂ after it, those that have just grown are W:
//
//	W = G S₁ S₂ W + G S₁ r        N = S₂ W + r
//
// G is the growth matrix, r is the recruits' shares by size bin, and N is the
// result: the numbers by bin on January 1.
func (e *evaluator) perRecruit(m autodiff.Vec, fished bool) autodiff.Vec {
	first := &e.calendar[0]
	z := e.tape.Zeros(e.bins())
	var untilMoult autodiff.Vec // the part of z that comes before the moult
	for j := range first.seasons {
		z = z.Add(e.totalMortality(0, &first.seasons[j], m, fished))
		if first.seasons[j].Moult {
			untilMoult = z
		}
	}
	matrix := e.growthMatrix(first.annual)
	survival := z.Neg().Exp()
	if e.args.Moult == nil {
		return equilibrium(matrix, survival, e.recruitShares)
	}
	moultedRecruits := e.grow(first.annual, alive(e.recruitShares, untilMoult, 1))
	grown := equilibrium(matrix, survival, moultedRecruits)
	return alive(grown, z.Sub(untilMoult), 1).Add(e.recruitShares)
}
