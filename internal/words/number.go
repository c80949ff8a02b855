package words

import (
	"math"
	"strconv"
	"strings"
)

// Digits rounds x to n significant digits, but keeps every digit before the point.
func Digits(x float64, n int) string {
	switch size := math.Abs(x); {
	case x == 0:
		return "0"
	case size < 1e-4 || size >= 1e15:
		return strconv.FormatFloat(x, 'g', n, 64)
	case size >= math.Pow10(n):
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', n, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// Number is x for a reader, to four digits. Thousands are grouped from 10,000,
// so that a year stays a year.
func Number(x float64) string {
	if size := math.Abs(x); size >= 9999.5 && size < 1e15 {
		return Grouped(x)
	}
	return Digits(x, 4)
}

// Grouped is the nearest whole number, with commas between the thousands.
func Grouped(x float64) string {
	text := strconv.FormatFloat(math.Abs(x), 'f', 0, 64)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	if x < 0 && strings.Trim(text, "0") != "" {
		return "-" + text
	}
	return text
}

// Signed puts a plus sign before a formatted number that is above zero, to show that it is a change.
func Signed(number string) string {
	if number == "0" || strings.HasPrefix(number, "-") {
		return number
	}
	return "+" + number
}
