package tabular

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/pipeline"
)

// whitespace as a delimiter stands for any run of spaces and tabs.
const whitespace = ' '

func (r *reader) decode(data []byte) ([]byte, error) {
	text, guessed, err := files.DecodeText(data, r.Encoding)
	if err != nil {
		return nil, r.unreadable("%v", err)
	}
	if guessed {
		r.warnf("it is not UTF-8, and was read as Windows-1252. Set encoding to confirm that or to name another.")
	}
	return text, nil
}

func (r *reader) delimited(data []byte) (*grid, error) {
	decoded, err := r.decode(data)
	if err != nil {
		return nil, err
	}
	text, delimiter := string(decoded), byte(0)
	first, _, _ := strings.Cut(text, "\n")
	if hint := strings.Trim(first, `" `); len(hint) >= 5 && strings.EqualFold(hint[:4], "sep=") {
		text, delimiter = text[len(first):], hint[4] // the line end stays, and so do the line numbers
	}
	if r.Delimiter != "" {
		delimiter = r.Delimiter[0]
	} else if delimiter == 0 {
		delimiter = r.findDelimiter(text)
	}
	// Each cell takes a byte at least, so blank lines reserve little.
	rows := min(bytes.Count(decoded, []byte("\n"))+1, len(text)/max(2, strings.Count(first, string(delimiter))))
	return r.fill(r.split(text, delimiter), delimiter, rows)
}

// findDelimiter takes the one that gives most rows the same number of cells.
func (r *reader) findDelimiter(text string) byte {
	best, bestShare := byte(','), 0.0
	for _, delimiter := range []byte{'\t', ';', '|', ',', whitespace} {
		rows, _, _ := sample(r.split(text, delimiter))
		cells, count := commonest(rows, func(rec record) int { return len(rec.cells) })
		share := float64(count) / float64(max(len(rows), 1))
		if delimiter == whitespace && (bestShare >= 0.4 || !slices.ContainsFunc(rows, func(rec record) bool { return rec.count(isNumeral) > 0 })) {
			break // labels have spaces too
		}
		// Decimal commas split every row alike too, but not the header.
		if cells > 1 && share > bestShare && (delimiter != ',' || bestShare < 0.5 || hasNames(rows, cells)) {
			best, bestShare = delimiter, share
		}
	}
	return best
}

func hasNames(rows []record, cells int) bool {
	return slices.ContainsFunc(rows, func(rec record) bool {
		return len(rec.cells) == cells && !slices.ContainsFunc(rec.cells, func(cell string) bool { return strings.ContainsAny(cell, ";\t|") })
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
			rec = record{line: s.line, cells: rec.cells[:0], comment: s.peek() == '#'}
			for more := true; more; {
				cell, closed := s.cell(rec.comment)
				if !closed {
					yield(rec, pipeline.Invalidf("", "Quote is not closed", "%s line %d has a quoted cell that does not end in a quote before the next delimiter. A quote inside one is written twice.", r.name, rec.line))
					return
				}
				if rec.cells = append(rec.cells, cell); len(rec.cells) > 2*MaxColumns {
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

type scanner struct {
	text      string
	at, line  int
	delimiter byte
}

func (s *scanner) peek() byte {
	if s.at < len(s.text) {
		return s.text[s.at]
	}
	return '\n'
}

func (s *scanner) skipSpace() {
	for c := s.peek(); c == ' ' || (c == '\t' && s.delimiter != '\t'); c = s.peek() {
		s.at++
	}
}

func (s *scanner) atCellEnd() bool {
	c := s.peek()
	return c == '\n' || c == s.delimiter || (c == '\t' && s.delimiter == whitespace)
}

// next moves past a cell's end, and reports whether the row goes on.
func (s *scanner) next() bool {
	if s.delimiter == whitespace {
		s.skipSpace()
	}
	if s.peek() == '\n' {
		s.at, s.line = s.at+1, s.line+1
		return false
	}
	if s.delimiter != whitespace {
		s.at++
	}
	return true
}

func (s *scanner) cell(comment bool) (cell string, closed bool) {
	if s.skipSpace(); s.peek() == '"' {
		start, line := s.at, s.line
		cell, closed = s.quoted()
		if oneLine := s.line == line; (closed && oneLine) || (!oneLine && !comment) {
			return trim(cell), closed
		}
		s.at, s.line = start, line // "Big" Bank, a bare cell that starts with a quoted word; or a stray quote in a comment
		if rest, _, _ := strings.Cut(s.text[start:], "\n"); strings.Count(rest, `"`)%2 == 1 && !comment {
			return "", false
		}
	}
	start := s.at
	for !s.atCellEnd() {
		s.at++
	}
	return trim(s.text[start:s.at]), true
}

func (s *scanner) quoted() (cell string, closed bool) {
	start, doubled := s.at+1, false
	for s.at++; ; s.at++ {
		end := strings.IndexByte(s.text[s.at:], '"')
		if end < 0 {
			s.line++
			return "", false
		}
		if s.at += end + 1; s.peek() != '"' {
			break
		}
		doubled = true
	}
	cell = s.text[start : s.at-1]
	s.line += strings.Count(cell, "\n")
	if s.delimiter != whitespace {
		s.skipSpace()
	}
	if doubled {
		cell = strings.ReplaceAll(cell, `""`, `"`)
	}
	return cell, s.atCellEnd()
}

// trim drops surrounding space, visible or not, and the ="…" with which
// spreadsheet users protect leading zeros.
func trim(cell string) string {
	if n := len(cell); n == 0 || (cell[0] > ' ' && cell[0] < 0x80 && cell[0] != '=' && cell[n-1] > ' ' && cell[n-1] < 0x80) {
		return cell
	}
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	if inner, ok := strings.CutPrefix(cell, `="`); ok && strings.Index(inner, `"`) == len(inner)-1 && inner != "" {
		return inner[:len(inner)-1]
	}
	return cell
}
