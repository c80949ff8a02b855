// Package unit multiplies, divides and converts units such as kg/km2. A symbol
// that it does not know, such as tow, is a dimension of its own.
package unit

import (
	"cmp"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"
	"sync"

	"github.com/pecten-engine/pecten/internal/words"
)

// definition gives the exact size of a symbol in the base units m, kg and s.
type definition struct {
	symbols string // the symbol and its synonyms, separated by spaces
	size    string // a decimal or a fraction
	base    string
}

// The foot, mile and pound are the international ones of 1959. A year is 365.25 days.
var definitions = []definition{
	{"mm", "0.001", "m"},
	{"cm", "0.01", "m"},
	{"m metres meters", "1", "m"},
	{"km", "1000", "m"},
	{"nm nmi", "1852", "m"},
	{"in inches", "0.0254", "m"},
	{"ft feet", "0.3048", "m"},
	{"fathoms fathom fm", "1.8288", "m"},
	{"mi miles", "1609.344", "m"},

	{"ha hectares hectare", "10000", "m2"},
	{"acres acre", "4046.8564224", "m2"},
	{"ml", "0.000001", "m3"},
	{"l", "0.001", "m3"},

	{"mg", "0.000001", "kg"},
	{"g grams", "0.001", "kg"},
	{"kg kilograms", "1", "kg"},
	{"t mt tonnes tonne", "1000", "kg"},
	{"kt", "1000000", "kg"},
	{"oz", "0.028349523125", "kg"},
	{"lb lbs pounds pound", "0.45359237", "kg"},

	{"s", "1", "s"},
	{"min minutes", "60", "s"},
	{"h hours", "3600", "s"},
	{"days day", "86400", "s"},
	{"weeks", "604800", "s"},
	{"yr years", "31557600", "s"},

	{"knots kn", "1852/3600", "m/s"},
	{"%", "0.01", "1"},
	{"thousands thousand 1000 1000s 000 000s '000 '000s", "1000", "1"},
	{"millions million", "1000000", "1"},
	{"billions billion", "1000000000", "1"},
}

func (d definition) mainSymbol() string { return strings.Fields(d.symbols)[0] }

// definitionsBySymbol also has the synonyms.
var definitionsBySymbol = sync.OnceValue(func() map[string]definition {
	bySymbol := map[string]definition{}
	for _, d := range definitions {
		for symbol := range strings.FieldsSeq(d.symbols) {
			bySymbol[symbol] = d
		}
	}
	return bySymbol
})

func isKnown(symbol string) bool {
	_, ok := definitionsBySymbol()[symbol]
	return ok
}

// IsKnown reports whether a text is a unit such as kg, thousand t or kg/tow. Only a divisor may be a word that is not known.
func IsKnown(text string) bool {
	p := parsed(text)
	for symbol, power := range p {
		if power > 0 && !isKnown(symbol) {
			return false
		}
	}
	return len(p) > 0
}

// AreComparable reports whether two units measure the same quantity.
func AreComparable(a, b string) bool { return maps.Equal(inBaseUnits(a).base, inBaseUnits(b).base) }

// definitionOf looks up a symbol. One that is not known is its own base unit.
func definitionOf(symbol string) definition {
	return cmp.Or(definitionsBySymbol()[symbol], definition{size: "1", base: symbol})
}

// Cached makes a function of a unit or a name compute each result once. A loop may ask for it for every number.
func Cached[K comparable, T any](compute func(K) T) func(K) T {
	var results sync.Map
	return func(key K) T {
		stored, ok := results.Load(key)
		if !ok {
			stored = compute(key)
			results.Store(key, stored)
		}
		result, _ := stored.(T)
		return result
	}
}

// baseForm is a unit as a size times powers of the base units. It must not be changed.
type baseForm struct {
	size *big.Rat
	base powers
}

var inBaseUnits = Cached(func(text string) baseForm {
	form := baseForm{big.NewRat(1, 1), powers{}}
	for symbol, power := range parse(text) {
		d := definitionOf(symbol)
		factor, _ := new(big.Rat).SetString(d.size)
		if power < 0 {
			factor.Inv(factor)
		}
		for range max(power, -power) {
			form.size.Mul(form.size, factor)
		}
		form.base.multiply(parse(d.base), power)
	}
	return form
})

// Converter returns the function that converts a number from one unit to another.
func Converter(from, to string) (func(float64) float64, error) {
	source, target := inBaseUnits(from), inBaseUnits(to)
	if !maps.Equal(source.base, target.base) {
		var known []string
		for _, d := range definitions {
			known = append(known, d.mainSymbol())
		}
		return nil, noConversion.Invalidf("", "Pecten cannot convert from %q to %q.\nUse two units of the same quantity. The known units are %s, and their powers and ratios, such as kg/km2.", from, to, words.List(known, 40))
	}
	// The ratio stays a fraction, because a factor such as 0.001 is not exact in float64.
	ratio := new(big.Rat).Quo(source.size, target.size)
	numerator, _ := ratio.Num().Float64()
	denominator, _ := ratio.Denom().Float64()
	return func(x float64) float64 { return x * numerator / denominator }, nil
}

// Same reports whether two units are equal, however they are written.
func Same(a, b string) bool {
	if a == b {
		return true
	}
	x, y := inBaseUnits(a), inBaseUnits(b)
	return x.size.Cmp(y.size) == 0 && maps.Equal(x.base, y.base)
}

// Product is the unit of a × b^power. An empty unit is unknown, and then so is the product.
func Product(a, b string, power int) string {
	if a == "" || b == "" {
		return ""
	}
	product := parse(a)
	product.multiply(parse(b), power)
	return product.String()
}

// Power is the unit of a number raised to a power. It is empty unless each symbol gets a whole power from −9 to 9, other than 0.
func Power(text string, power float64) string {
	p := parse(text)
	for symbol, n := range p {
		raised := float64(n) * power
		if raised != math.Trunc(raised) || raised == 0 || math.Abs(raised) > 9 {
			return ""
		}
		p[symbol] = int(raised)
	}
	return p.String()
}

// Scaled is the unit of a number times a factor without a unit. That is the same unit, unless
// the factor looks like a conversion done by hand, as in kg / 1000. Then the unit is unknown.
func Scaled(text string, factor float64) string {
	factor = math.Abs(factor)
	if factor == 1 || factor == 0 {
		return text
	}
	const tolerance = 0.005 // a factor is often rounded, as 2.2 is for pounds in a kilogram
	nearestPowerOfTen := math.Pow(10, math.Round(math.Log10(factor)))
	isPowerOfTen := isNear(factor, nearestPowerOfTen, tolerance) && !isNear(factor, 1, tolerance)
	if isPowerOfTen || isConversionFactor(text, factor, tolerance) {
		return ""
	}
	return text
}

// isConversionFactor reports whether multiplying or dividing by a factor converts one of a unit's symbols.
func isConversionFactor(text string, factor, tolerance float64) bool {
	return slices.ContainsFunc(conversionFactors(text), func(exact float64) bool {
		return isNear(factor, exact, tolerance) || isNear(factor, 1/exact, tolerance)
	})
}

// conversionFactors lists the factors from each symbol of a unit, with and without
// its power, to the known symbols and their squares, as from ha to km2.
var conversionFactors = Cached(func(text string) (factors []float64) {
	for symbol, power := range parse(text) {
		for _, from := range []string{symbol, Power(symbol, math.Abs(float64(power)))} {
			for _, d := range definitions {
				for _, to := range []string{d.mainSymbol(), d.mainSymbol() + "2"} {
					if differInScale(from, to) {
						convert, _ := Converter(from, to)
						factors = append(factors, convert(1))
					}
				}
			}
		}
	}
	return factors
})

func isNear(x, y, tolerance float64) bool { return math.Abs(x/y-1) < tolerance }
