// Package unit multiplies, divides and converts units such as kg/km2. A symbol
// that it does not know, such as tow, is a dimension of its own.
package unit

import (
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"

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
	{"g", "0.001", "kg"},
	{"kg", "1", "kg"},
	{"t mt tonnes", "1000", "kg"},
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
	{"thousands", "1000", "1"},
	{"millions", "1000000", "1"},
}

func (d definition) mainSymbol() string { return strings.Fields(d.symbols)[0] }

// definitionOf looks up a symbol. One that is not known is its own base unit.
func definitionOf(symbol string) definition {
	for _, d := range definitions {
		if slices.Contains(strings.Fields(d.symbols), symbol) {
			return d
		}
	}
	return definition{size: "1", base: symbol}
}

// inBaseUnits expresses a unit as a size times powers of the base units.
func inBaseUnits(text string) (size *big.Rat, base powers) {
	size = big.NewRat(1, 1)
	base = powers{}
	for symbol, power := range parse(text) {
		d := definitionOf(symbol)
		factor, _ := new(big.Rat).SetString(d.size)
		if power < 0 {
			factor.Inv(factor)
		}
		for range max(power, -power) {
			size.Mul(size, factor)
		}
		base.multiply(parse(d.base), power)
	}
	return size, base
}

// Converter returns the function that converts a number from one unit to another.
func Converter(from, to string) (func(float64) float64, error) {
	fromSize, fromBase := inBaseUnits(from)
	toSize, toBase := inBaseUnits(to)
	if !maps.Equal(fromBase, toBase) {
		var known []string
		for _, d := range definitions {
			known = append(known, d.mainSymbol())
		}
		return nil, noConversion.Invalidf("", "Pecten cannot convert from %q to %q.\nUse two units of the same quantity. The known units are %s, and their powers and ratios, such as kg/km2.", from, to, words.List(known, 40))
	}
	// The ratio stays a fraction, because a factor such as 0.001 is not exact in float64.
	ratio := new(big.Rat).Quo(fromSize, toSize)
	numerator, _ := ratio.Num().Float64()
	denominator, _ := ratio.Denom().Float64()
	return func(x float64) float64 { return x * numerator / denominator }, nil
}

// Same reports whether two units are equal, however they are written.
func Same(a, b string) bool {
	if a == b {
		return true
	}
	sizeA, baseA := inBaseUnits(a)
	sizeB, baseB := inBaseUnits(b)
	return sizeA.Cmp(sizeB) == 0 && maps.Equal(baseA, baseB)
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
	nearestPowerOfTen := math.Pow(10, math.Round(math.Log10(factor)))
	if isNear(factor, nearestPowerOfTen) && !isNear(factor, 1) {
		return ""
	}
	for symbol, power := range parse(text) {
		withPower := Power(symbol, math.Abs(float64(power)))
		if isConversionFactor(symbol, factor) || isConversionFactor(withPower, factor) {
			return ""
		}
	}
	return text
}

// isConversionFactor reports whether multiplying or dividing by a factor converts
// a unit to one of the known symbols or to its square, as from ha to km2.
func isConversionFactor(from string, factor float64) bool {
	for _, d := range definitions {
		for _, to := range []string{d.mainSymbol(), d.mainSymbol() + "2"} {
			conversion, err := Converter(from, to)
			if err != nil {
				continue
			}
			if exact := conversion(1); exact != 1 && (isNear(factor, exact) || isNear(factor, 1/exact)) {
				return true
			}
		}
	}
	return false
}

// isNear allows 0.5%, because a factor is often rounded, as 2.2 is for pounds in a kilogram.
func isNear(x, y float64) bool { return math.Abs(x/y-1) < 0.005 }
