package stockrecruit

import (
	"math"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
)

func TestDoubtfulYears(t *testing.T) {
	for want, recruits := range map[string]func(i int) float64{
		"data.not-independent[residuals]: autocorrelation": func(i int) float64 { return 100 + 50*math.Sin(float64(i)/4) },
		"data.outlier[29]: factor of hundreds":             func(i int) float64 { return 100 + float64(i%2) + float64(i/29)*1e5 },
		"stock-recruit.last-year-zero[29]: not yet known":  func(i int) float64 { return float64((100 + i%2) * (1 - i/29)) },
	} {
		a := schema.Defaults[Args]()
		a.Form = Constant
		for i := range 30 {
			a.Years = append(a.Years, Year{Year: i, Biomass: new(1000.0), Recruits: new(recruits(i))})
		}
		stagetest.Warns[Result](t, Kind, a, strings.SplitN(want, ": ", 2)...)
	}
}
