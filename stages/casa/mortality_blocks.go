package casa

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
)

// MortalityBlock is another M for some years, some sizes, or some sizes in some years.
type MortalityBlock struct {
	Name             string   `label:"name" doc:"Name of the block in the results."`
	From             *int     `arg:"from,optional" max:"9999" doc:"First year. Without it, the model's."`
	To               *int     `arg:"to,optional" max:"9999" doc:"Last year. Without it, the model's."`
	SizesFrom        *float64 `arg:"sizes_from,optional" unit:"mm" min:"0" doc:"Lower edge of the first size bin. Without it, the model's."`
	SizesTo          *float64 `arg:"sizes_to,optional" unit:"mm" above:"0" doc:"Upper edge of the last size bin. Without it, all larger sizes."`
	NaturalMortality float64  `arg:"natural_mortality" unit:"1/yr" above:"0" max:"10" doc:"Replaces the stage's M there, or starts its estimate."`
	Estimate         Phases   `arg:"estimate,optional" min:"1" max:"100" doc:"Phase in which to start estimating natural_mortality."`
}

// layOutMortalityBlocks says which parameter is M in each year and bin.
func (m *model) layOutMortalityBlocks() {
	n := &m.mortality
	n.ofYear = slices.Repeat([]parameter{n.m}, m.years())
	n.ofBin = make([][]parameter, m.years())
	for _, a := range m.args.Mortality {
		path := fmt.Sprintf("mortality[%q]", a.Name)
		from := max(or(a.From, m.args.FirstYear), m.args.FirstYear)
		to := min(or(a.To, m.args.LastYear), m.args.LastYear)
		bins := m.binsBetween(path, a.SizesFrom, a.SizesTo)
		switch {
		case bins == nil || (a.From != nil && a.To != nil && *a.To < *a.From):
			m.invalid(finding.OutOfRange, path, "The years or the sizes of the mortality block end before they start.\nCheck from, to, sizes_from and sizes_to.")
			continue
		case a.From == nil && a.To == nil && len(bins) == m.bins():
			m.invalid(finding.MissingArgument, path, "The mortality block would replace natural_mortality at every size in every year.\nGive it from, to, sizes_from or sizes_to.")
			continue
		case from > to:
			m.note("The mortality block %q applies to no year of the model.", a.Name)
			continue
		}
		b := block{m: m, path: path, owner: a.Name, phases: a.Estimate}
		level := b.add("natural_mortality", a.NaturalMortality, 1e-3, unbounded, a.NaturalMortality/2)
		b.close()
		m.applyMortality(path, level, from, to, bins)
	}
}

// applyMortality makes a block's parameter the M of some bins, from one calendar year to another.
func (m *model) applyMortality(path string, level parameter, from, to int, bins []int) {
	n := &m.mortality
	for year := from; year <= to; year++ {
		y := year - m.args.FirstYear
		if n.ofBin[y] == nil {
			n.ofBin[y] = slices.Repeat([]parameter{n.m}, m.bins())
		}
		for _, bin := range bins {
			if other := n.ofBin[y][bin]; other != n.m {
				m.invalid(finding.ConflictingArguments, path, "Two mortality blocks overlap: %s already applies from %g mm in %d.\nNarrow the years or sizes of one of them.", m.parameters[other].Name, m.args.Bins.Edges[bin], year)
				return
			}
			n.ofBin[y][bin] = level
		}
		if len(bins) == m.bins() {
			n.ofYear[y] = level
		}
	}
}

// binsBetween lists the bins from one edge to another.
func (m *model) binsBetween(path string, from, to *float64) (bins []int) {
	above := m.above(path+".sizes_from", or(from, 0))
	beyond := make([]float64, m.bins())
	if to != nil {
		beyond = m.above(path+".sizes_to", *to)
	}
	for bin := range above {
		if above[bin] > beyond[bin] {
			bins = append(bins, bin)
		}
	}
	return bins
}
