package rdata

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// label is an element of a character vector; NA is empty.
func (f *File) label(o *object, i int) string {
	if o == nil || o.deferred == nil || i >= o.length {
		return o.text(i)
	}
	x := o.deferred.real(f.order, i)
	if o.deferred.typ == realType {
		return realText(x, o.scipen)
	}
	if math.IsNaN(x) {
		return ""
	}
	return strconv.Itoa(int(x))
}

// realText writes a double as as.character does in R 4.2. That finds the fewest digits that give the
// number to 15 significant ones. It uses an exponent if that is shorter by more than scipen
// characters. Without an exponent it writes every digit before the point, even beyond the 15th.
func realText(x float64, scipen int) string {
	const naPayload = 1954 // NA is the NaN that has this in its lower 32 bits
	switch {
	case math.IsNaN(x) && uint32(math.Float64bits(x)) == naPayload:
		return ""
	case !number.IsFinite(x):
		return strings.TrimPrefix(fmt.Sprint(x), "+")
	case x == 0:
		x = 0 // without its sign
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', 14, 64), "e")
	mantissa = strings.TrimRight(mantissa, "0")
	_, decimals, _ := strings.Cut(mantissa, ".")
	power, _ := strconv.Atoi(exponent)
	fixed := strconv.FormatFloat(x, 'f', max(len(decimals)-power, 0), 64)
	scientific := strings.TrimSuffix(mantissa, ".") + "e" + exponent
	if len(fixed) > len(scientific)+scipen {
		return scientific
	}
	return fixed
}

func (f *File) texts(rows int, cell func(int) string) pipeline.Column {
	texts, null := make([]string, rows), make([]bool, rows)
	for i := range texts {
		texts[i] = cell(i)
		null[i] = texts[i] == ""
	}
	return pipeline.TextColumn("", texts, null)
}

// addColumn adds a column with t.Rows elements of a vector, starting at the index from.
func (f *File) addColumn(t *Table, name string, o *object, from int) error {
	var c pipeline.Column
	var err error
	format := f.formatter(t, name, o)
	switch {
	case o.typ == stringType:
		codes := o.attribute("na_values").allTexts() // that a column from SPSS declares missing
		c = f.texts(t.Rows, func(i int) string {
			if text := f.label(o, from+i); !slices.Contains(codes, text) {
				return text
			}
			return ""
		})
	case isPeriod(o):
		c = f.period(t, name, o, from)
	case o.is("integer64") && o.typ == realType && o.sequence == nil:
		c = f.wideIntegers(o, from, t.Rows)
	case format != nil:
		c = f.texts(t.Rows, func(i int) string {
			x := o.real(f.order, from+i)
			if math.IsNaN(x) {
				return ""
			}
			text, ok := format(x)
			if !ok && err == nil {
				err = fmt.Errorf("row %d of column %q is %v, which is not a valid %s", i+1, name, x, o.attribute("class").text(0))
			}
			return text
		})
	default:
		c = f.numbers(o, from, t.Rows)
		c.Unit = unitOf(o)
	}
	c.Name = name
	t.Columns = append(t.Columns, c)
	return err
}

// numbers reads a logical, integer or real vector.
func (f *File) numbers(o *object, from, rows int) pipeline.Column {
	values := make([]float64, rows)
	truths := make([]bool, rows)
	null := make([]bool, rows)
	isCode := f.missingCodes(o)
	for i := range values {
		x := o.real(f.order, from+i)
		if math.IsNaN(x) || isCode(x) {
			null[i] = true
			continue
		}
		values[i] = x
		truths[i] = x != 0
	}
	// R makes a column that has only NA logical. Every other format reads it as numbers, so this one does too.
	if o.typ == logicalType && slices.Contains(null, false) {
		return pipeline.BoolColumn("", truths, null)
	}
	return pipeline.NumberColumn("", values, null)
}

var difftimeUnits = map[string]string{"secs": "s", "mins": "min", "hours": "h", "days": "days", "weeks": "weeks"}

// unitOf is the unit of a vector whose class has one.
func unitOf(o *object) string {
	switch {
	case o.is("difftime"):
		return difftimeUnits[o.attribute("units").text(0)]
	case o.is("Duration"), o.is("Interval"):
		return "s"
	case o.is("times"): // of the package chron
		return "days"
	case o.is("units"):
		return symbolicUnit(o.attribute("units"))
	}
	return ""
}

// missingCodes returns a test for the values that a column from SPSS declares missing, like is.na in the package haven.
func (f *File) missingCodes(o *object) func(float64) bool {
	codes := map[float64]bool{}
	if values := o.attribute("na_values"); values.isNumeric() {
		for i := range min(values.length, 1000) {
			codes[values.real(f.order, i)] = true
		}
	}
	span := o.attribute("na_range")
	if !span.isNumeric() || span.length != 2 {
		return func(x float64) bool { return codes[x] }
	}
	low, high := span.real(f.order, 0), span.real(f.order, 1)
	return func(x float64) bool { return codes[x] || (x >= low && x <= high) }
}

// symbolicUnit writes a unit of the package units, which lists the factors above and below the line.
func symbolicUnit(o *object) (text string) {
	for side, between := range []string{" ", "/"} {
		factors := o.at(side)
		if factors == nil {
			continue
		}
		for i := range min(factors.length, 20) {
			if text == "" && side == 1 {
				text = "1"
			}
			text = words.Join(between, text, factors.text(i))
		}
	}
	return unit.Power(text, 1)
}

const day = 86400 // seconds

// formatter returns a function that gives the text for which a number of the vector's
// class stands, such as a factor's level or a date. It is nil for plain numbers.
func (f *File) formatter(t *Table, name string, o *object) func(float64) (string, bool) {
	// A double keeps a present-day time to about a microsecond.
	at := func(seconds float64) (time.Time, bool) {
		return time.UnixMicro(int64(math.Round(seconds * 1e6))).UTC(), math.Abs(seconds) < 2e11
	}
	switch {
	case o.is("factor"):
		levels := o.attribute("levels")
		return func(code float64) (string, bool) {
			if levels == nil || code < 1 || code > float64(levels.length) {
				return "", false
			}
			return f.label(levels, int(code)-1), true
		}
	case o.is("Date"):
		return func(days float64) (string, bool) {
			when, ok := at(math.Floor(days) * day)
			return files.Date(when), ok
		}
	case o.is("dates"): // of the package chron: days from an origin of month, day and year
		origin := 0.0
		if from := o.attribute("origin"); from.isNumeric() && from.length == 3 {
			month := time.Month(from.real(f.order, 0))
			dayOfMonth := int(from.real(f.order, 1))
			year := int(from.real(f.order, 2))
			origin = float64(time.Date(year, month, dayOfMonth, 0, 0, 0, 0, time.UTC).Unix())
		}
		return func(days float64) (string, bool) {
			when, ok := at(origin + math.Round(days*day))
			return files.Date(when), ok
		}
	case o.is("hms"), o.is("ITime"):
		return func(seconds float64) (string, bool) {
			when, ok := at(math.Abs(seconds))
			sign := ""
			if seconds < 0 {
				sign = "-"
			}
			hours := when.Unix() / 3600 // may be 24 or more
			return fmt.Sprintf("%s%02d%s", sign, hours, files.Clock(when)[len("15"):]), ok
		}
	case o.is("POSIXct"):
		zone := zoneOf(o)
		if zone == nil {
			zone = time.UTC
			t.NoZone = append(t.NoZone, name)
		}
		return func(seconds float64) (string, bool) {
			when, ok := at(seconds)
			return files.Instant(when.In(zone)), ok
		}
	}
	return nil
}

// wideIntegers reads the package bit64's integers, which it keeps in the bits of
// doubles. They are text if one has more digits than a number keeps.
func (f *File) wideIntegers(o *object, from, rows int) pipeline.Column {
	values := make([]float64, rows)
	texts := make([]string, rows)
	null := make([]bool, rows)
	exact := true
	for i := range values {
		n := int64(f.order.Uint64(o.data[8*(from+i):]))
		if n == math.MinInt64 { // NA
			null[i] = true
			continue
		}
		values[i] = float64(n)
		texts[i] = strconv.FormatInt(n, 10)
		exact = exact && n > -1<<53 && n < 1<<53
	}
	if exact {
		return pipeline.NumberColumn("", values, null)
	}
	return pipeline.TextColumn("", texts, null)
}
