package meatweight

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/formula"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
	"github.com/pecten-engine/pecten/stages/internal/simulate"
)

func TestGradient(t *testing.T) {
	for _, family := range []string{"gamma", "lognormal"} {
		c := Candidate{Terms: "log(height) + log(depth)", Random: "slope", Family: family}
		a := Args{Shells: stagetest.CSV(t, string(simulate.SurveyMeats(pipeline.Stream(1, 0), 5))), Station: []string{"year", "station"}, Candidates: []Candidate{c}}
		data, _, err := a.selectShells()
		if err != nil {
			t.Fatal(err)
		}
		x, err := (&formula.Design{Formula: c.Terms}).Matrix(data.table)
		if err != nil {
			t.Fatal(err)
		}
		m, _, _ := c.newGLMM(data, x)
		at := []float64{0.1, -0.05, 0.02, 2.5, 0.3, -0.07, 0.12}
		for j, p := range c.parameters(m, make([]string, 3))[:3] {
			at[j] += p.Start
		}
		gradtest.Check(t, m.objective, at)
	}
}
