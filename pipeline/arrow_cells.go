package pipeline

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // a timestamp's zone, on machines that lack them

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
)

func columnType(t arrow.DataType) (Type, error) {
	switch id := t.ID(); {
	case arrow.IsInteger(id), arrow.IsFloating(id), id == arrow.FLOAT16, arrow.IsDecimal(id), id == arrow.DURATION, id == arrow.NULL:
		return Number, nil
	case id == arrow.BOOL:
		return Bool, nil
	case id == arrow.STRING, id == arrow.LARGE_STRING, id == arrow.STRING_VIEW, id == arrow.DICTIONARY,
		id == arrow.DATE32, id == arrow.DATE64, id == arrow.TIMESTAMP, id == arrow.TIME32, id == arrow.TIME64:
		return Text, nil
	}
	return "", fmt.Errorf("the Arrow type %v is not a number, text, date or truth value; drop or convert the column", t)
}

// hasLongIntegers reports whether an array has whole numbers with more digits than
// a float64 keeps. Those are identifiers, and are read as text.
func hasLongIntegers(a arrow.Array) bool {
	switch a.DataType().ID() {
	case arrow.INT64, arrow.UINT64, arrow.DECIMAL128, arrow.DECIMAL256:
		if d, ok := a.DataType().(arrow.DecimalType); ok && d.GetScale() != 0 {
			return false
		}
		for i := range a.Len() {
			if !a.IsNull(i) && math.Abs(arrowNumber(a, i)) >= 1<<53 {
				return true
			}
		}
	}
	return false
}

func (c *Column) appendArray(a arrow.Array) error {
	values, index := a, func(i int) int { return i }
	if d, ok := a.(*array.Dictionary); ok { // a null may be among the indices or the values
		values, index = d.Dictionary(), d.GetValueIndex
	}
	text, err := arrowText(values)
	if err != nil {
		return err
	}
	for i := range a.Len() {
		null := a.IsNull(i) || values.DataType().ID() == arrow.NULL || values.IsNull(index(i))
		switch {
		case c.typ == Text && null:
			c.texts = append(c.texts, "")
		case c.typ == Text:
			c.texts = append(c.texts, text(index(i)))
		case null:
			c.numbers = append(c.numbers, 0)
		default:
			x := arrowNumber(a, i)
			c.numbers = append(c.numbers, x)
			null = math.IsNaN(x)
		}
		c.null = append(c.null, null)
	}
	return nil
}

// arrowText writes an array's cells, with dates and times in ISO 8601 as from any other file.
func arrowText(a arrow.Array) (func(i int) string, error) {
	const clock = "15:04:05.999999999"
	local := func(t time.Time) string { return strings.TrimSuffix(t.Format("2006-01-02T"+clock), "T00:00:00") }
	switch a := a.(type) {
	case *array.Timestamp:
		typ, _ := a.DataType().(*arrow.TimestampType)
		if typ.TimeZone == "" {
			return func(i int) string { return local(a.Value(i).ToTime(typ.Unit).UTC()) }, nil
		}
		zone, err := typ.GetZone()
		return func(i int) string { return a.Value(i).ToTime(typ.Unit).In(zone).Format(time.RFC3339Nano) }, err
	case *array.Date64:
		return func(i int) string { return local(time.UnixMilli(int64(a.Value(i))).UTC()) }, nil
	case *array.Time32:
		typ, _ := a.DataType().(*arrow.Time32Type)
		return func(i int) string { return a.Value(i).ToTime(typ.Unit).Format(clock) }, nil
	case *array.Time64:
		typ, _ := a.DataType().(*arrow.Time64Type)
		return func(i int) string { return a.Value(i).ToTime(typ.Unit).Format(clock) }, nil
	case *array.Decimal128:
		return func(i int) string { return decimalText(a.Value(i).BigInt().String(), a) }, nil
	case *array.Decimal256:
		return func(i int) string { return decimalText(a.Value(i).BigInt().String(), a) }, nil
	case *array.Float64, *array.Float32:
		return func(i int) string { return FormatNumber(arrowNumber(a, i)) }, nil
	}
	return a.ValueStr, nil
}

// decimalText writes a decimal number from its digits and the scale of its array.
func decimalText(digits string, a arrow.Array) string {
	if typ, _ := a.DataType().(arrow.DecimalType); typ.GetScale() != 0 {
		return FormatNumber(parsed(digits + "e" + strconv.Itoa(-int(typ.GetScale()))))
	}
	return digits
}

func parsed(text string) float64 {
	x, _ := strconv.ParseFloat(text, 64)
	return x
}

func arrowNumber(a arrow.Array, i int) float64 {
	switch a := a.(type) {
	case *array.Float64:
		return a.Value(i)
	case *array.Float32: // the number that was written: 99.9, not 99.90000153
		return parsed(strconv.FormatFloat(float64(a.Value(i)), 'g', -1, 32))
	case *array.Float16:
		return float64(a.Value(i).Float32())
	case *array.Decimal128:
		return parsed(decimalText(a.Value(i).BigInt().String(), a))
	case *array.Decimal256:
		return parsed(decimalText(a.Value(i).BigInt().String(), a))
	case *array.Duration:
		typ, _ := a.DataType().(*arrow.DurationType)
		return float64(a.Value(i)) / float64(time.Second/typ.Unit.Multiplier())
	case *array.Int64:
		return float64(a.Value(i))
	case *array.Int32:
		return float64(a.Value(i))
	case *array.Int16:
		return float64(a.Value(i))
	case *array.Int8:
		return float64(a.Value(i))
	case *array.Uint64:
		return float64(a.Value(i))
	case *array.Uint32:
		return float64(a.Value(i))
	case *array.Uint16:
		return float64(a.Value(i))
	case *array.Uint8:
		return float64(a.Value(i))
	case *array.Boolean:
		if a.Value(i) {
			return 1
		}
	}
	return 0
}
