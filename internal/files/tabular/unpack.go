package tabular

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/pecten-engine/pecten/internal/files/shapes"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// A file's format is recognised by its first bytes, not its name.
var (
	zipMagic         = []byte("PK\x03\x04")
	arrowFileMagic   = []byte("ARROW1")
	arrowStreamMagic = []byte{0xff, 0xff, 0xff, 0xff}
)

func (r *reader) tooLarge() error {
	return finding.TooLarge.Invalidf("", "%s has more than %s after decompression, which is the limit.\nSplit it, and read the parts with a pattern.", r.name, MaxBytesText)
}

// compressor is a way to pack one file.
type compressor struct {
	name, ending, magic string
	open                func(io.Reader) (io.Reader, error)
}

var compressors = []compressor{
	{"gzip", ".gz", "\x1f\x8b", func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }},
	{"bzip2", ".bz2", "BZh", func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }},
	{"xz", ".xz", "\xfd7zXZ\x00", func(r io.Reader) (io.Reader, error) { return xz.NewReader(bufio.NewReader(r)) }},
	{"zstd", ".zst", "\x28\xb5\x2f\xfd", func(r io.Reader) (io.Reader, error) {
		return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(MaxBytes/8))
	}},
}

// unpack returns the tables' files inside a compressed file or an archive, or the file itself.
func (r *reader) unpack(f File, depth int) ([]File, error) {
	i := slices.IndexFunc(compressors, func(c compressor) bool { return bytes.HasPrefix(f.Data, []byte(c.magic)) })
	isZip := bytes.HasPrefix(f.Data, zipMagic)
	switch {
	case !isZip && i < 0:
		return []File{f}, nil
	case depth > 2:
		return nil, r.refuse(unsupportedFormat, "it is compressed more than three times.\nUnpack it first.")
	case isZip:
		return r.unzip(f, depth)
	}
	c := compressors[i]
	plain, err := c.expand(f.Data)
	if err != nil {
		return nil, r.damaged("the "+c.name+" data", err)
	}
	if plain == nil {
		return nil, r.tooLarge()
	}
	f.Name = strings.TrimSuffix(f.Name, c.ending)
	f.Data = plain
	return r.unpack(f, depth+1)
}

// expand decompresses data, and returns nil if the result is over the limit. It
// measures a large file first, so that one over the limit takes little memory.
func (c compressor) expand(data []byte) ([]byte, error) {
	const small = 32 << 20
	z, err := c.open(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	start, err := io.ReadAll(io.LimitReader(z, small))
	if err != nil || len(start) < small {
		return start, err
	}
	rest, err := io.Copy(io.Discard, io.LimitReader(z, MaxBytes))
	if err != nil || small+rest > MaxBytes {
		return nil, err
	}
	if z, err = c.open(bytes.NewReader(data)); err != nil {
		return nil, err
	}
	plain := make([]byte, small+rest)
	_, err = io.ReadFull(z, plain)
	return plain, err
}

// unzip returns the chosen members of a zip file. A workbook is a zip file too, and is returned whole.
func (r *reader) unzip(f File, depth int) ([]File, error) {
	z, err := zip.NewReader(bytes.NewReader(f.Data), int64(len(f.Data)))
	if err != nil {
		return nil, r.damaged("the zip data", err)
	}
	var names []string
	var total uint64 // the declared sizes can be trusted: archive/zip refuses a longer member
	for _, m := range z.File {
		total += min(m.UncompressedSize64, MaxBytes+1)
		if total > MaxBytes {
			return nil, r.tooLarge()
		}
		if !m.FileInfo().IsDir() && !strings.HasPrefix(m.Name, "__MACOSX/") && !strings.HasPrefix(path.Base(m.Name), ".") {
			names = append(names, m.Name)
		}
	}
	has := func(name string) bool { return slices.Contains(names, name) }
	switch {
	case has("xl/workbook.bin"), has("mimetype") && has("content.xml"), has("word/document.xml"):
		return nil, r.refuse(unsupportedFormat, "it is an xlsb, OpenDocument or Word file.\nSave the table as xlsx or CSV.")
	case has("[Content_Types].xml"): // a workbook
		return []File{f}, nil
	}
	r.used["member"] = true
	open := func(name string) ([]byte, error) {
		i := slices.IndexFunc(z.File, func(m *zip.File) bool { return f.Name+"/"+m.Name == name })
		if i < 0 {
			return nil, fs.ErrNotExist
		}
		member, err := z.File[i].Open()
		if err != nil {
			return nil, err
		}
		data, err := io.ReadAll(member)
		return data, errors.Join(err, member.Close())
	}
	if names, err = r.chooseMembers(names); err != nil {
		return nil, err
	}
	var files []File
	for _, name := range names {
		data, err := open(f.Name + "/" + name)
		if err != nil {
			return nil, r.damaged(name, err)
		}
		inner, err := r.unpack(File{Name: f.Name + "/" + name, Data: data, Open: open}, depth+1)
		if err != nil {
			return nil, err
		}
		files = append(files, inner...)
		total += uint64(len(inner[0].Data)) // a member may itself have been compressed
		if total > 2*MaxBytes {
			return nil, r.tooLarge()
		}
	}
	return files, nil
}

// chooseMembers returns the files that the setting member matches. Without it, the
// archive must have only one file, or only one file of polygons.
func (r *reader) chooseMembers(names []string) ([]string, error) {
	slices.Sort(names)
	hasPolygons := slices.ContainsFunc(names, shapes.Handles)
	isChosen := func(name string) bool {
		if r.Member == "" {
			return !hasPolygons || shapes.Handles(name)
		}
		byPath, _ := path.Match(r.Member, name)
		byBase, _ := path.Match(r.Member, path.Base(name))
		return byPath || byBase || name == r.Member
	}
	chosen := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !isChosen(name) })
	if len(chosen) == 0 || (len(chosen) > 1 && r.Member == "") {
		return nil, whichTable.Invalidf("member", "%s contains %s.\nSet member to one of these names, or to a pattern.", r.name, words.List(names, 10))
	}
	return chosen, nil
}
