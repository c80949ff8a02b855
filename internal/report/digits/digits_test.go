package digits_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/report/digits"
	"github.com/pecten-engine/pecten/pipeline"
)

func TestDigitsFollowTheSE(t *testing.T) {
	for _, c := range []struct {
		x, se float64
		want  string
	}{
		{137_912.4, 5_812.7, "138,000 5,800"},
		{137_912.4, 1_234, "137,900 1,200"},
		{137_912.4, 91_000, "140,000 91,000"},
		{0.2324, 0.01893, "0.232 0.019"},
		{0.30001, 0.0996, "0.30 0.10"},
		{-12.345, 0.5, "-12.3 0.50"},
		{-0.0004, 0.05, "0.000 0.050"},
		{999.7, 40, "1,000 40"},
		{1.23456789012, 2e-7, "1.234568 2.0e-07"},
		{10_850, 1e-12, "10,850 0"},
		{3.21e-9, 4e-10, "3.2e-09 4.0e-10"},
		{0.123456, 0, "0.123 0"},
	} {
		e := digits.Estimate{Value: c.x, SE: &c.se}
		if got := e.Text() + " " + e.SEText(); got != c.want {
			t.Errorf("%v (SE %v) reads %q, want %q", c.x, c.se, got, c.want)
		}
	}
}

func TestIntervalsKeepBothEnds(t *testing.T) {
	for want, c := range map[string][3]float64{
		"91,000, 19,000 to 230,000": {90_899, 18_853, 226_560},
		"0.37, 0.0021 to 0.79":      {0.3722, 0.002113, 0.7895},
		"100.21, 100.11 to 100.32":  {100.212, 100.111, 100.323},
		"5, 5 to 5":                 {5, 5, 5},
	} {
		e := digits.Estimate{Value: c[0], Low: &c[1], High: &c[2]}
		if got := e.Text() + ", " + e.Interval(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNumbersWithoutUncertainty(t *testing.T) {
	for x, want := range map[float64]string{2013: "2013", 5966: "5,966", 132_561: "132,561", 132_561.4: "133,000", 12.35: "12.35", 0.30000000000000004: "0.3", 0.99971234: "1.00", 0: "0", 1e300: "1.00e+300"} {
		if got := digits.Plain(x); got != want {
			t.Errorf("%v reads %q, want %q", x, got, want)
		}
	}
	for p, want := range map[float64]string{0: "under 0.01", 0.006114: "under 0.01", 0.04612: "0.046", 0.054: "0.054", 0.3512: "0.35", 0.995: "over 0.99", 7: "7"} {
		if got := (digits.Estimate{Value: p, Probability: true}).Text(); got != want {
			t.Errorf("the probability %v reads %q, want %q", p, got, want)
		}
	}
}

// Half a unit of the last digit is at most half of the SE.
func TestRoundingStaysWithinHalfTheSE(t *testing.T) {
	random := pipeline.Stream(1, 0)
	for range 5000 {
		x := (random.Float64() - 0.5) * math.Pow10(random.IntN(30)-12)
		se := math.Abs(x) * math.Pow(10, 7*random.Float64()-5)
		text := digits.Estimate{Value: x, SE: &se}.Text()
		if read, err := strconv.ParseFloat(strings.ReplaceAll(text, ",", ""), 64); err != nil || math.Abs(read-x) > se/2 {
			t.Fatalf("%v (SE %v) reads %q", x, se, text)
		}
	}
}
