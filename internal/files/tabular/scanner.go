package tabular

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// scanner reads delimited text, one cell at a time.
type scanner struct {
	text      string
	at        int // the index of the next byte
	line      int // the number of its line, from 1
	delimiter byte
}

// peek returns the next byte. The end of the text counts as a line end.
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
		s.at++
		s.line++
		return false
	}
	if s.delimiter != whitespace {
		s.at++
	}
	return true
}

// cell reads one cell. closed is false if it opens a quote and does not close it properly.
func (s *scanner) cell(comment bool) (cell string, k kind, closed bool) {
	s.skipSpace()
	if s.peek() == '"' {
		start, line := s.at, s.line
		cell, closed = s.quoted()
		oneLine := s.line == line
		if (closed && oneLine) || (!oneLine && !comment) {
			return trim(cell), textKind(cell, quoted), closed
		}
		// Read it again as a bare cell. It may start with a quoted word, as in
		// "Big" Bank, or have a stray quote in a comment.
		s.at, s.line = start, line
		rest, _, _ := strings.Cut(s.text[start:], "\n")
		if strings.Count(rest, `"`)%2 == 1 && !comment {
			return "", bare, false
		}
	}
	start := s.at
	for !s.atCellEnd() {
		s.at++
	}
	cell = s.text[start:s.at]
	return trim(cell), textKind(cell, bare), true
}

// textKind is label for ="…", with which spreadsheet users mark text.
func textKind(cell string, otherwise kind) kind {
	if len(cell) > 2 && cell[0] == '=' && cell[1] == '"' {
		return label
	}
	return otherwise
}

// quoted reads from an opening quote to its closing one. Two quotes in a row stand
// for one. closed is false if there is no closing quote, or if the cell goes on after it.
func (s *scanner) quoted() (cell string, closed bool) {
	s.at++
	start := s.at
	doubled := false
	for {
		end := strings.IndexByte(s.text[s.at:], '"')
		if end < 0 {
			s.line++ // it counts as running past the end of its line
			return "", false
		}
		s.at += end + 1
		if s.peek() != '"' {
			break
		}
		doubled = true
		s.at++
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
	if cell == "" || (isVisibleASCII(cell[0]) && cell[0] != '=' && isVisibleASCII(cell[len(cell)-1])) {
		return cell // the quick way out for most cells
	}
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	if inner, ok := strings.CutPrefix(cell, `="`); ok && strings.Index(inner, `"`) == len(inner)-1 && inner != "" {
		return inner[:len(inner)-1]
	}
	return cell
}

func isVisibleASCII(c byte) bool { return c > ' ' && c < utf8.RuneSelf }
