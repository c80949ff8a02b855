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
	marks
)

// numeral is the text of a number, before the decimal mark is settled.
type numeral struct {
	text    string // sign, digits, points, commas and exponent only
	mark    mark
	percent bool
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

func parseNumeral(cell string) (numeral, bool) {
	if m, ok := plainMark(cell); ok {
		return numeral{text: cell, mark: m}, true
	}
	if cell == "" || (cell[0] >= 'A' && cell[0] <= 'z') { // the quick way out for most labels
		return numeral{}, false
	}
	text, percent := strings.CutSuffix(tidy.Replace(cell), "%")
	if text = strings.TrimSpace(text); spaced().MatchString(text) {
		text = strings.ReplaceAll(text, " ", "")
	}
	n := numeral{text: fortran().ReplaceAllString(text, "${1}e$2"), percent: percent}
	var ok bool
	switch n.mark, ok = plainMark(n.text); {
	case ok:
	case commaGroup().MatchString(n.text):
		n.mark, ok = point, true
	case pointGroup().MatchString(n.text):
		n.mark, ok = comma, true
	}
	return n, ok && (!percent || !strings.ContainsAny(n.text, "eE"))
}

// plainMark reads a numeral with at most one point or comma.
func plainMark(text string) (m mark, ok bool) {
	i := 0
	sign := func() {
		if i < len(text) && (text[i] == '-' || text[i] == '+') {
			i++
		}
	}
	digits := func() int {
		start := i
		for i < len(text) && text[i] >= '0' && text[i] <= '9' {
			i++
		}
		return i - start
	}
	sign()
	start, before, after := i, digits(), 0
	if i < len(text) && (text[i] == '.' || text[i] == ',') {
		if m = point; text[i] == ',' {
			m = comma
		}
		i++
		after = digits()
		if after == 3 && before >= 1 && before <= 3 && text[start] != '0' && i == len(text) {
			m += pointOrGroup - point
		}
	}
	if before+after > 0 && i+1 < len(text) && (text[i] == 'e' || text[i] == 'E') {
		i++
		if sign(); digits() == 0 {
			return m, false
		}
	}
	return m, before+after > 0 && i == len(text) && (m != comma || after > 0)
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
		text += "e-2" // exact, where dividing would round twice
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
