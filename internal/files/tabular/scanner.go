package tabular

import (
	"strings"
	"unicode"
)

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

func (s *scanner) cell(comment bool) (cell string, k kind, closed bool) {
	if s.skipSpace(); s.peek() == '"' {
		start, line := s.at, s.line
		cell, closed = s.quoted()
		if oneLine := s.line == line; (closed && oneLine) || (!oneLine && !comment) {
			return trim(cell), textKind(cell, quoted), closed
		}
		s.at, s.line = start, line // "Big" Bank, a bare cell that starts with a quoted word; or a stray quote in a comment
		if rest, _, _ := strings.Cut(s.text[start:], "\n"); strings.Count(rest, `"`)%2 == 1 && !comment {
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
