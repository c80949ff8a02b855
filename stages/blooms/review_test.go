package blooms

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func TestFillValues(t *testing.T) {
	for want, value := range map[string]float64{"blooms.zero-chlorophyll": 0, "data.suspect-unit[chlorophyll]": 32767} {
		a := example()
		a.Chlorophyll[40].Chlorophyll = &value
		stagetest.Warns[Result](t, Kind, a, want)
	}
}

// Two series that only share a trend are no evidence of a link.
func TestSerialP(t *testing.T) {
	var p pairs
	for i := range 20 {
		p.add(float64(i), float64(i)+4*math.Sin(float64(i)/2))
	}
	if c := p.test(Where{}, ""); *c.P > 1e-5 || *c.SerialP < 0.05 {
		t.Errorf("p is %g, and with autocorrelation %g", *c.P, *c.SerialP)
	}
}

func TestRecruitsWithoutChlorophyllAreWarnedOf(t *testing.T) {
	a := example()
	a.Recruitment, a.Lag = []Recruits{{Year: 1951, Recruits: new(1.0)}, {Year: 1950, Recruits: new(2.0)}}, new(1)
	stagetest.Warns[Result](t, Kind, a, "table.unused-rows[recruitment]", "the recruits of 1950-1951")
}

func TestCellDegreesNeedsPositions(t *testing.T) {
	a := example()
	a.CellDegrees = 2
	stagetest.Warns[Result](t, Kind, a, "argument.unused[cell_degrees]")
}

func TestLaggedRecruitsAreNotTooNew(t *testing.T) {
	a := example()
	a.MaxGap, a.Lag = 3, new(1)
	for year := 2001; year <= 2005; year++ {
		a.Recruitment = append(a.Recruitment, Recruits{Year: year, Recruits: new(float64(year % 3))})
	}
	stagetest.Warns[Result](t, Kind, a, "")
}
