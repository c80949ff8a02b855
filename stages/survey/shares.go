package survey

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// byTow gives each tow's share of its year's estimate, w y/n over Σ w ȳ, and
// warns where one tow carries it.
func (s *survey) byTow(env *pipeline.Env) []Tow {
	rows := make([]Tow, 0, len(s.used))
	var carriers []string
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
				row := Tow{Year: y.year, Stratum: c.label, Tow: t.label, TowYear: t.year, Number: known(t.catch[number]), AbundanceShare: known(w * t.catch[number] / total[number])}
				if s.weighing {
					row.Kg, row.BiomassShare = known(t.catch[kg]), known(w*t.catch[kg]/total[kg])
				}
				rows = append(rows, row)
			}
		}
		if carrier := s.carrier(rows[first:]); carrier != "" {
			carriers = append(carriers, carrier)
		}
	}
	if len(carriers) > 0 {
		env.Warnf("One tow carries the estimate: %s. Check the record; if it is right, the CV is itself unsure. The result \"tows\" has every share.", words.List(carriers, 10))
	}
	return rows
}

// carrier describes the tow that carries a year, if any. Among few tows the
// largest is a large share by chance, so it must also be three even shares, or 90%.
func (s *survey) carrier(tows []Tow) string {
	if len(tows) < 3 {
		return ""
	}
	text, most := "", max(s.TowWarning, min(3/float64(len(tows)), 0.9))
	for t := range slices.Values(tows) {
		for j, share := range [...]*float64{number: t.AbundanceShare, kg: t.BiomassShare} {
			if share != nil && *share > most+1e-9 {
				most = *share
				text = fmt.Sprintf("tow %s gives %.0f%% of the %s in %d", t.Tow, 100*most, [...]string{"abundance", "biomass"}[j], t.Year)
			}
		}
	}
	return text
}
