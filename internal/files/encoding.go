package files

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// codePages names the code pages whose encoding is not called "windows-" or "ibm" and their number.
var codePages = map[string]string{
	"65001": "utf-8", "932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5",
	"858": "ibm00858", "10000": "macintosh", "10007": "x-mac-cyrillic",
}

// Encoding finds an encoding by its name or its code page: "latin1", "CP850", "ANSI 1252".
func Encoding(name string) (encoding.Encoding, error) {
	whole := strings.ToLower(strings.TrimSpace(name))
	page := strings.TrimLeft(whole, "abcdefghijklmnopqrstuvwxyz -_")
	names := []string{whole, codePages[page], "windows-" + page, "ibm" + page}
	if part, ok := strings.CutPrefix(page, "8859"); ok {
		names = append(names, "iso-8859-"+strings.TrimLeft(part, "-_"))
	}
	for _, name := range names {
		if enc, err := htmlindex.Get(name); err == nil && enc != encoding.Replacement {
			return enc, nil
		}
		if enc, err := ianaindex.IANA.Encoding(name); err == nil && enc != nil {
			return enc, nil
		}
	}
	return nil, fmt.Errorf("the encoding %q is unknown; try utf-8, windows-1252, cp850 or macintosh", name)
}

// Labels decodes the labels of a binary file.
type Labels struct {
	Encoding encoding.Encoding // nil if neither the file nor the user names one
	Guessed  bool              // a label was not UTF-8, and was read as Windows-1252
}

// Decode returns a label in UTF-8. One that is valid UTF-8 already is taken to
// be that: writers often name a code page that they do not use.
func (l *Labels) Decode(label string) string {
	if utf8.ValidString(label) {
		return label
	}
	if l.Encoding != nil {
		if text, err := l.Encoding.NewDecoder().String(label); err == nil && !strings.ContainsRune(text, utf8.RuneError) {
			return text
		}
	}
	l.Guessed = true
	text, _ := charmap.Windows1252.NewDecoder().String(label)
	return text
}
