package tabular

import (
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// mark is what a numeral says about the decimal mark of its file.
type mark int

const (
	noMark       mark = iota // 1234
	point                    // 1.5 or 1,234.5
	comma                    // 1,5 or 1.234,5
	pointOrGroup             // 1.234
	commaOrGroup             // 1,234
	marks                    // how many there are
)

// numeral is the text of a number, before the decimal mark is settled.
type numeral struct {
	text     string // sign, digits, points, commas and exponent only
	mark     mark
	percent  bool
	exponent bool
}

var (
	tidy       = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "\u2019", " ")
	spaced     = words.Pattern(`^[-+]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?$`)
	fortran    = words.Pattern(`^([-+]?\d*\.\d+)[dD]([-+]\d+)$`)
	commaGroup = words.Pattern(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	pointGroup = words.Pattern(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
)

func isNumeral(cell string) bool {
	_, ok := parseNumeral(cell)
	return ok
}

// parseNumeral recognises a number as people and programs write it: with either
// decimal mark, with grouped thousands, with a percent sign or with Fortran's exponent.
func parseNumeral(cell string) (numeral, bool) {
	if n, ok := plainNumeral(cell); ok {
		return n, true
	}
	if cell == "" || (cell[0] >= 'A' && cell[0] <= 'z') { // the quick way out for most labels
		return numeral{}, false
	}
	text, percent := strings.CutSuffix(tidy.Replace(cell), "%")
	text = strings.TrimSpace(text)
	if spaced().MatchString(text) {
		text = strings.ReplaceAll(text, " ", "")
	}
	text = fortran().ReplaceAllString(text, "${1}e$2")
	n, ok := plainNumeral(text)
	if !ok {
		n.mark, ok = groupedMark(text)
	}
	n.text = text
	n.percent = percent
	return n, ok && (!percent || !n.exponent)
}

// groupedMark gives the decimal mark of a numeral such as 1,234.5 or 1.234.567.
func groupedMark(text string) (mark, bool) {
	switch {
	case commaGroup().MatchString(text):
		return point, true
	case pointGroup().MatchString(text):
		return comma, true
	}
	return noMark, false
}

// plainNumeral recognises a numeral with at most one point or comma.
func plainNumeral(text string) (n numeral, ok bool) {
	n.text = text
	start := skipSign(text, 0)
	i := skipDigits(text, start)
	wholeDigits := i - start
	decimals := 0
	if i < len(text) && (text[i] == '.' || text[i] == ',') {
		isComma := text[i] == ','
		end := skipDigits(text, i+1)
		decimals = end - (i + 1)
		i = end
		mayGroup := decimals == 3 && wholeDigits >= 1 && wholeDigits <= 3 && text[start] != '0' && i == len(text)
		switch {
		case isComma && decimals == 0:
			return numeral{}, false
		case isComma && mayGroup:
			n.mark = commaOrGroup
		case isComma:
			n.mark = comma
		case mayGroup:
			n.mark = pointOrGroup
		default:
			n.mark = point
		}
	}
	if wholeDigits+decimals == 0 {
		return numeral{}, false
	}
	if i < len(text) && (text[i] == 'e' || text[i] == 'E') {
		n.exponent = true
		exponent := skipSign(text, i+1)
		i = skipDigits(text, exponent)
		if i == exponent {
			return numeral{}, false
		}
	}
	return n, i == len(text)
}

// skipSign returns the index after any sign at i.
func skipSign(text string, i int) int {
	if i < len(text) && (text[i] == '-' || text[i] == '+') {
		return i + 1
	}
	return i
}

// skipDigits returns the index after any digits that start at i.
func skipDigits(text string, i int) int {
	for i < len(text) && text[i] >= '0' && text[i] <= '9' {
		i++
	}
	return i
}

// value reads the numeral with the given decimal mark. The other one groups thousands.
func (n numeral) value(decimal mark, scalePercent bool) (float64, bool) {
	text := n.text
	if decimal == comma && n.mark != noMark {
		text = strings.ReplaceAll(strings.ReplaceAll(text, ".", ""), ",", ".")
	} else if n.mark != noMark {
		text = strings.ReplaceAll(text, ",", "")
	}
	if n.percent && scalePercent {
		text += "e-2" // this is exact, whereas dividing would round twice
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

func isDigits(cell string) bool {
	for i := range len(cell) {
		if cell[i] < '0' || cell[i] > '9' {
			return false
		}
	}
	return cell != ""
}

func hasLeadingZero(cell string) bool { return len(cell) > 1 && cell[0] == '0' && isDigits(cell) }

func parseBool(cell string) (value, ok bool) {
	value = strings.EqualFold(cell, "true")
	return value, value || strings.EqualFold(cell, "false")
}
