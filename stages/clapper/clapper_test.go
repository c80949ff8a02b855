package clapper

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
)

func try(t *testing.T, rows string) (Result, string, error) {
	t.Helper()
	a := Args{Survey: stagetest.Rows[Count](t, stagetest.CSV(t, "year,live,clappers\n"+rows)), SeparationDays: 231}
	result, remarks, err := stagetest.Try[Result](t, Kind, a)
	return result, strings.Join(remarks.Warnings, " "), err
}

// Each M, applied to the live numbers over a clapper's lifetime (equation 28), must give the clappers back.
func TestAgainstTheIntegral(t *testing.T) {
	result, _, err := try(t, "1990,40.5,81.2\n1989,102.7,51.67\n")
	if err != nil {
		t.Fatal(err)
	}
	const s = 231.0 / 365
	y := result.Years[1]
	popcorn := quad.Fixed(func(ago float64) float64 { return *y.Popcorn * (40.5 + ago*(102.7-40.5)) }, 0, s, 3, nil, 0)
	if math.Abs(popcorn-81.2) > 1e-12 || math.Abs(y.Equilibrium*40.5*s-81.2) > 1e-12 || math.Abs(1-*y.PopcornAnnual-math.Exp(-*y.Popcorn)) > 1e-15 {
		t.Errorf("%+v gives %v clappers", y, popcorn)
	}
}

func TestGaps(t *testing.T) {
	result, warnings, err := try(t, "2000,10,1\n2002,10,1\n2003,10,\n2004,10,1\n")
	if err != nil {
		t.Fatal(err)
	}
	if y := result.Years; len(y) != 3 || y[0].Popcorn != nil || y[1].Popcorn != nil || y[2].Popcorn == nil || !strings.Contains(warnings, "1 year without both counts: 2003") {
		t.Errorf("got %+v, warnings %q", y, warnings)
	}
}

func TestMessages(t *testing.T) {
	for want, rows := range map[string]string{
		"2000 is at test.csv line 2 and at test.csv line 3": "2000,1,1\n2000,2,1\n",
		"No year has both": "2000,1,\n2001,,1\n",
	} {
		if _, _, err := try(t, rows); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
