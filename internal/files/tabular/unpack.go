package tabular

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/files/shapes"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// A file's format is told by its first bytes, not its name.
var (
	gzipMagic        = []byte{0x1f, 0x8b}
	zipMagic         = []byte("PK\x03\x04")
	oldExcelMagic    = []byte{0xd0, 0xcf, 0x11, 0xe0}
	arrowFileMagic   = []byte("ARROW1")
	arrowStreamMagic = []byte{0xff, 0xff, 0xff, 0xff}
)

func (r *reader) tooLarge() error {
	return pipeline.Invalidf("", "File is too large", "%s holds more than %s after decompression, which is the limit. Split it, and read the parts with a pattern.", r.name, MaxBytesText)
}

// unpack returns the tables' files inside gzip and zip, or the file itself.
func (r *reader) unpack(f File, depth int) ([]File, error) {
	switch isZip := bytes.HasPrefix(f.Data, zipMagic); {
	case !isZip && !bytes.HasPrefix(f.Data, gzipMagic):
		return []File{f}, nil
	case depth > 2:
		return nil, r.unreadable("it is compressed more than three times over")
	case isZip:
		return r.unzip(f, depth)
	}
	// The first pass finds the size, so that a file over the limit takes no memory.
	size, err := gunzip(io.Discard, f.Data)
	if err != nil {
		return nil, r.unreadable("the gzip data is damaged: %v", err)
	}
	if size > MaxBytes {
		return nil, r.tooLarge()
	}
	plain := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, _ = gunzip(plain, f.Data)
	f.Name, f.Data = strings.TrimSuffix(f.Name, ".gz"), plain.Bytes()
	return r.unpack(f, depth+1)
}

func gunzip(w io.Writer, data []byte) (int64, error) {
	z, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return 0, err
	}
	return io.Copy(w, io.LimitReader(z, MaxBytes+1))
}

func (r *reader) unzip(f File, depth int) ([]File, error) {
	z, err := zip.NewReader(bytes.NewReader(f.Data), int64(len(f.Data)))
	if err != nil {
		return nil, r.unreadable("the zip data is damaged: %v", err)
	}
	var names []string
	var total uint64 // the library refuses a member longer than it claims
	for _, m := range z.File {
		if total += min(m.UncompressedSize64, MaxBytes+1); total > MaxBytes {
			return nil, r.tooLarge()
		}
		if !m.FileInfo().IsDir() && !strings.HasPrefix(m.Name, "__MACOSX/") && !strings.HasPrefix(path.Base(m.Name), ".") {
			names = append(names, m.Name)
		}
	}
	if slices.Contains(names, "[Content_Types].xml") { // a workbook
		return []File{f}, nil
	}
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
			return nil, r.unreadable("%s is damaged: %v", name, err)
		}
		inner, err := r.unpack(File{Name: f.Name + "/" + name, Data: data, Open: open}, depth+1)
		if err != nil {
			return nil, err
		}
		files = append(files, inner...)
		if total += uint64(len(inner[0].Data)); total > 2*MaxBytes {
			return nil, r.tooLarge()
		}
	}
	return files, nil
}

func (r *reader) chooseMembers(names []string) ([]string, error) {
	slices.Sort(names)
	chosen := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		if r.Member == "" {
			return slices.ContainsFunc(names, shapes.Handles) && !shapes.Handles(name)
		}
		whole, _ := path.Match(r.Member, name)
		base, _ := path.Match(r.Member, path.Base(name))
		return !whole && !base && name != r.Member
	})
	if len(chosen) == 0 || (len(chosen) > 1 && r.Member == "") {
		return nil, pipeline.Invalidf("member", "Which file of the archive?", "%s holds %s. Set member to a name or a pattern among them.", r.name, words.List(names, 10))
	}
	return chosen, nil
}
