package workbook

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// format is what a number format says about the numbers that have it.
type format struct {
	kind   Kind
	digits int    // a whole number is padded with zeros to this many digits
	suffix string // the text that is shown after a number, such as kg
}

// builtIn is a format that a file gives by its number alone (ECMA-376 part 1, 18.8.30).
func builtIn(id int) format {
	switch {
	case id == 9, id == 10:
		return format{kind: Percent}
	case id >= 18 && id <= 21, id == 45, id == 47, id >= 32 && id <= 35:
		return format{kind: Clock}
	case id == 46:
		return format{kind: Elapsed}
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return format{kind: Date}
	}
	return format{kind: Number}
}

var (
	literal   = regexp.MustCompile(`"[^"]*"|[\\_*].`)
	elapsed   = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	bracketed = regexp.MustCompile(`\[[^\]]*\]|general|am/pm|a/p`) // colours, conditions and locales, and words

	// A comma after the last digit would divide the number by 1,000, so that the suffix is not its unit.
	suffixed = words.Pattern(`^[#0,.]*[#0]((?: |\\.|"[^"]*")+)(?:;|$)`)
)

// parseFormat classifies a format code, such as 0.0% or dd/mm/yyyy, by its letters that are not literal text.
func parseFormat(code string) format {
	onlyZeros := code != "" && strings.Trim(strings.TrimSuffix(code, ";@"), "0") == ""
	if onlyZeros {
		return format{kind: Number, digits: strings.Count(code, "0")}
	}
	if match := suffixed().FindStringSubmatch(code); match != nil {
		return format{kind: Number, suffix: strings.TrimSpace(strings.NewReplacer(`"`, "", `\`, "").Replace(match[1]))}
	}
	code = literal.ReplaceAllString(strings.ToLower(code), "")
	code, _, _ = strings.Cut(code, ";") // the first section is for positive numbers
	letters := bracketed.ReplaceAllString(code, "")
	// The zero of ss.0 is a fraction of a second. An m is the month, unless hours or seconds are shown.
	hasDigits := strings.ContainsAny(letters, "#?") || (strings.Contains(letters, "0") && !strings.Contains(letters, "s.0"))
	hasClock := strings.ContainsAny(letters, "hs")
	hasDate := strings.ContainsAny(letters, "yd") || (strings.Contains(letters, "m") && !hasClock)
	switch {
	case elapsed.MatchString(code):
		return format{kind: Elapsed}
	case hasDigits && strings.Contains(letters, "%"):
		return format{kind: Percent}
	case hasDigits:
		return format{kind: Number}
	case hasDate:
		return format{kind: Date}
	case hasClock:
		return format{kind: Clock}
	}
	return format{kind: Number}
}

func (b *Book) readStyles(part string) error {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var sheet struct {
		Custom []numberFormat `xml:"numFmts>numFmt"`
		Styles []numberFormat `xml:"cellXfs>xf"`
	}
	err := b.decode(part, &sheet)
	custom := map[int]format{}
	for _, f := range sheet.Custom {
		custom[f.ID] = parseFormat(f.Code)
	}
	for _, style := range sheet.Styles {
		f, ok := custom[style.ID]
		if !ok {
			f = builtIn(style.ID)
		}
		b.formats = append(b.formats, f)
	}
	return optional(err)
}

// lastDay is 31 December 9999, after which Excel shows no date.
const lastDay = 2958465

func (b *Book) formatOf(style int) format {
	if style >= 0 && style < len(b.formats) {
		return b.formats[style]
	}
	return format{kind: Number}
}

// number writes a stored number as its style says.
func (b *Book) number(x float64, style int) (string, Kind) {
	f := b.formatOf(style)
	dated := f.kind == Date || f.kind == Clock
	switch {
	case dated && x >= 0 && x < 1 && (f.kind == Clock || !b.from1904):
		return files.Clock(b.time(x)), Clock
	case dated && x >= 0 && x < lastDay:
		return files.Date(b.time(x)), Date
	case dated: // outside Excel's calendar
		f.kind = Number
	case x >= 0 && x == math.Trunc(x) && f.digits > 1 && f.digits > len(pipeline.FormatNumber(x)):
		return fmt.Sprintf("%0*.0f", f.digits, x), Text
	}
	return pipeline.FormatNumber(x), f.kind
}

// Excel counts days from 30 December 1899. It also counts 29 February 1900, which
// did not exist, so the days before that have a number that is one too small.
var epoch = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)

// time converts Excel's days to a time. Rounding to the second removes the rounding error in the fraction of a day.
func (b *Book) time(days float64) time.Time {
	if b.from1904 {
		days += 1462 // from the usual epoch to 1 January 1904
	} else if days < 60 {
		days++
	}
	return time.Unix(epoch.Unix()+int64(math.Round(days*86400)), 0).UTC()
}

// Days converts the text of a Date or Clock cell back to the number that Excel stores.
func Days(text string) string {
	for _, layout := range []string{time.DateOnly, "2006-01-02T15:04:05", time.TimeOnly} {
		if t, err := time.Parse(layout, text); err == nil {
			seconds := t.Unix() - epoch.Unix()
			if layout == time.TimeOnly {
				seconds = int64(3600*t.Hour() + 60*t.Minute() + t.Second())
			} else if seconds < 61*86400 {
				seconds -= 86400
			}
			return strconv.FormatFloat(float64(seconds)/86400, 'f', -1, 64)
		}
	}
	return text
}
