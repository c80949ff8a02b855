package stock

import "github.com/pecten-engine/pecten/pipeline"

// YearFigures draw biomass, F and recruitment from a result named years that
// has the columns of [Year]. They use three consecutive ranks, starting at rank.
func YearFigures(rank int) []pipeline.Figure {
	figure := func(place int, column, title, axis, caption string, mark pipeline.Mark) pipeline.Figure {
		return pipeline.Figure{
			Name: column, Title: title, Caption: caption, Section: "Estimates", Rank: rank + place, XLabel: "Year", YLabel: axis,
			Layers: []pipeline.Layer{{Mark: mark, Table: "years", X: "year", Y: column, SE: column + "_se"}},
		}
	}
	return []pipeline.Figure{
		figure(0, "biomass", "Biomass", "Biomass (t)", "Estimated biomass by year, in its 95% interval.", pipeline.Line),
		figure(1, "f", "Fishing mortality", "F (1/yr)", "Fully recruited fishing mortality by year, in its 95% interval.", pipeline.Line),
		figure(2, "recruits", "Recruitment", "Recruits (millions)", "Recruits that enter at the start of each year, with 95% intervals.", pipeline.Points),
	}
}
