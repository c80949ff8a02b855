package sams

import (
	"fmt"
	"sort"
)

const gramsPerPound = 453.59237

// sizes are the mean numbers at size in each year, and after the last.
func (m *model) sizes(all batch) (years []Size, final []FinalSize) {
	runs := float64(m.args.Runs)
	for i, area := range m.args.Areas {
		bins := m.calendars[i].Bins
		for year, y := range all.Years {
			for bin := range bins.Len() {
				years = append(years, Size{
					Area:   area.Name,
					Year:   m.args.FirstYear + year,
					Bin:    bins.Bin(bin),
					Number: y.Numbers[i][bin] / runs,
					Landed: y.Landed[i][bin] / runs,
				})
			}
		}
		for bin := range bins.Len() {
			final = append(final, FinalSize{Area: area.Name, Biology: area.biology(), Bin: bins.Bin(bin), Number: all.Final[i][bin] / runs})
		}
	}
	return years, final
}

// meatCounts puts each bin's landings in the category of its meat weight.
func (u unitYear) meatCounts() []MeatCount {
	edges := u.args.MeatCounts
	rows := make([]MeatCount, len(edges)+1)
	for i := range rows {
		rows[i] = MeatCount{Unit: u.label(), Category: category(edges, i)}
	}
	for _, area := range u.units[u.unit].areas {
		for bin, weight := range u.calendars[area].FisheryWeights {
			meatsPerPound := gramsPerPound / weight
			i := sort.Search(len(edges), func(i int) bool { return meatsPerPound < edges[i] })
			rows[i].Landings += u.Landed[area][bin] * weight / float64(u.args.Runs)
		}
	}
	return rows
}

// category is the trade's name for the counts below edges[i].
func category(edges []float64, i int) string {
	switch {
	case len(edges) == 0:
		return "all"
	case i == 0:
		return fmt.Sprintf("U%g", edges[0])
	case i == len(edges):
		return fmt.Sprintf("%g+", edges[i-1])
	}
	return fmt.Sprintf("%g-%g", edges[i-1], edges[i])
}
