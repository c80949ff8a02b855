package unit

import "math"

// conversion is a unit, and the factor that converts a number to it.
type conversion struct {
	unit   string
	factor float64
}

// convertedBy is the unit of a number after it is multiplied by a factor that converts it: kg × 0.001
// is t, and lb × 0.001 is thousand lb. It is empty unless the factor is exact to about four digits.
func convertedBy(text string, factor float64) string {
	const tolerance = 0.001 // allows 0.454 kg for a pound, but not 0.45, which may be a share
	if factor == 100 {      // it usually makes a percentage
		return ""
	}
	for _, c := range conversions(text) {
		if isNear(factor, c.factor, tolerance) {
			return c.unit
		}
	}
	return ""
}

// conversions lists the other sizes of a unit. First are those with a known symbol in place
// of its numerator, as t/km2 is for kg/km2. Then come its thousands, millions and billions.
var conversions = Cached(func(text string) (all []conversion) {
	text = withKnownWords(text)
	numerator, rest := powers{}, powers{}
	for symbol, power := range parse(text) {
		if power > 0 && isKnown(symbol) {
			numerator[symbol] = power
		} else {
			rest[symbol] = power
		}
	}
	symbols := []string{"1"}
	for _, d := range definitions {
		symbols = append(symbols, d.mainSymbol())
		if d.base == "m" {
			symbols = append(symbols, d.mainSymbol()+"2", d.mainSymbol()+"3")
		}
	}
	for _, symbol := range symbols {
		if !differInScale(numerator.String(), symbol) {
			continue
		}
		convert, _ := Converter(numerator.String(), symbol)
		if len(rest) > 0 {
			symbol = Product(symbol, rest.String(), 1)
		}
		all = append(all, conversion{symbol, convert(1)})
	}
	for i, multiple := range []string{"thousand", "million", "billion"} {
		all = append(all, conversion{multiple + " " + text, math.Pow(0.001, float64(i+1))})
	}
	return all
})
