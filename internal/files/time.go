package files

import (
	"strings"
	"time"
)

// Every reader writes dates and times in these forms of ISO 8601.

// Date writes a date and time that have no zone. Midnight is the bare date.
func Date(t time.Time) string {
	return strings.TrimSuffix(t.Format("2006-01-02T15:04:05.999999999"), "T00:00:00")
}

// Instant writes a date and time with the offset of their zone.
func Instant(t time.Time) string { return t.Format(time.RFC3339Nano) }

// Clock writes a time of day.
func Clock(t time.Time) string { return t.Format("15:04:05.999999999") }
