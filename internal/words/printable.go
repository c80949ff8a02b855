package words

import (
	"strings"
	"unicode"
)

// IsControl reports whether a character would control a terminal, reverse the
// direction of the text after it, or make an XML file invalid.
func IsControl(r rune) bool {
	return unicode.IsControl(r) || ('\u202a' <= r && r <= '\u202e') || ('\u2066' <= r && r <= '\u2069') || r == '\ufffe' || r == '\uffff'
}

// Printable makes one line of valid UTF-8, with a space for each control character.
func Printable(text string) string { return blank(text, "") }

// PrintableLines is [Printable], but keeps line ends and tabs.
func PrintableLines(text string) string { return blank(strings.ReplaceAll(text, "\r\n", "\n"), "\n\t") }

// blank replaces each control character with a space, except those in keep.
func blank(text, keep string) string {
	return strings.Map(func(r rune) rune {
		if IsControl(r) && !strings.ContainsRune(keep, r) {
			return ' '
		}
		return r
	}, text)
}
