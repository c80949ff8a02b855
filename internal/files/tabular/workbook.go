package tabular

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/unicode/norm"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

func (r *reader) workbook(data []byte) (g *grid, err error) {
	defer func() { // the library panics on some damage
		if p := recover(); p != nil {
			g, err = nil, r.unreadable("the workbook is damaged: %v", p)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes, ShortDatePattern: "yyyy-mm-dd",
	})
	if err != nil {
		return nil, r.unreadable("the workbook is damaged: %v", err)
	}
	defer func() { _ = book.Close() }()
	sheet, err := r.chooseSheet(book)
	if err != nil {
		return nil, err
	}
	r.notef("read the sheet %q", sheet)
	return r.fill(r.sheetRows(book, sheet), 0, 0)
}

func (r *reader) chooseSheet(book *excelize.File) (string, error) {
	sheets := book.GetSheetList()
	chosen := slices.DeleteFunc(slices.Clone(sheets), func(sheet string) bool {
		if r.Sheet != "" {
			return words.Fold(sheet) != words.Fold(r.Sheet)
		}
		rows, _, err := sample(r.sheetRows(book, sheet))
		return len(rows) == 0 && err == nil
	})
	if len(chosen) != 1 {
		return "", pipeline.Invalidf("sheet", "Which sheet?", "The sheets of %s are %s. Set sheet to the one with the table.%s",
			r.name, words.List(sheets, 20), words.Suggest(r.Sheet, sheets))
	}
	return chosen[0], nil
}

// sheetRows reads each row twice over: as stored, which has every digit, and as
// shown, which tells dates and padded identifiers from plain numbers.
func (r *reader) sheetRows(book *excelize.File, sheet string) records {
	props, _ := book.GetWorkbookProps()
	from1904 := props.Date1904 != nil && *props.Date1904
	return func(yield func(record, error) bool) {
		storedRows, err := book.Rows(sheet)
		if err != nil {
			yield(record{}, r.unreadable("sheet %q: %v", sheet, err))
			return
		}
		shownRows, _ := book.Rows(sheet)
		for line := 1; err == nil && storedRows.Next() && shownRows.Next(); line++ {
			var stored, shown []string
			if stored, err = storedRows.Columns(excelize.Options{RawCellValue: true}); err == nil {
				shown, err = shownRows.Columns()
			}
			for j := range min(len(stored), len(shown)) {
				stored[j] = sheetCell(stored[j], shown[j], from1904)
			}
			rec := record{line: line, cells: stored}
			if rec.comment = rec.width() == 1 && strings.HasPrefix(stored[0], "# "); err == nil && rec.width() > 0 && !yield(rec, nil) {
				return
			}
		}
		if err = errors.Join(err, storedRows.Error()); err != nil {
			yield(record{}, r.unreadable("sheet %q: %v", sheet, err))
		}
	}
}

func sheetCell(stored, shown string, from1904 bool) string {
	x, err := strconv.ParseFloat(stored, 64)
	if err != nil || stored == shown {
		return trim(norm.NFC.String(stored))
	}
	if _, isBool := parseBool(shown); isBool || (hasLeadingZero(shown) && x == math.Trunc(x)) {
		return shown
	}
	if showsDate.MatchString(shown) {
		if t, err := excelize.ExcelDateToTime(x, from1904); err == nil {
			return isoDate(t.Round(time.Second))
		}
	}
	return pipeline.FormatNumber(x)
}

var showsDate = regexp.MustCompile(`^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}(\s|$)|(?i)\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)
