package tabular

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// dateText is a date whose day and month may still have to change places.
type dateText struct {
	year, first, second int    // first is the day if order is "dmy"
	order               string // "dmy" or "mdy" if the spelling settles it
	numeric             bool   // as in 03/04/2013
	shortYear           bool
	clock, zone         string
}

var (
	clockPart   = words.Pattern(`(?i)^(.+?)(?:T|,? +)(\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?) ?(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$`)
	yearFirst   = words.Pattern(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$`)
	yearLast    = words.Pattern(`^(\d\d?)([-/.])(\d\d?)[-/.](\d{4}|\d\d)$`)
	dayThenName = words.Pattern(`^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([A-Za-z]{3,9})\.?,?[-/ ]?(\d{4}|\d\d)$`)
	nameThenDay = words.Pattern(`^([A-Za-z]{3,9})\.?[- ](\d\d?)(?:st|nd|rd|th)?,?[- ](\d{4})$`)
)

func parseDate(cell string) (d dateText, ok bool) {
	if len(cell) < 6 || len(cell) > 40 {
		return d, false
	}
	if m := matchIf(strings.Contains(cell, ":"), clockPart, cell); m != nil {
		cell, d.clock, d.zone = m[1], m[2], m[3]
	}
	number := func(text string) int {
		n, _ := strconv.Atoi(text)
		return n
	}
	year := ""
	if m := yearFirst().FindStringSubmatch(cell); m != nil {
		year, d.first, d.second, d.order = m[1], number(m[3]), number(m[2]), "dmy"
	} else if m := yearLast().FindStringSubmatch(cell); m != nil && (m[2] == "/" || len(m[4]) == 4) {
		year, d.first, d.second, d.numeric = m[4], number(m[1]), number(m[3]), true
		if d.first > 12 || (m[2] == "." && d.second <= 12) {
			d.order = "dmy"
		} else if d.second > 12 {
			d.order = "mdy"
		}
	} else if m := dayThenName().FindStringSubmatch(cell); m != nil {
		year, d.first, d.second, d.order = m[3], number(m[1]), month(m[2]), "dmy"
	} else if m := nameThenDay().FindStringSubmatch(cell); m != nil {
		year, d.first, d.second, d.order = m[3], number(m[2]), month(m[1]), "dmy"
	}
	if d.year, d.shortYear = number(year), len(year) == 2; d.shortYear {
		d.year = 1969 + (d.year+31)%100 // as POSIX has it
	}
	return d, year != "" && d.second > 0
}

func matchIf(worthTrying bool, pattern func() *regexp.Regexp, text string) []string {
	if !worthTrying {
		return nil
	}
	return pattern().FindStringSubmatch(text)
}

func month(name string) int {
	for m := time.January; m <= time.December; m++ {
		if strings.HasPrefix(strings.ToLower(m.String()), strings.ToLower(name)) {
			return int(m)
		}
	}
	return 0
}

// iso is the date in ISO 8601, or false if there is no such day or time.
func (d dateText) iso(order string) (string, bool) {
	day, month := d.first, d.second
	if d.numeric && order == "mdy" {
		day, month = month, day
	}
	t := time.Date(d.year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if t.Day() != day || int(t.Month()) != month {
		return "", false
	}
	if d.clock == "" {
		return files.Date(t), true
	}
	for _, layout := range []string{"15:04:05", "15:04", "3:04:05PM", "3:04PM"} {
		if clock, err := time.Parse(layout, strings.ToUpper(strings.ReplaceAll(d.clock, " ", ""))); err == nil {
			return inZone(t.Add(clock.Sub(clock.Truncate(24*time.Hour))), d.zone)
		}
	}
	return "", false
}

// inZone writes a time on the clock of a zone such as UTC, +01 or -03:30.
func inZone(t time.Time, zone string) (string, bool) {
	if zone == "" {
		return files.Date(t), true
	}
	offset := 0
	if zone[0] == '+' || zone[0] == '-' {
		z, err := time.Parse("-0700", (strings.ReplaceAll(zone, ":", "") + "00")[:5])
		if _, offset = z.Zone(); err != nil {
			return "", false
		}
	}
	return files.Instant(t.Add(-time.Duration(offset) * time.Second).In(time.FixedZone("", offset))), true
}

// dates writes a column of dates in ISO 8601.
func (r *reader) dates(c *column) (pipeline.Column, error) {
	parsed := map[string]dateText{}
	order, orderRow, doubtRow, short := r.DateOrder, -1, -1, false
	for row, cell := range c.cells {
		if _, seen := parsed[cell]; seen || c.null[row] {
			continue
		}
		d, ok := parseDate(cell)
		if !ok {
			return pipeline.Column{}, c.fault(row, "Not a date", "which is not a date", c.remedies(row))
		}
		parsed[cell], short = d, short || d.shortYear
		switch {
		case !d.numeric || r.DateOrder != "":
		case d.order == "" && d.first != d.second && doubtRow < 0:
			doubtRow = row
		case d.order != "" && order == "":
			order, orderRow = d.order, row
		case d.order != "" && d.order != order:
			return pipeline.Column{}, c.fault(row, "Dates are in two orders", fmt.Sprintf("but line %d has %q", c.lines[orderRow], c.cells[orderRow]), "Write them all in one order.")
		}
	}
	if order == "" && doubtRow >= 0 {
		return pipeline.Column{}, c.fault(doubtRow, "Ambiguous date", "which could have the day or the month first", `Set date_order = "dmy" or "mdy".`)
	}
	if short && r.DateOrder == "" {
		r.warnf(c.name, "column %q has two-digit years, which were read as 1969 to 2068. Write them in full, or set date_order to confirm.", c.name)
	}
	texts, written := make([]string, len(c.cells)), map[string]string{}
	for row, cell := range c.cells {
		if texts[row] = written[cell]; texts[row] != "" || c.null[row] {
			continue
		}
		var ok bool
		if texts[row], ok = parsed[cell].iso(order); !ok {
			remedy := "Correct it, or set date_order."
			if !parsed[cell].numeric {
				remedy = c.remedies(row)
			}
			return pipeline.Column{}, c.fault(row, "Not a date", "which is not on the calendar", remedy)
		}
		written[cell] = texts[row]
	}
	return pipeline.TextColumn(c.name, texts, c.null), nil
}

func isDate(cell string) bool {
	_, ok := parseDate(cell)
	return ok
}
