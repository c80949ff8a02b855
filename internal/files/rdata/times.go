package rdata

import (
	"math"
	"slices"
	"time"
	_ "time/tzdata" // the zones, for machines that lack them

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/pipeline"
)

// zoneOf is the time zone of a vector of times. It is nil if the zone is not given or not known.
func zoneOf(o *object) *time.Location {
	name := o.attribute("tzone").text(0)
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" || name == "Local" {
		return nil
	}
	return zone
}

// periodSlots are the attributes in which a Period of the package lubridate keeps all but its seconds.
var periodSlots = []struct {
	name    string
	seconds float64
	isExact bool
}{
	{"minute", 60, true},
	{"hour", 3600, true},
	{"day", day, true},
	{"month", 365.25 * day / 12, false},
	{"year", 365.25 * day, false},
}

func isPeriod(o *object) bool {
	if !o.is("Period") || !o.isNumeric() {
		return false
	}
	for _, slot := range periodSlots {
		counts := o.attribute(slot.name)
		if !counts.isNumeric() || counts.length != o.length {
			return false
		}
	}
	return true
}

// period reads a Period in seconds, as lubridate's period_to_seconds does.
func (f *File) period(t *Table, name string, o *object, from int) pipeline.Column {
	values := make([]float64, t.Rows)
	null := make([]bool, t.Rows)
	isExact := true
	for i := range values {
		seconds := o.real(f.order, from+i)
		for _, slot := range periodSlots {
			count := o.attribute(slot.name).real(f.order, from+i)
			seconds += count * slot.seconds
			if !slot.isExact && math.Abs(count) > 0 {
				isExact = false
			}
		}
		null[i] = math.IsNaN(seconds)
		if !null[i] {
			values[i] = seconds
		}
	}
	if !isExact {
		periodInMonths.About(pipeline.ColumnName(name)).Warnf(&t.Remarks,
			"column %q is a Period with months or years. It was read in seconds, with 365.25 days in a year.\nIf that is not exact enough, store a number of months or days in R.", name)
	}
	return pipeline.NumberColumn("", values, null).Described("s", "")
}

// calendarFields are the elements of a POSIXlt that give the time. The year counts from 1900, and the month from 0.
var calendarFields = []string{"year", "mon", "mday", "hour", "min", "sec"}

// isCalendar reports whether an object is a POSIXlt with the given number of times.
func isCalendar(o *object, rows int) bool {
	isUnusable := func(name string) bool {
		field := o.element(name)
		return !field.isNumeric() || field.length != rows
	}
	return o.is("POSIXlt") && !slices.ContainsFunc(calendarFields, isUnusable)
}

// calendarText writes one time of a POSIXlt. Without a zone, it is the time on the clock. NA is empty.
func (f *File) calendarText(o *object, zone *time.Location, row int) string {
	var x [6]float64
	for i, name := range calendarFields {
		x[i] = o.element(name).real(f.order, row)
		if !(math.Abs(x[i]) < 1e6) {
			return ""
		}
	}
	clockIn := func(zone *time.Location) time.Time {
		minute := time.Date(1900+int(x[0]), time.Month(x[1]+1), int(x[2]), int(x[3]), int(x[4]), 0, 0, zone)
		return minute.Add(time.Duration(math.Round(x[5]*1e6)) * time.Microsecond)
	}
	if zone == nil {
		return files.Date(clockIn(time.UTC))
	}
	when := clockIn(zone)
	// When summer time ends, one hour on the clock occurs twice. isdst says which is meant.
	summer := o.element("isdst")
	if !summer.isNumeric() || row >= summer.length || summer.real(f.order, row) < 0 {
		return files.Instant(when)
	}
	for _, other := range []time.Time{when.Add(-time.Hour), when.Add(time.Hour)} {
		if files.Clock(other) == files.Clock(when) && other.IsDST() == (summer.real(f.order, row) > 0) {
			return files.Instant(other)
		}
	}
	return files.Instant(when)
}
