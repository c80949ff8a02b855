package rdata

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
	_ "time/tzdata" // the zones, for machines that lack them

	"github.com/pecten-engine/pecten/internal/files"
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
	if math.IsNaN(x) {
		return ""
	}
	// as.character gives 15 digits, with an exponent if that is shorter.
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64)
	fixed, exponent := strconv.FormatFloat(x, 'f', -1, 64), strconv.FormatFloat(x, 'e', -1, 64)
	if len(exponent) < len(fixed) && o.deferred.typ == realType {
		return exponent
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

// addColumn adds the elements of a vector from the given one on.
func (f *File) addColumn(t *Table, name string, o *object, from int) error {
	var c pipeline.Column
	var err error
	switch write := f.writer(t, name, o); {
	case o.typ == stringType:
		c = f.texts(t.Rows, func(i int) string { return f.label(o, from+i) })
	case o.is("integer64") && o.typ == realType && o.sequence == nil:
		c = f.wideIntegers(o, from, t.Rows)
	case write != nil:
		c = f.texts(t.Rows, func(i int) (text string) {
			if x := o.real(f.order, from+i); !math.IsNaN(x) {
				var ok bool
				if text, ok = write(x); !ok && err == nil {
					err = fmt.Errorf("row %d of column %q holds %v, which is no %s", i+1, name, x, o.attribute("class").text(0))
				}
			}
			return text
		})
	default:
		values, truths, null := make([]float64, t.Rows), make([]bool, t.Rows), make([]bool, t.Rows)
		isCode := f.missingCodes(o)
		for i := range values {
			if x := o.real(f.order, from+i); math.IsNaN(x) || isCode(x) {
				null[i] = true
			} else {
				values[i], truths[i] = x, x != 0
			}
		}
		// R makes a column of NA alone logical, where any other format makes it numbers.
		if c = pipeline.NumberColumn("", values, null); o.typ == logicalType && slices.Contains(null, false) {
			c = pipeline.BoolColumn("", truths, null)
		}
		if o.is("difftime") {
			c.Unit = map[string]string{"secs": "s", "mins": "min", "hours": "h", "days": "days", "weeks": "weeks"}[o.attribute("units").text(0)]
		} else if o.is("units") {
			c.Unit = symbolicUnit(o.attribute("units"))
		}
	}
	c.Name = name
	t.Columns = append(t.Columns, c)
	return err
}

// missingCodes tests for what a column from SPSS declares missing, as the package haven's is.na does.
func (f *File) missingCodes(o *object) func(float64) bool {
	codes, span := map[float64]bool{}, o.attribute("na_range")
	for i, values := 0, o.attribute("na_values"); values.isNumeric() && i < min(values.length, 1000); i++ {
		codes[values.real(f.order, i)] = true
	}
	return func(x float64) bool {
		return codes[x] || span.isNumeric() && span.length == 2 && x >= span.real(f.order, 0) && x <= span.real(f.order, 1)
	}
}

// symbolicUnit writes a unit of the package units, which lists the factors above and below the line.
func symbolicUnit(o *object) (text string) {
	for side, between := range []string{" ", "/"} {
		for i, factors := 0, o.at(side); factors != nil && i < min(factors.length, 20); i++ {
			if text == "" && side == 1 {
				text = "1"
			}
			text = words.Join(between, text, factors.text(i))
		}
	}
	return unit.Power(text, 1)
}

const day = 86400

// writer gives the text that a number of the vector's class stands for. It is nil for plain numbers.
func (f *File) writer(t *Table, name string, o *object) func(float64) (string, bool) {
	// A double holds a time of today to about a microsecond.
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
			origin = float64(time.Date(int(from.real(f.order, 2)), time.Month(from.real(f.order, 0)), int(from.real(f.order, 1)), 0, 0, 0, 0, time.UTC).Unix())
		}
		return func(days float64) (string, bool) {
			when, ok := at(origin + math.Round(days*day))
			return files.Date(when), ok
		}
	case o.is("hms"), o.is("ITime"):
		return func(seconds float64) (string, bool) {
			when, ok := at(math.Abs(seconds))
			sign := map[bool]string{true: "-"}[seconds < 0]
			return fmt.Sprintf("%s%02d%s", sign, when.Unix()/3600, files.Clock(when)[2:]), ok
		}
	case o.is("POSIXct"):
		zoneName := o.attribute("tzone").text(0)
		zone, err := time.LoadLocation(zoneName)
		if err != nil || zoneName == "" || zoneName == "Local" {
			zone, t.NoZone = time.UTC, append(t.NoZone, name)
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
	values, texts, null, exact := make([]float64, rows), make([]string, rows), make([]bool, rows), true
	for i := range values {
		n := int64(f.order.Uint64(o.data[8*(from+i):]))
		if null[i] = n == math.MinInt64; !null[i] {
			values[i], texts[i], exact = float64(n), strconv.FormatInt(n, 10), exact && n > -1<<53 && n < 1<<53
		}
	}
	if exact {
		return pipeline.NumberColumn("", values, null)
	}
	return pipeline.TextColumn("", texts, null)
}
