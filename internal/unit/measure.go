package unit

import (
	"maps"
	"math"
	"slices"
	"strings"
)

// Basis says how a unit is known. A larger one is less certain.
type Basis int

const (
	// Stated is the unit of a table's column, and of an unchanged cell of that column.
	Stated Basis = iota
	// Inferred comes from a name such as catch_kg, or from adding or choosing between numbers that have the unit.
	Inferred
	// Assumed comes from a product or a power. A factor may have a unit that nobody wrote
	// down, so the quantity is in doubt: an area times a plain number may be a weight.
	Assumed
	// Converted comes from a factor that looks like a conversion by hand, as in catch_kg / 1000.
	// The factor may have been a count, so the unit is good for a warning but not for convert.
	Converted
)

// Measure is a unit and how it is known. If Unit is empty, the unit is not known.
type Measure struct {
	Unit  string
	Basis Basis
}

// IsStated reports whether the unit is known and is [Stated].
func (m Measure) IsStated() bool { return m.Unit != "" && m.Basis == Stated }

// AtBest returns the measure with a basis that is no more certain than the given one.
func (m Measure) AtBest(basis Basis) Measure {
	if m.Unit == "" {
		return Measure{}
	}
	return Measure{m.Unit, max(m.Basis, basis)}
}

// Conflicts reports whether a number in one unit is clearly wrong where the other is
// needed. Units such as t/yr and t, or kg/tow and kg, differ but do not conflict.
func (m Measure) Conflicts(other Measure) bool {
	if m.Unit == "" || other.Unit == "" || m.Unit == other.Unit {
		return false
	}
	a, b := withKnownWords(m.Unit), withKnownWords(other.Unit)
	if a == "" || b == "" || Same(a, b) {
		return false
	}
	if differInScale(a, b) || differInScale(withoutQualifiers(a), withoutQualifiers(b)) {
		return true
	}
	return max(m.Basis, other.Basis) < Assumed && isOneKnownSymbol(a) && isOneKnownSymbol(b)
}

// IsUnreducedRatio reports whether a unit is a ratio of one quantity in two sizes, such as kg/t.
func IsUnreducedRatio(text string) bool {
	exponents := slices.Collect(maps.Values(parse(text)))
	return len(exponents) > 1 && slices.Min(exponents) < 0 && differInScale(text, "1")
}

// IsDegrees reports whether a unit is the degree of an angle.
func IsDegrees(text string) bool { return text == "deg" || text == "degrees" || text == "°" }

// withKnownWords rewrites a unit in free text, such as "metric tons" or "kg per tow", so that parse finds its size.
func withKnownWords(text string) string {
	text, _, _ = strings.Cut(text, " per ")
	text, _, _ = strings.Cut(text, "/1000 ") // as in kg/1000 hooks
	return strings.ReplaceAll(text, "metric tons", "t")
}

// withoutQualifiers drops the parts that people often leave out of a unit: "per year", and words such as tow or meats.
func withoutQualifiers(text string) string {
	p := parse(text)
	maps.DeleteFunc(p, func(symbol string, power int) bool { return !isKnown(symbol) || (symbol == "yr" && power == -1) })
	return p.String()
}

// differInScale reports whether two units measure one quantity in different sizes.
func differInScale(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	x, y := inBaseUnits(a), inBaseUnits(b)
	return maps.Equal(x.base, y.base) && x.size.Cmp(y.size) != 0
}

var isOneKnownSymbol = Cached(func(text string) bool {
	symbols := slices.Collect(maps.Keys(parse(text)))
	return len(symbols) == 1 && isKnown(symbols[0])
})

// scaled is the unit of a number that is multiplied by a plain factor if power is 1, or divided by it if power is −1.
func (m Measure) scaled(factor Operand, power int) Measure {
	if m.Unit == "" {
		return Measure{}
	}
	kept := m.keptBy(factor.Number, power)
	if kept.Unit != "" || !factor.IsWritten {
		return kept
	}
	size := math.Pow(math.Abs(factor.Number), float64(power))
	return Measure{Unit: convertedBy(m.Unit, size)}.AtBest(Converted)
}

// keptBy is the measure if a factor leaves its unit as it is. It is empty if the factor may be a conversion.
func (m Measure) keptBy(factor float64, power int) Measure {
	if m.Basis == Stated {
		return Measure{Unit: Scaled(m.Unit, factor)}
	}
	// A share, a rate or a multiple keeps the unit. A factor that is much larger or
	// smaller probably includes a conversion, or counts something, such as millions of fish.
	size := math.Pow(math.Abs(factor), float64(power))
	if size != 0 && (size <= 0.01 || size > 10) {
		return Measure{}
	}
	const tolerance = 0.02 // allows 0.45 kg for a pound, and 1.8 m for a fathom
	// Ten converts many ratios, as from g/m2 to kg/ha.
	mayConvertRatio := !isOneKnownSymbol(m.Unit) && (isNear(size, 10, tolerance) || isNear(size, 0.1, tolerance))
	if mayConvertRatio || isConversionFactor(m.Unit, size, tolerance) {
		return Measure{}
	}
	return m.AtBest(Assumed)
}

// raised is the unit of a number raised to a power.
func (m Measure) raised(power float64) Measure {
	if m.Unit == "" {
		return Measure{}
	}
	return Measure{Unit: Power(m.Unit, power)}.AtBest(basisOfProduct(m, m))
}

func basisOfProduct(a, b Measure) Basis {
	if a.IsStated() && b.IsStated() {
		return Stated
	}
	return max(Assumed, a.Basis, b.Basis)
}
