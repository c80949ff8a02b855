package schema

import (
	"fmt"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/pipeline"
)

// Moment is a date, a time of day or both.
type Moment struct {
	time.Time
	HasDate, HasZone bool
}

// ParseMoment reads ISO 8601 as the readers write it: 2013-04-25,
// 2013-04-25T14:30:00 with an optional fraction and zone, or 14:30:00.
func ParseMoment(text string) (m Moment, ok bool) {
	layout := ""
	m.HasDate = len(text) >= len(time.DateOnly) && text[4] == '-'
	if m.HasDate {
		layout = time.DateOnly
	}
	if clock := text[len(layout):]; clock != "" {
		if m.HasDate && clock[0] == ' ' {
			layout += " "
		} else if m.HasDate {
			layout += "T"
		}
		zoneStart := strings.IndexAny(clock, "Z+-")
		m.HasZone = zoneStart >= 0
		if m.HasZone {
			clock = clock[:zoneStart]
		}
		layout += "15:04"
		if hasSeconds := strings.Count(clock, ":") > 1; hasSeconds {
			layout += ":05"
		}
		if m.HasZone {
			layout += "Z07:00"
		}
	}
	var err error
	m.Time, err = time.Parse(layout, text)
	return m, err == nil && text != ""
}

// clockCell reads a cell of text that is a number, or a date and time, which it
// converts to seconds since 1970. Each cell must have the form of the one above it.
func clockCell(c *pipeline.Column, row int) (x float64, fault string) {
	m, isMoment := ParseMoment(c.Text(row))
	x, isNumber := CellNumber(c, row)
	above := row - 1
	for above >= 0 && c.IsNull(above) {
		above--
	}
	if above >= 0 {
		previous, previousIsMoment := ParseMoment(c.Text(above))
		sameForm := previousIsMoment == isMoment && previous.HasZone == m.HasZone
		if (isMoment || isNumber) && !sameForm {
			return 0, fmt.Sprintf("%q, but the one above it is %q; write them all in one form", c.Text(row), c.Text(above))
		}
	}
	switch {
	case isNumber:
		return x, ""
	case !isMoment:
		return 0, fmt.Sprintf("%q, which is neither a number nor a date and time", c.Text(row))
	case !m.HasDate:
		return 0, fmt.Sprintf("%q, which starts again at midnight; add the date, as in mutate(t, { %s = \"${date}T${%[2]s}\" })", c.Text(row), c.Name)
	}
	return float64(m.Unix()) + float64(m.Nanosecond())/1e9, ""
}
