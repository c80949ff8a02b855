// Package unit multiplies, divides and converts units such as kg/km2. A symbol
// that it does not know, such as tow, is a dimension of its own.
package unit

import (
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// definition is a symbol's exact size in m, kg and s.
type definition struct{ symbols, size, base string }

// The foot, mile and pound are the international ones of 1959. A year is 365.25 days.
var definitions = []definition{
	{"mm", "0.001", "m"}, {"cm", "0.01", "m"}, {"m metres meters", "1", "m"}, {"km", "1000", "m"}, {"nm nmi", "1852", "m"},
	{"in inches", "0.0254", "m"}, {"ft feet", "0.3048", "m"}, {"fathoms fathom fm", "1.8288", "m"}, {"mi miles", "1609.344", "m"},
	{"ha hectares hectare", "10000", "m2"}, {"acres acre", "4046.8564224", "m2"}, {"ml", "0.000001", "m3"}, {"l", "0.001", "m3"},
	{"mg", "0.000001", "kg"}, {"g", "0.001", "kg"}, {"kg", "1", "kg"}, {"t mt tonnes", "1000", "kg"},
	{"oz", "0.028349523125", "kg"}, {"lb lbs pounds pound", "0.45359237", "kg"},
	{"s", "1", "s"}, {"min minutes", "60", "s"}, {"h hours", "3600", "s"}, {"days day", "86400", "s"}, {"weeks", "604800", "s"}, {"yr years", "31557600", "s"},
	{"knots kn", "1852/3600", "m/s"}, {"%", "0.01", "1"}, {"thousands", "1000", "1"}, {"millions", "1000000", "1"},
}

// powers is a unit as the power of each symbol.
type powers map[string]int

var (
	term    = words.Pattern(`(/?)\s*([^\s*/]+)`)
	powered = words.Pattern(`^([\pL%]+)\^?(-?[1-9])$`)
)

// parse reads symbols with optional powers, parted by spaces, * or /. A / divides by the next one alone.
func parse(text string) powers {
	if strings.ContainsAny(text, "()") {
		return powers{text: 1}
	}
	p := powers{}
	for _, m := range term().FindAllStringSubmatch(strings.NewReplacer("²", "2", "³", "3").Replace(text), -1) {
		symbol, power := m[2], 1
		if parts := powered().FindStringSubmatch(symbol); parts != nil {
			symbol = parts[1]
			power, _ = strconv.Atoi(parts[2])
		}
		if m[1] == "/" {
			power = -power
		}
		if symbol != "1" {
			p.add(powers{symbol: 1}, power)
		}
	}
	return p
}

func (p powers) add(other powers, times int) powers {
	for symbol, power := range other {
		if p[symbol] += power * times; p[symbol] == 0 {
			delete(p, symbol)
		}
	}
	return p
}

func (p powers) String() string {
	var above []string
	below := ""
	for _, symbol := range slices.Sorted(maps.Keys(p)) {
		text := symbol
		if n := max(p[symbol], -p[symbol]); n > 1 {
			text += strconv.Itoa(n)
		}
		if p[symbol] > 0 {
			above = append(above, text)
		} else {
			below += "/" + text
		}
	}
	if above == nil && below != "" {
		return "1" + below
	}
	return strings.Join(above, " ") + below
}

// reduce is a unit's size and dimension.
func reduce(text string) (size *big.Rat, base powers) {
	size, base = big.NewRat(1, 1), powers{}
	for symbol, power := range parse(text) {
		one := definition{size: "1", base: symbol}
		if i := slices.IndexFunc(definitions, func(d definition) bool { return slices.Contains(strings.Fields(d.symbols), symbol) }); i >= 0 {
			one = definitions[i]
		}
		factor, _ := new(big.Rat).SetString(one.size)
		if power < 0 {
			factor.Inv(factor)
		}
		for range max(power, -power) {
			size.Mul(size, factor)
		}
		base.add(parse(one.base), power)
	}
	return size, base
}

// Converter returns the function that takes a number from one unit to another.
func Converter(from, to string) (func(float64) float64, error) {
	a, baseA := reduce(from)
	b, baseB := reduce(to)
	if !maps.Equal(baseA, baseB) {
		var known []string
		for _, d := range definitions {
			known = append(known, strings.Fields(d.symbols)[0])
		}
		return nil, pipeline.Invalidf("", "Units do not convert", "There is no way from %q to %q. The units are %s, with powers and ratios such as kg/km2.", from, to, words.List(known, 40))
	}
	ratio := a.Quo(a, b)
	above, _ := ratio.Num().Float64()
	below, _ := ratio.Denom().Float64()
	return func(x float64) float64 { return x * above / below }, nil
}

// Same reports whether two units are one, however they are spelt.
func Same(a, b string) bool {
	if a == b {
		return true
	}
	sizeA, baseA := reduce(a)
	sizeB, baseB := reduce(b)
	return sizeA.Cmp(sizeB) == 0 && maps.Equal(baseA, baseB)
}

// Product is the unit of a times b to a power. It is unknown, and so empty, if either is.
func Product(a, b string, power int) string {
	if a == "" || b == "" {
		return ""
	}
	return parse(a).add(parse(b), power).String()
}

// Power is the unit of a number raised to a power, or empty if that is not whole in each symbol.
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

// Scaled is the unit of a number times a plain factor. It is the same, unless
// the factor may be a conversion by hand, as in kg / 1000: then it is unknown.
func Scaled(text string, factor float64) string {
	near := func(x, y float64) bool { return math.Abs(x/y-1) < 0.005 }
	if factor = math.Abs(factor); factor == 1 || factor == 0 {
		return text
	} else if near(factor, math.Pow(10, math.Round(math.Log10(factor)))) && !near(factor, 1) {
		return ""
	}
	for symbol, power := range parse(text) {
		for _, d := range definitions {
			for _, other := range []string{"", "2"} { // ha to km2
				other = strings.Fields(d.symbols)[0] + other
				for _, from := range []string{symbol, Power(symbol, math.Abs(float64(power)))} {
					if to, err := Converter(from, other); err == nil && to(1) != 1 && (near(factor, to(1)) || near(factor, 1/to(1))) {
						return ""
					}
				}
			}
		}
	}
	return text
}
