package survey

import (
	"fmt"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// byTow gives each tow's share of its year's estimate, w y/n over Σ w ȳ, and
// warns where one tow dominates it.
func (s *survey) byTow(env *pipeline.Env) []Tow {
	rows := make([]Tow, 0, len(s.used))
	for _, y := range s.kept {
		var total [firstClass]float64
		for _, c := range y.cells {
			if !c.empty() {
				total[number] += s.expansion(c) * c.mean[number]
				total[kg] += s.expansion(c) * c.mean[kg]
			}
		}
		first := len(rows)
		for _, c := range y.cells {
			for _, t := range c.tows {
				w := s.expansion(c) / float64(len(c.tows))
				row := Tow{Year: y.year, Stratum: c.label, Tow: t.label, TowYear: t.year}
				row.Number = stats.FiniteOrNil(t.catch[number])
				row.AbundanceShare = stats.FiniteOrNil(w * t.catch[number] / total[number])
				if s.hasWeights {
					row.Kg = stats.FiniteOrNil(t.catch[kg])
					row.BiomassShare = stats.FiniteOrNil(w * t.catch[kg] / total[kg])
				}
				rows = append(rows, row)
			}
		}
		s.warnOfDominantTow(env, rows[first:])
	}
	return rows
}

// warnOfDominantTow warns if one of a year's tows dominates its estimate.
// Among few tows the largest has a large share by chance, so besides exceeding
// tow_warning its share must exceed three times an even share, or 90%.
func (s *survey) warnOfDominantTow(env *pipeline.Env, tows []Tow) {
	if len(tows) < 3 {
		return
	}
	text := ""
	most := max(s.TowWarning, min(3/float64(len(tows)), 0.9))
	for _, t := range tows {
		for j, share := range [...]*float64{number: t.AbundanceShare, kg: t.BiomassShare} {
			if share != nil && *share > most+1e-9 {
				most = *share
				text = fmt.Sprintf("Tow %s gives %.0f%% of the %s in %d", t.Tow, 100*most, [...]string{"abundance", "biomass"}[j], t.Year)
			}
		}
	}
	if text != "" {
		singleTow.InYear(tows[0].Year).Warnf(env, "%s.\nCheck the record. If it is right, the CV is uncertain too. The result \"tows\" has the share of every tow.", text)
	}
}
