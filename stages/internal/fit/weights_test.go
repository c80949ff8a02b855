package fit

import (
	"strings"
	"testing"
)

func TestAdviceOnSampleSizesKnowsTheReweighting(t *testing.T) {
	e := Evidence{}
	for year := range 10 {
		e.Compositions = append(e.Compositions, Composition{
			Name: "s", Year: year, SampleSize: 1000, Lower: []float64{1, 2, 3}, Observed: []float64{0.2, 0.6, 0.2}, Predicted: []float64{0.3, 0.4, 0.3},
		})
	}
	for method, lower := range map[string]bool{"none": true, "francis": false} {
		e.Reweighted = map[string]string{"s": method}
		advice := e.sampleSizes()[0].Advice
		if advice == nil || strings.Contains(*advice, "Lower sample_size") != lower || !strings.Contains(*advice, `"implied"`) {
			t.Errorf("with reweight = %s the finding is %+v", method, e.sampleSizes()[0])
		}
	}
}
