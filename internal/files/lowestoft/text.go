package lowestoft

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/files"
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
		return nil, pipeline.Invalidf("", "Cannot read the file", "%s: %v.", name, err)
	}
	const endOfFile = "\x1a" // with which DOS programs end a file
	trimmed := strings.TrimRight(string(data), " \t\n"+endOfFile)
	return &text{name: name, lines: strings.Split(trimmed, "\n"), remarks: remarks}, nil
}

// locate formats a message, with the file and the line last read in front.
func (t *text) locate(format string, a []any) string {
	return fmt.Sprintf("%s line %d: %s", t.name, t.at, fmt.Sprintf(format, a...))
}

func (t *text) invalidf(summary, format string, a ...any) error {
	return pipeline.Invalidf("", summary, "%s", t.locate(format, a))
}

func (t *text) notef(format string, a ...any) {
	t.remarks.Notes = append(t.remarks.Notes, t.locate(format, a))
}

func (t *text) warnf(format string, a ...any) {
	t.remarks.Warnings = append(t.remarks.Warnings, t.locate(format, a))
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

// numbers reads the first n cells of the next line, and counts those after them.
func (t *text) numbers(n int, what string) (values []float64, spare int, err error) {
	cells := t.next()
	if cells == nil {
		return nil, 0, t.invalidf("File ends early", "the file ends before %s. Add what is missing, or correct the years in the header.", what)
	}
	for _, cell := range cells[:min(n, len(cells))] {
		x, ok := number(cell)
		if !ok {
			return nil, 0, t.invalidf("Not a number", "%s should stand here, but %q is not a number. Write numbers with a decimal point and white space between them, and NA for a missing one.", what, cell)
		}
		values = append(values, x)
	}
	if len(cells) < n {
		return nil, 0, t.invalidf("Row is too short", "%s needs %d numbers, but the line has %d. Write NA for a missing value, or correct the header.", what, n, len(cells))
	}
	return values, len(cells) - n, nil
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
		return span{}, t.invalidf("Wrong range", "the %s run from %g to %g. Give the first and the last, as whole numbers that span at most %d.", noun, first, last, limit)
	}
	return span{int(first), int(last)}, nil
}

// rows reads a row of n numbers for each year. The format allows spare numbers
// after them, but a row that starts with its year, or that is longer than the
// others, may have its values in the wrong columns.
func (t *text) rows(years span, n int, of string, each func(year int, values []float64)) error {
	firstSpare := 0 // the spare cells of the first row
	warned := false
	for year := years.first; year <= years.last; year++ {
		values, spare, err := t.numbers(n, fmt.Sprintf("the row%s for %d", of, year))
		switch {
		case err != nil:
			return err
		case spare > 0 && year > 1000 && values[0] == float64(year) && year == years.first:
			return t.invalidf("Row starts with its year", "a row holds only the values; the header gives the years. Remove that column.")
		case year == years.first && spare > 0:
			firstSpare = spare
			t.notef("only the first %d numbers of each row%s are read, as the header says.", n, of)
		case spare != firstSpare && !warned:
			warned = true
			t.warnf("this row has %d cells and the first has %d. Only the first %d are read, so check that they are in their columns.", n+spare, n+firstSpare, n)
		}
		each(year, values)
	}
	return nil
}
