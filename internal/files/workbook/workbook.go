// Package workbook reads the cells of an xlsx file (ECMA-376), each with the
// type and number format that the file gives it. The spreadsheet libraries hide
// those when they stream a sheet, and keep a whole sheet in memory otherwise.
package workbook

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/files"
)

// Book is an open workbook.
type Book struct {
	Sheets []string // in the order of their tabs

	archive     *zip.Reader
	parts       map[string]string // the name in the archive of each sheet's XML
	shared      []string          // the texts that cells refer to by index
	formats     []format          // by style
	from1904    bool              // days count from 1904, and not from 1900
	recalculate bool              // the writer asks Excel to work out the formulas on opening
}

// Open reads all but the sheets. The caller has limited the size of the archive's members.
func Open(data []byte) (*Book, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	b := &Book{archive: archive, parts: map[string]string{}}
	_, top, err := b.relations("")
	if err != nil {
		return nil, err
	}
	var book struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	main := cmp.Or(top["officeDocument"], "xl/workbook.xml")
	byID, byType, err := b.relations(main)
	if err != nil {
		return nil, err
	}
	if err := b.decode(main, &book); err != nil {
		return nil, err
	}
	b.from1904 = book.Properties.From1904
	b.recalculate = book.Calculation.OnLoad
	for _, s := range book.Sheets {
		b.Sheets = append(b.Sheets, s.Name)
		b.parts[s.Name] = byID[s.ID]
	}
	stylesErr := b.readStyles(cmp.Or(byType["styles"], "xl/styles.xml"))
	sharedErr := b.readShared(cmp.Or(byType["sharedStrings"], "xl/sharedStrings.xml"))
	return b, errors.Join(stylesErr, sharedErr)
}

var errNoPart = errors.New("is missing")

// open starts to read a part, which is an XML file in the archive.
func (b *Book) open(part string) (*xml.Decoder, error) {
	for _, f := range b.archive.File {
		if strings.EqualFold(strings.ReplaceAll(f.Name, `\`, "/"), part) {
			r, err := f.Open() // in memory, so there is nothing to close
			d := xml.NewDecoder(r)
			d.CharsetReader = decodeCharset
			return d, err
		}
	}
	return nil, fmt.Errorf("its part %q %w", part, errNoPart)
}

func decodeCharset(name string, r io.Reader) (io.Reader, error) {
	enc, err := files.Encoding(name)
	if err != nil {
		return nil, err
	}
	return enc.NewDecoder().Reader(r), nil
}

func (b *Book) decode(part string, into any) error {
	d, err := b.open(part)
	if err != nil {
		return err
	}
	return d.Decode(into)
}

// optional drops the error for a part that is absent.
func optional(err error) error {
	if errors.Is(err, errNoPart) {
		return nil
	}
	return err
}

// relations lists the parts that a part points to.
func (b *Book) relations(part string) (byID, byType map[string]string, err error) {
	var list struct {
		Items []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	folder, name := path.Split(part)
	err = b.decode(folder+"_rels/"+name+".rels", &list)
	byID, byType = map[string]string{}, map[string]string{}
	for _, item := range list.Items {
		target, isAbsolute := strings.CutPrefix(item.Target, "/")
		if !isAbsolute {
			target = path.Join(folder, target)
		}
		byID[item.ID] = target
		byType[path.Base(item.Type)] = target
	}
	return byID, byType, optional(err)
}

func (b *Book) readShared(part string) error {
	d, err := b.open(part)
	for err == nil {
		var token xml.Token
		token, err = d.RawToken()
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
			var text string
			text, err = richText(d)
			b.shared = append(b.shared, text)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return optional(err)
}

// richText joins the runs of the string that has just started, without their phonetic guides.
func richText(d *xml.Decoder) (string, error) {
	var text []byte
	inText, inGuide := false, false
	for depth := 1; depth > 0; {
		token, err := d.RawToken()
		if err != nil {
			return "", cutShort(err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			depth++
			inText = t.Name.Local == "t"
			inGuide = inGuide || t.Name.Local == "rPh"
		case xml.EndElement:
			depth--
			inText = false
			inGuide = inGuide && t.Name.Local != "rPh"
		case xml.CharData:
			if inText && !inGuide {
				text = append(text, t...)
			}
		}
	}
	return unescape(string(text)), nil
}

func cutShort(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// unescape decodes escapes such as _x000D_, which stand for characters that XML cannot contain.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	var b strings.Builder
	for i := 0; i < len(text); i++ {
		if rest := text[i:]; len(rest) >= 7 && rest[:2] == "_x" && rest[6] == '_' {
			if r, err := strconv.ParseUint(rest[2:6], 16, 16); err == nil {
				b.WriteRune(rune(r))
				i += 6
				continue
			}
		}
		b.WriteByte(text[i])
	}
	return b.String()
}
