package unit

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// powers is a unit as the power of each symbol: kg/km2 is {kg: 1, km: −2}.
type powers map[string]int

var (
	termPattern  = words.Pattern(`(/?)\s*([^\s*/]+)`)       // an optional /, and a symbol with its power
	powerPattern = words.Pattern(`^([\pL%]+)\^?(-?[1-9])$`) // a symbol and its power, as in km2 or s^-1
)

// parse reads symbols with optional powers, separated by spaces, * or /. A / divides by
// the next symbol only. A text with parentheses is taken as one unknown symbol.
func parse(text string) powers { return maps.Clone(parsed(text)) }

var parsed = Cached(func(text string) powers {
	if strings.ContainsAny(text, "()") {
		return powers{text: 1}
	}
	text = strings.NewReplacer("²", "2", "³", "3").Replace(text)
	p := powers{}
	for _, term := range termPattern().FindAllStringSubmatch(text, -1) {
		symbol, power := term[2], 1
		if parts := powerPattern().FindStringSubmatch(symbol); parts != nil {
			symbol = parts[1]
			power, _ = strconv.Atoi(parts[2])
		}
		if term[1] == "/" {
			power = -power
		}
		if symbol != "1" {
			p.multiply(powers{symbol: 1}, power)
		}
	}
	return p
})

// multiply multiplies p by other^exponent.
func (p powers) multiply(other powers, exponent int) {
	for symbol, power := range other {
		p[symbol] += power * exponent
		if p[symbol] == 0 {
			delete(p, symbol)
		}
	}
}

// String writes the symbols in alphabetical order, with those of negative power last.
func (p powers) String() string {
	var numerator []string
	denominator := ""
	for _, symbol := range slices.Sorted(maps.Keys(p)) {
		text := symbol
		if n := max(p[symbol], -p[symbol]); n > 1 {
			text += strconv.Itoa(n)
		}
		if p[symbol] > 0 {
			numerator = append(numerator, text)
		} else {
			denominator += "/" + text
		}
	}
	if numerator == nil && denominator != "" {
		return "1" + denominator
	}
	return strings.Join(numerator, " ") + denominator
}
