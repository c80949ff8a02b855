package schema

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// InferredUnit is the unit that a header or a name suggests, or empty. It finds more than [NamedUnit], such
// as those of "Sales (t)" and n_millions. It is never stated in a column, where it would change the table's hash.
func InferredUnit(header string) string {
	if strings.ContainsAny(header, "([/<>") {
		return cmp.Or(NamedUnit(header), BracketedUnit(header))
	}
	return cmp.Or(NamedUnit(header), suffixUnit(nameWords(header)))
}

func nameWords(header string) []string { return strings.Split(pipeline.ColumnName(header), "_") }

var bracketPattern = words.Pattern(`^(.*)[(\[]\s*([^()\[\]]+?)\s*[)\]]\s*$`) // the text before the last brackets, and that in them

// BracketedUnit is the unit in brackets at the end of a header or a label, or empty.
func BracketedUnit(header string) string {
	parts := bracketPattern().FindStringSubmatch(header)
	if parts == nil || isAmbiguous(parts[2], nameWords(parts[1])) {
		return ""
	}
	text, _, _ := strings.Cut(strings.ToLower(parts[2]), ", ") // as in "t, live weight"
	text = strings.TrimPrefix(text, "in ")
	text = unitSpellings.Replace(text)
	first, rest, _ := strings.Cut(text, " ")
	switch {
	case unit.IsKnown(text):
		return cmp.Or(usualSymbol(text), text)
	case isWeight(first) && !strings.ContainsAny(rest, "/0123456789"): // as in "t live weight"
		return usualSymbol(first)
	}
	return usualSymbol(text)
}

var unitSpellings = strings.NewReplacer(" per ", "/", " of ", " ", "metric tons", "t", "metric tonnes", "t", "’", "'", "x 1000", "1000", "x1000", "1000", "1,000", "1000")

// isAmbiguous reports whether a text in brackets may not be a unit, after the given words. It may be a
// sex in "N (m)", a minimum in "Depth (min)", a plural in "Year(s)", or the time in "B(t)".
func isAmbiguous(text string, before []string) bool {
	switch strings.ToLower(text) {
	case "min", "s":
		return !containsAny(before, "time duration soak tow haul")
	case "m":
		return text == "M" || containsAny(before, countWords) || namesOtherQuantity(before, "m")
	case "t", "g", "h", "l", "in":
		return containsAny(before, countWords) || (len(before) == 1 && len(before[0]) == 1)
	}
	return false
}

// suffixUnit is the unit at the end of a name such as quota_t. It must be a weight, a
// length or a multiple, since the unit of a name such as scallops_m2 is often a divisor.
func suffixUnit(parts []string) string {
	if len(parts) < 2 || slices.Contains(parts, "per") {
		return ""
	}
	before := parts[:len(parts)-1]
	previous := before[len(before)-1]
	symbol := usualSymbol(parts[len(parts)-1])
	switch {
	case symbol == "" || isMultiple(symbol):
		return symbol
	case isMultiple(previous): // as in landings_million_lb
		return words.Enclose(previous+" ", suffixUnit(append(slices.Clone(before[:len(before)-1]), symbol)), "")
	case previous[0] <= '9' || len(previous) == 1 || unit.IsKnown(previous): // as in over_80_mm, b_t or cpue_kg_km
		return ""
	case containsAny(before, countWords) || containsAny(before, rateWords) || namesOtherQuantity(before, symbol):
		return ""
	case isWeight(symbol) || (unit.AreComparable(symbol, "m") && symbol != "m"):
		return symbol
	}
	return ""
}

// After these words a letter may be a sex or a size class, and a unit may be a divisor, as in count_lb.
const (
	countWords = "n no num number count counts"
	rateWords  = "price cost value revenue density rate cpue lpue eggs"
)

func containsAny(parts []string, list string) bool {
	return slices.ContainsFunc(strings.Fields(list), func(word string) bool { return slices.Contains(parts, word) })
}

// namesOtherQuantity reports whether the words of a name say what is measured, and a unit does not measure that.
func namesOtherQuantity(parts []string, symbol string) bool {
	isNamed := func(q quantity) bool { return containsAny(parts, q.words) }
	return slices.ContainsFunc(quantities, isNamed) && !isNamed(quantities[quantityOf(symbol)])
}

// usualSymbol is the first spelling of a unit in [quantities], such as t for tonnes. It is empty for any other text.
func usualSymbol(text string) string {
	for _, q := range quantities {
		for spellings := range strings.FieldsSeq(q.units) {
			all := strings.Split(spellings, ",")
			if slices.Contains(all, text) {
				return all[0]
			}
		}
	}
	return ""
}

func isWeight(text string) bool { return unit.AreComparable(usualSymbol(text), "kg") }

func isMultiple(text string) bool { return unit.IsKnown(text) && unit.AreComparable(text, "1") }

// CellUnit is the unit that a cell such as "kg" or "Tonnes" names, or empty. Capitals
// count only for weights, since labels such as S and MI are more often the names of areas.
func CellUnit(cell string) string {
	lower := strings.ToLower(cell)
	if isWeight(lower) && cell != "G" {
		return usualSymbol(lower)
	}
	return usualSymbol(cell)
}

// NamesAmountIn reports whether a column's name, such as catch or value, suits numbers in a unit.
func NamesAmountIn(name, symbol string) bool {
	parts := nameWords(name)
	last := parts[len(parts)-1:] // catch_cv is not a catch
	q := quantityOf(symbol)
	return containsAny(last, "value amount quantity total caton") || (q >= 0 && containsAny(last, quantities[q].words))
}
