package tabular

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// dateText is a date as written. Its day and month may still have to change places.
type dateText struct {
	year          int
	first, second int    // the day and the month, unless the date is numeric and the order is "mdy"
	order         string // "dmy" or "mdy" if the spelling settles it
	numeric       bool   // the day and the month are numbers before the year, as in 03/04/2013
	shortYear     bool   // the year has two digits
	clock, zone   string
}

var (
	clockPart   = words.Pattern(`(?i)^(.+?)(?:T|,? +)(\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?) ?(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$`)
	yearFirst   = words.Pattern(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$`)
	yearLast    = words.Pattern(`^(\d\d?)([-/.])(\d\d?)[-/.](\d{4}|\d\d)$`)
	dayThenName = words.Pattern(`^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([A-Za-z]{3,9})\.?,?[-/ ]?(\d{4}|\d\d)$`)
	nameThenDay = words.Pattern(`^([A-Za-z]{3,9})\.?[- ](\d\d?)(?:st|nd|rd|th)?,?[- ](\d{4})$`)
)

// parseDate splits a date, with or without a time, into its parts. It does not check that the day exists.
func parseDate(cell string) (dateText, bool) {
	if len(cell) < 6 || len(cell) > 40 {
		return dateText{}, false
	}
	var clock, zone string
	if strings.Contains(cell, ":") {
		if m := clockPart().FindStringSubmatch(cell); m != nil {
			cell, clock, zone = m[1], m[2], m[3]
		}
	}
	d, year := splitDay(cell)
	d.clock, d.zone = clock, zone
	d.year = atoi(year)
	d.shortYear = len(year) == 2
	if d.shortYear {
		d.year = 1969 + (d.year+31)%100 // 69 is 1969 and 68 is 2068, as in POSIX
	}
	return d, year != "" && d.second > 0
}

// splitDay reads the day and the month of a date without a time. It returns the
// year as written, which is empty if the text is not a date.
func splitDay(text string) (d dateText, year string) {
	if m := yearFirst().FindStringSubmatch(text); m != nil {
		return dateText{first: atoi(m[3]), second: atoi(m[2]), order: "dmy"}, m[1]
	}
	// With a short year, only slashes make a date: 1.2.10 and 1-2-10 may be labels.
	if m := yearLast().FindStringSubmatch(text); m != nil && (m[2] == "/" || len(m[4]) == 4) {
		d = dateText{first: atoi(m[1]), second: atoi(m[3]), numeric: true}
		hasPoints := m[2] == "."
		if d.first > 12 || (hasPoints && d.second <= 12) {
			d.order = "dmy"
		} else if d.second > 12 {
			d.order = "mdy"
		}
		return d, m[4]
	}
	if m := dayThenName().FindStringSubmatch(text); m != nil {
		return dateText{first: atoi(m[1]), second: month(m[2]), order: "dmy"}, m[3]
	}
	if m := nameThenDay().FindStringSubmatch(text); m != nil {
		return dateText{first: atoi(m[2]), second: month(m[1]), order: "dmy"}, m[3]
	}
	return dateText{}, ""
}

// atoi reads digits that a pattern has matched.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// month is the number of the month whose English name starts with the given text, or 0.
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
	text := strings.ToUpper(strings.ReplaceAll(d.clock, " ", ""))
	for _, layout := range []string{"15:04:05", "15:04", "3:04:05PM", "3:04PM"} {
		if clock, err := time.Parse(layout, text); err == nil {
			sinceMidnight := clock.Sub(clock.Truncate(24 * time.Hour))
			return inZone(t.Add(sinceMidnight), d.zone)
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
		withMinutes := (strings.ReplaceAll(zone, ":", "") + "00")[:len("-0700")]
		z, err := time.Parse("-0700", withMinutes)
		if err != nil {
			return "", false
		}
		_, offset = z.Zone()
	}
	utc := t.Add(-time.Duration(offset) * time.Second)
	return files.Instant(utc.In(time.FixedZone("", offset))), true
}

// dates writes a column of dates in ISO 8601.
func (r *reader) dates(c *column) (pipeline.Column, error) {
	parsed, order, err := r.parseDates(c)
	if err != nil {
		return pipeline.Column{}, err
	}
	texts := make([]string, len(c.cells))
	written := map[string]string{} // by cell, since dates repeat
	for row, cell := range c.cells {
		texts[row] = written[cell]
		if texts[row] != "" || c.null[row] {
			continue
		}
		text, ok := parsed[cell].iso(order)
		if !ok {
			remedy := "Correct it, or set date_order."
			if !parsed[cell].numeric {
				remedy = c.remedies(row)
			}
			return pipeline.Column{}, c.fault(row, finding.BadCell, "which is not on the calendar", remedy)
		}
		texts[row] = text
		written[cell] = text
	}
	return pipeline.TextColumn(c.name, texts, c.null), nil
}

// parseDates parses each distinct cell, and finds the order of day and month:
// that of the setting, or else the one that the column's dates agree on.
func (r *reader) parseDates(c *column) (parsed map[string]dateText, order string, err error) {
	parsed = map[string]dateText{}
	order = r.DateOrder
	orderRow := -1     // the first row that shows the order
	ambiguousRow := -1 // the first that gives another day in the other order
	hasShortYear := false
	for row, cell := range c.cells {
		if _, seen := parsed[cell]; seen || c.null[row] {
			continue
		}
		d, ok := parseDate(cell)
		if !ok {
			return nil, "", c.fault(row, finding.BadCell, "which is not a date", c.remedies(row))
		}
		parsed[cell] = d
		hasShortYear = hasShortYear || d.shortYear
		if !d.numeric || r.DateOrder != "" {
			continue
		}
		switch {
		case d.order == "" && d.first != d.second && ambiguousRow < 0:
			ambiguousRow = row
		case d.order != "" && order == "":
			order = d.order
			orderRow = row
		case d.order != "" && d.order != order:
			return nil, "", c.fault(row, unclearDateOrder, fmt.Sprintf("but line %d has %q", c.lines[orderRow], c.cells[orderRow]), "Write them all in one order.")
		}
	}
	if order == "" && ambiguousRow >= 0 {
		return nil, "", c.fault(ambiguousRow, unclearDateOrder, "which could have the day or the month first", `Set date_order = "dmy" or "mdy".`)
	}
	if hasShortYear && r.DateOrder == "" {
		shortYears.About(c.name).Warnf(r, "column %q has two-digit years, which were read as 1969 to 2068.\nWrite them in full, or set date_order to confirm.", c.name)
	}
	return parsed, order, nil
}

func isDate(cell string) bool {
	_, ok := parseDate(cell)
	return ok
}
