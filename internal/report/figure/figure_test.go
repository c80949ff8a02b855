package figure_test

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/report/figure"
	"github.com/pecten-engine/pecten/pipeline"
)

// Every mark gives well-formed SVG without a NaN, on data that is hard to scale.
func TestMarks(t *testing.T) {
	for name, data := range map[string]string{
		"plain":    "x,y,se,unit\n2011,1,0.1,MA\n2012,,0.1,MA\n2013,-3,,GB\n2014,2,1,GB\n",
		"one row":  "x,y,se,unit\n2013,0,0,MA\n",
		"constant": "x,y,se,unit\n1,1e9,0,MA\n1,1e9,0,MA\n",
		"text":     "x,y,se,unit\na & b,1e-9,0,MA\nc,2e-9,0,GB\n",
	} {
		tables := map[string]*pipeline.Table{"t": stagetest.CSV(t, data)}
		for _, mark := range []pipeline.Mark{pipeline.Line, pipeline.Band, pipeline.Points, pipeline.Bars, pipeline.Bubbles, pipeline.Tiles} {
			drawings, err := figure.Draw(pipeline.Figure{Title: "T", Panels: "unit", Layers: []pipeline.Layer{
				{Mark: mark, Table: "t", X: "x", Y: "y", SE: "se", Value: "y", Group: "unit"},
				{Mark: pipeline.HLine, At: new(0.5), Label: "Limit"},
			}}, tables, "")
			if err != nil || len(drawings) != 1 {
				t.Fatalf("%s, %s: %d drawings, %v", name, mark, len(drawings), err)
			}
			svg := string(drawings[0].SVG)
			if err := xml.Unmarshal(drawings[0].SVG, new(struct{})); err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") || !strings.Contains(svg, ">Limit<") {
				t.Errorf("%s, %s: %v\n%s", name, mark, err, svg)
			}
		}
	}
}

func TestSplitLeavesOutEmptyParts(t *testing.T) {
	drawings, err := figure.Draw(pipeline.Figure{Split: "unit", Layers: []pipeline.Layer{{Mark: pipeline.Line, Table: "t", X: "x", Y: "y"}}},
		map[string]*pipeline.Table{"t": stagetest.CSV(t, "x,y,unit\n1,2,MA\n1,,GOM\n1,3,GB\n")}, "")
	if err != nil || len(drawings) != 2 || drawings[0].Part != "MA" || drawings[1].Part != "GB" {
		t.Errorf("got %d drawings, %v", len(drawings), err)
	}
}
