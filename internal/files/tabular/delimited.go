package tabular

import (
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/files"
)

// whitespace as a delimiter stands for any run of spaces and tabs.
const whitespace = ' '

func (r *reader) decode(data []byte) ([]byte, error) {
	text, guessed, err := files.DecodeText(data, r.Encoding)
	if err != nil {
		return nil, r.undecodable(err)
	}
	r.checkEncoding(guessed)
	return text, nil
}

func (r *reader) undecodable(err error) error {
	return r.refuse(damagedFile, "%v.\nCheck that it is the right file, and check encoding if you have set it.", err)
}

func (r *reader) checkEncoding(guessed bool) {
	if guessed {
		guessedEncoding.Warnf(r, "it is not UTF-8, and was read as Windows-1252.\nSet encoding to confirm that or to name another.")
	}
}

// delimited reads CSV, and text with any other delimiter.
func (r *reader) delimited(text string) (*grid, error) {
	if err := r.takes("text", "names", "encoding", "delimiter", "header_line", "last_line", "range", "short_rows", "table"); err != nil {
		return nil, err
	}
	delimiter := byte(0)
	first, _, _ := strings.Cut(text, "\n")
	// A first line such as sep=; tells Excel the delimiter.
	if hint := strings.Trim(first, `" `); len(hint) >= 5 && strings.EqualFold(hint[:4], "sep=") {
		delimiter = hint[4]
		text = text[len(first):] // the line end stays, and so do the line numbers
	}
	// Blank the lines above a range. They may be prose, with stray quotes and delimiters.
	if above := max(r.window().top, r.HeaderLine) - 1; above > 0 && r.Range != "" {
		lines := strings.SplitN(text, "\n", min(above, len(text))+1)
		text = strings.Repeat("\n", len(lines)-1) + lines[len(lines)-1]
	}
	if r.Delimiter != "" {
		delimiter = r.Delimiter[0]
	} else if delimiter == 0 {
		delimiter = r.findDelimiter(text)
	}
	// Estimate the rows. Each cell takes at least a byte, so a file of blank lines reserves little memory.
	minRowBytes := max(2, strings.Count(first, string(delimiter)))
	rows := min(strings.Count(text, "\n")+1, len(text)/minRowBytes)
	g, err := r.fillText(r.split(text, delimiter), delimiter, rows)
	if err == nil {
		g.interpretQuotes()
	}
	return g, err
}

// interpretQuotes decides what quotes mean. If the file has a number without quotes,
// then its quoted cells are text, even those that look like numbers.
func (g *grid) interpretQuotes() {
	isQuoted := func(c rawColumn) bool { return c.kinds != nil }
	hasBareNumber := func(c rawColumn) bool {
		for row, cell := range c.cells {
			if c.kind(row) == bare && isNumeral(cell) {
				return true
			}
		}
		return false
	}
	if !slices.ContainsFunc(g.columns, isQuoted) || !slices.ContainsFunc(g.columns, hasBareNumber) {
		return
	}
	for _, c := range g.columns {
		for row, k := range c.kinds {
			if k == quoted {
				c.kinds[row] = label
			}
		}
	}
}

// findDelimiter chooses the delimiter that gives the largest share of rows the same number of cells.
func (r *reader) findDelimiter(text string) byte {
	best, bestShare := byte(','), 0.0
	part := window{top: r.HeaderLine, bottom: r.window().bottom}
	hasNumeral := func(rec record) bool { return rec.count(isNumeral) > 0 }
	for _, delimiter := range []byte{'\t', ';', '|', ',', whitespace} {
		rows, _, _ := sample(part.crop(r.split(text, delimiter)))
		cells, count := commonest(rows, func(rec record) int { return len(rec.cells) })
		share := float64(count) / float64(max(len(rows), 1))
		// Labels contain spaces too, so white space is only a last resort, for a file with numbers.
		if delimiter == whitespace && (bestShare >= 0.4 || !slices.ContainsFunc(rows, hasNumeral)) {
			break
		}
		// Decimal commas also split every row alike, but they do not split the header.
		areDecimalCommas := delimiter == ',' && bestShare >= 0.5 && !hasCommaHeader(rows, cells)
		if cells > 1 && share > bestShare && !areDecimalCommas {
			best, bestShare = delimiter, share
		}
	}
	return best
}

// hasCommaHeader reports whether some row, split at commas, has the given number of cells and no other delimiter.
func hasCommaHeader(rows []record, cells int) bool {
	hasOtherDelimiter := func(cell string) bool { return strings.ContainsAny(cell, ";\t|") }
	return slices.ContainsFunc(rows, func(rec record) bool {
		return len(rec.cells) == cells && !slices.ContainsFunc(rec.cells, hasOtherDelimiter)
	})
}

// split yields the rows of delimited text. Unlike encoding/csv it copies no
// text, takes runs of white space, and allows space around quotes and an inch
// mark in a bare cell while still refusing a quote that is never closed.
func (r *reader) split(text string, delimiter byte) records {
	return func(yield func(record, error) bool) {
		s := scanner{text: text, line: 1, delimiter: delimiter}
		var rec record
		for s.at < len(text) {
			s.skipSpace()
			rec = record{line: s.line, cells: rec.cells[:0], kinds: rec.kinds[:0], comment: s.peek() == '#'}
			for more := true; more; {
				cell, k, closed := s.cell(rec.comment)
				if !closed {
					yield(rec, openQuote.Invalidf("", "%s line %d has a quoted cell that does not end in a quote before the next delimiter.\nClose the quote. Write a quote inside a cell twice.", r.name, rec.line))
					return
				}
				rec.kinds = withKind(rec.kinds, len(rec.cells), k)
				rec.cells = append(rec.cells, cell)
				if len(rec.cells) > 2*MaxColumns {
					yield(rec, r.checkSize(len(rec.cells), 1))
					return
				}
				more = s.next()
			}
			if rec.width() > 0 && !yield(rec, nil) {
				return
			}
		}
	}
}
