package tabular

import (
	"cmp"
	"math"
	"strings"

	"github.com/pecten-engine/pecten/internal/files/workbook"
	"github.com/pecten-engine/pecten/internal/finding"
)

// window is the part of a sheet or a text that is read. Its sides count from 1, and are 0 where it is open.
type window struct{ left, top, right, bottom int }

// parseRange reads B3:F40. Either end may leave out its column or its row.
func parseRange(text string) (w window, err error) {
	if text == "" {
		return w, nil
	}
	text = strings.ToUpper(strings.NewReplacer("$", "", " ", "").Replace(text))
	from, to, ok := strings.Cut(text, ":")
	var fromOK, toOK bool
	w.left, w.top, fromOK = workbook.Place(from)
	w.right, w.bottom, toOK = workbook.Place(to)
	isBackwards := (w.right > 0 && w.right < w.left) || (w.bottom > 0 && w.bottom < w.top)
	if !ok || !fromOK || !toOK || isBackwards {
		return w, finding.OutOfRange.Invalidf("range", "%q is not a range of cells.\nWrite it from top left to bottom right, as \"B3:F40\". \"B3:F\" runs to the last row. A sheet's name goes in sheet.", text)
	}
	return w, nil
}

// window combines the settings range and last_line.
func (r *reader) window() window {
	w, _ := parseRange(r.Range)
	if r.LastLine > 0 && (w.bottom == 0 || r.LastLine < w.bottom) {
		w.bottom = r.LastLine
	}
	return w
}

func (w window) firstColumn() int { return max(w.left, 1) }

func (w window) contains(column, row int) bool {
	return column >= w.left && row >= w.top && (w.right == 0 || column <= w.right) && (w.bottom == 0 || row <= w.bottom)
}

// crop yields the cells inside the window.
func (w window) crop(all records) records {
	if w == (window{}) {
		return all
	}
	return func(yield func(record, error) bool) {
		for rec, err := range all {
			if w.bottom > 0 && rec.line > w.bottom {
				return
			}
			rec = rec.cut(w.firstColumn()-1, cmp.Or(w.right, math.MaxInt))
			if err == nil && (rec.line < w.top || rec.width() == 0) {
				continue
			}
			if !yield(rec, err) {
				return
			}
		}
	}
}
