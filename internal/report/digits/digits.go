// Package digits rounds numbers for the report's reader, by how well they are known.
package digits

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Estimate is a number with whatever is known of its uncertainty.
type Estimate struct {
	Value         float64
	SE, Low, High *float64
	Probability   bool
}

// spread is the SE, or a quarter of the interval, which is about the same. It is 0 if there is neither.
func (e Estimate) spread() float64 {
	switch {
	case e.SE != nil && *e.SE > 0:
		return *e.SE
	case e.Low != nil && e.High != nil:
		return math.Abs(*e.High/4 - *e.Low/4)
	}
	return 0
}

// Uncertain reports whether the uncertainty decides the digits. It does if it is larger than a solver's rounding error.
func (e Estimate) Uncertain() bool { return e.spread() > 1e-7*math.Abs(e.Value) }

// lastPlace is the power of ten of the last digit worth showing: that of the spread's
// first digit, or of its second if the first is 1 or 2.
func (e Estimate) lastPlace() int { return power(e.spread()/3, 12) }

// Text formats the value. It keeps at most seven digits, and at least two unless the spread is far larger than the value.
func (e Estimate) Text() string {
	switch x := e.Value; {
	case e.Probability && x >= 0 && x <= 1:
		return probability(x)
	case !e.Uncertain():
		return Plain(x)
	case x == 0:
		return "0"
	}
	first := power(e.Value, 12)
	second := max(first, power(e.spread(), 12)) - 1 // of the value or the spread, whichever is larger
	seventh := first - 6
	place := min(e.lastPlace(), second)
	return roundTo(e.Value, max(place, seventh))
}

// SEText is the standard error to two digits, or empty.
func (e Estimate) SEText() string {
	if e.SE == nil {
		return ""
	}
	if !e.Uncertain() {
		return "0"
	}
	return Significant(*e.SE, 2)
}

// Interval formats the interval as "45,000 to 210,000", or is empty. Each end keeps from two to seven digits.
func (e Estimate) Interval() string {
	if e.Low == nil || e.High == nil {
		return ""
	}
	end := func(x float64) string {
		if e.Probability || !e.Uncertain() || x == 0 {
			return Estimate{Value: x, Probability: e.Probability}.Text()
		}
		first := power(x, 2)
		place := min(e.lastPlace(), first-1)
		return roundTo(x, max(place, first-6))
	}
	return end(*e.Low) + " to " + end(*e.High)
}

// probability keeps two digits, so that 0.046 and 0.054 stay on their sides of a limit of 5%.
func probability(p float64) string {
	switch {
	case p < 0.01:
		return "under 0.01"
	case p > 0.99:
		return "over 0.99"
	}
	return Significant(p, 2)
}

// Plain is a number whose uncertainty is not known, to three digits. An exact one
// is left as it is, and a whole number that could be a year has no comma.
func Plain(x float64) string {
	decimals, exact := Exact(x)
	switch {
	case !exact:
		return Significant(x, 3)
	case decimals == 0 && x >= 1500 && x <= 2500:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return Fixed(x, decimals)
}

// Exact reports whether x is whole or has at most four digits, and so was probably
// counted, given or rounded on purpose. If so, it also returns the number of decimals.
func Exact(x float64) (decimals int, ok bool) {
	whole := math.Round(x)
	if x == 0 || (whole != 0 && math.Abs(x-whole) < 1e-9) {
		return 0, math.Abs(x) < 1e15
	}
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', 11, 64), "e") // twelve digits hide rounding error
	n := len(strings.TrimRight(mantissa, "0")) - 1                                    // the significant digits, without the decimal point
	return max(n-1-power(x, 12), 0), n <= 4 && math.Abs(x) >= tiny
}

// Significant is x to n digits.
func Significant(x float64, n int) string {
	if x == 0 {
		return "0"
	}
	return roundTo(x, power(x, n)-n+1)
}

// tiny is the size below which a number is written with an exponent.
const tiny = 1e-5

// roundTo formats x, rounded to a multiple of 10^place.
func roundTo(x float64, place int) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x), size >= 1e15, size < tiny && place < -5:
		return strconv.FormatFloat(x, 'e', max(power(x, 12)-place, 0), 64)
	case place > 0:
		return Fixed(math.Round(x/math.Pow10(place))*math.Pow10(place), 0)
	}
	return Fixed(x, -place)
}

// Fixed formats x with a number of decimals, and with commas between the thousands.
func Fixed(x float64, decimals int) string {
	text := strconv.FormatFloat(math.Abs(x), 'f', decimals, 64)
	whole, _, _ := strings.Cut(text, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	if x < 0 && strings.Trim(text, "0.,") != "" {
		return "-" + text
	}
	return text
}

// power is the power of ten of x's first digit, once it is rounded to n digits.
func power(x float64, n int) int {
	_, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', n-1, 64), "e")
	p, _ := strconv.Atoi(exponent)
	return p
}

var probabilityName = regexp.MustCompile(`(^|_)(p_|risk(_|$)|probability_)|^p$|_probability$`)

// NamesProbability reports whether a name is like p_overfished or risk.
func NamesProbability(name string) bool { return probabilityName.MatchString(name) }
