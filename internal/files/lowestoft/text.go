package lowestoft

import (
	"fmt"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// text is a file that is being read line by line.
type text struct {
	name    string
	lines   []string
	at      int  // the number of the line last read
	commas  bool // a comma between the years has shown that commas are separators
	remarks *pipeline.Remarks
}

func (f Folder) text(name string, remarks *pipeline.Remarks) (*text, error) {
	data, err := f.Open(name)
	if err == nil {
		data, _, err = files.DecodeText(data, "")
	}
	if err != nil {
		return nil, finding.Unreadable.Invalidf("", "%s: %v.", name, err)
	}
	const endOfFile = "\x1a" // with which DOS programs end a file
	trimmed := strings.TrimRight(string(data), " \t\n"+endOfFile)
	return &text{name: name, lines: strings.Split(trimmed, "\n"), remarks: remarks}, nil
}

// locate formats a message, with the file and the line last read in front.
func (t *text) locate(format string, a []any) string {
	return fmt.Sprintf("%s line %d: %s", t.name, t.at, fmt.Sprintf(format, a...))
}

func (t *text) invalidf(code finding.Error, format string, a ...any) error {
	return code.Invalidf("", "%s", t.locate(format, a))
}

func (t *text) notef(format string, a ...any) {
	t.remarks.Notes = append(t.remarks.Notes, t.locate(format, a))
}

func (t *text) warnf(warning finding.Warning, format string, a ...any) {
	warning.Warnf(t.remarks, "%s", t.locate(format, a))
}

// subject is the file's name without its folder, followed by a detail that may be empty.
func (t *text) subject(detail string) string { return words.Join(" ", path.Base(t.name), detail) }

// attribute matches the comment with which SAM starts an attribute of the data, such as #'@weight.
var attribute = regexp.MustCompile(`^\s*#+'\s*@\s*([\w.-]+)`)

// warnOfAttributes warns once of each attribute in the file.
func (t *text) warnOfAttributes() {
	var seen []string
	for i, line := range t.lines {
		match := attribute.FindStringSubmatch(line)
		if match == nil || slices.Contains(seen, match[1]) {
			continue
		}
		seen = append(seen, match[1])
		unusedAttribute.About(t.subject(match[1])).Warnf(t.remarks, "%s line %d gives the data the attribute %q, which SAM uses and Pecten does not.\n"+
			"The results will differ from SAM's. If that is acceptable, remove the attribute or accept this finding.", t.name, i+1, match[1])
	}
}

// title reads the first line, which may be blank.
func (t *text) title() string {
	t.at = 1
	return strings.Trim(t.lines[0], " \t\"")
}

// next returns the cells of the next line that has more than a comment. It is nil at the end.
// A comma before white space is a separator. Any other comma could be a decimal
// mark, so it stays in its cell unless the file is known to separate with commas.
func (t *text) next() []string {
	for t.at < len(t.lines) {
		line, _, _ := strings.Cut(t.lines[t.at], "#")
		t.at++
		if t.commas {
			line = strings.ReplaceAll(strings.TrimRight(line, ", \t"), ",", ", ")
		}
		cells := strings.Fields(line)
		for i := range cells {
			cells[i] = strings.TrimSuffix(cells[i], ",")
		}
		if len(cells) > 0 {
			return cells
		}
	}
	return nil
}

var fortran = strings.NewReplacer("D", "e", "d", "e", "−", "-")

// number reads a cell. NA is NaN.
func number(cell string) (float64, bool) {
	if cell == "NA" || cell == "NaN" {
		return math.NaN(), true
	}
	x, err := strconv.ParseFloat(fortran.Replace(cell), 64)
	return x, err == nil && !math.IsInf(x, 0) && !strings.ContainsAny(cell, "xX_")
}

func allNumbers(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		_, ok := number(cell)
		return !ok
	})
}

// numbers reads the first n cells of the next line, and returns those after them too.
func (t *text) numbers(n int, what string) (values []float64, spare []string, err error) {
	cells := t.next()
	if cells == nil {
		return nil, nil, t.invalidf(malformed, "the file ends before %s.\nAdd what is missing, or correct the years in the header.", what)
	}
	for _, cell := range cells[:min(n, len(cells))] {
		x, ok := number(cell)
		if !ok {
			return nil, nil, t.invalidf(malformed, "%s should be here, but %q is not a number.\nWrite numbers with a decimal point and white space between them, and NA for a missing one.", what, cell)
		}
		values = append(values, x)
	}
	if len(cells) < n {
		return nil, nil, t.invalidf(malformed, "%s needs %d numbers, but the line has %d.\nWrite NA for a missing value, or correct the header.", what, n, len(cells))
	}
	return values, cells[n:], nil
}

// span is the first and last of some years or ages.
type span struct{ first, last int }

func (s span) count() int { return s.last - s.first + 1 }

// The limits on a file's header.
const (
	maxYears = 2000
	maxAges  = 200
)

var yearsWithComma = regexp.MustCompile(`^\d{4},\d{4}\b`)

// years reads a range of years, and learns from it whether the file has commas.
func (t *text) years() (span, error) {
	at := t.at
	if cells := t.next(); cells != nil && yearsWithComma.MatchString(cells[0]) {
		t.commas = true
	}
	t.at = at
	return t.span("years", maxYears)
}

// span reads a range of at most limit years or ages.
func (t *text) span(noun string, limit int) (span, error) {
	ends, _, err := t.numbers(2, "the range of "+noun)
	if err != nil {
		return span{}, err
	}
	first, last := ends[0], ends[1]
	areWhole := first == math.Trunc(first) && last == math.Trunc(last)
	if !areWhole || last < first || last-first >= float64(limit) || math.Abs(first) > 1e6 {
		return span{}, t.invalidf(malformed, "the %s run from %g to %g.\nGive the first and the last, as whole numbers that span at most %d.", noun, first, last, limit)
	}
	return span{int(first), int(last)}, nil
}

// rows reads a row of n numbers for each year, of a survey or else of the file's one quantity.
// The format allows spare cells after them, but a row that starts with its year, or that
// is longer than the others, may have its values in the wrong columns.
func (t *text) rows(years span, n int, survey string, each func(year int, values []float64)) error {
	of := words.Enclose(" of ", survey, "")
	firstSpare := 0 // how many spare cells the first row has
	warned := false
	for year := years.first; year <= years.last; year++ {
		values, spare, err := t.numbers(n, fmt.Sprintf("the row%s for %d", of, year))
		if err != nil {
			return err
		}
		if year == years.first {
			firstSpare = len(spare)
		}
		switch {
		case len(spare) > 0 && year > 1000 && values[0] == float64(year) && year == years.first:
			return t.invalidf(malformed, "the row starts with its year, but the header gives the years.\nRemove that column.")
		case warned:
		case len(spare) != firstSpare:
			warned = true
			t.warnf(unevenRow.About(t.subject(survey)), "this row has %d cells and the first has %d. Only the first %d are read.\nCheck that they are in their columns.",
				n+len(spare), n+firstSpare, n)
		case slices.ContainsFunc(spare, isPositive):
			warned = true
			t.warnf(unreadNumbers.About(t.subject(words.Join(" ", survey, "columns"))), "the rows%s have %d cells, but only the first %d are read, as the header says.\n"+
				"Correct the header's ages or layout, or remove the other columns.", of, n+len(spare), n)
		case year == years.first && len(spare) > 0:
			t.notef("only the first %d numbers of each row%s are read, as the header says.", n, of)
		}
		each(year, values)
	}
	return nil
}

func isPositive(cell string) bool {
	x, ok := number(cell)
	return ok && x > 0
}
