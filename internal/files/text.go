// Package files decodes text as editors and spreadsheets save it. The readers
// of tables and shapes are below it.
package files

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// DecodeText returns the text in composed UTF-8 with \n line ends and no byte-order
// mark. name is an encoding's name, or empty to go by the bytes. guessed is set
// if they were not Unicode, and so were read as Windows-1252.
func DecodeText(data []byte, name string) (text []byte, guessed bool, err error) {
	enc := unicodeEncoding(data)
	switch {
	case enc != nil: // UTF-16 and UTF-32 are recognised whatever the name says
	case name != "" && !bytes.HasPrefix(data, utf8Mark):
		if enc, err = Encoding(name); err != nil {
			return nil, false, err
		}
		if enc == unicode.UTF8 && !utf8.Valid(data) {
			return nil, false, errors.New("it is not valid UTF-8")
		}
	case !utf8.Valid(data):
		enc = charmap.Windows1252
		guessed = true
		data = bytes.TrimPrefix(data, utf8Mark)
	}
	text = data
	if enc != nil {
		if text, err = enc.NewDecoder().Bytes(data); err != nil {
			return nil, false, err
		}
	}
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, false, errors.New("it is not text: it contains a NUL byte")
	}
	if bytes.Contains(text, utf8Mark) { // also in the middle, where files were joined
		text = bytes.ReplaceAll(text, utf8Mark, nil)
	}
	text = bytes.TrimSuffix(text, []byte{0x1a}) // the DOS end-of-file mark
	if bytes.IndexByte(text, '\r') >= 0 {
		for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
			text = bytes.ReplaceAll(text, []byte(end), []byte("\n"))
		}
	}
	return norm.NFC.Bytes(text), guessed, nil
}

var utf8Mark = []byte("\uFEFF")

// unicodeEncoding recognises UTF-16 and UTF-32 by their marks, and UTF-16
// without one by the zero bytes of its first two characters.
func unicodeEncoding(b []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(b, []byte{0xff, 0xfe, 0, 0}), bytes.HasPrefix(b, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(b, []byte{0xff, 0xfe}), bytes.HasPrefix(b, []byte{0xfe, 0xff}):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(b) < 4:
		return nil
	case b[0] != 0 && b[1] == 0 && b[2] != 0 && b[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case b[0] == 0 && b[1] != 0 && b[2] == 0 && b[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
