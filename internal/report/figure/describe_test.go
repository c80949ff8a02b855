package figure_test

import (
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/report/figure"
	"github.com/pecten-engine/pecten/pipeline"
)

func TestAltTextTellsOfTheData(t *testing.T) {
	tables := map[string]*pipeline.Table{"t": stagetest.CSV(t, "year,y,unit\n2010,5,GB\n2011,9,GB\n2012,2,GB\n2013,4,GB\n2014,,GB\n")}
	for want, layer := range map[string]pipeline.Layer{
		"Georges Bank: runs from 5 at 2010 to 4 at 2013, lowest 2 at 2012, highest 9 at 2011.": {Mark: pipeline.Line, X: "year", Group: "unit"},
		"4 points, lowest 2 at 2012, highest 9 at 2011.":                                       {Mark: pipeline.Points, X: "year"},
		"4 bars, lowest 2 at Georges Bank, highest 9 at Georges Bank.":                         {Mark: pipeline.Bars, X: "unit"},
		"4 bubbles, lowest 2 at (2012, 2), highest 9 at (2011, 9).":                            {Mark: pipeline.Bubbles, X: "year", Value: "y"},
	} {
		layer.Table, layer.Y = "t", "y"
		f := pipeline.Figure{Title: "Biomass", Caption: "A caption.", Layers: []pipeline.Layer{layer, {Mark: pipeline.HLine, At: new(3.0), Label: "Limit"}}}
		drawings, err := figure.Setting{Of: "Fit", Names: map[string]string{"GB": "Georges Bank"}}.Draw(f, tables)
		if err != nil {
			t.Fatal(err)
		}
		opening, _, _ := strings.Cut(string(drawings[0].SVG), ">")
		if !strings.Contains(opening, `aria-label="Biomass: Fit. Y against `) || !strings.Contains(opening, want+" Limit: a horizontal line at 3.") || strings.Contains(opening, f.Caption) {
			t.Errorf("%s: want %q in\n%s", layer.Mark, want, opening)
		}
	}
}
