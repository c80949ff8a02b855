package rdata_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/files/rdata"
)

func TestLengthsAreCheckedFirst(t *testing.T) {
	const start = "X\n\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00\x00"
	for want, body := range map[string]string{
		"longer than the file": "\x00\x00\x00\x10\x7f\xff\xff\xff",
		"more than 50000 deep": strings.Repeat("\x00\x00\x00\x13\x00\x00\x00\x01", 100_000),
		"does not contain":     "\x00\x00\x05\xff",
	} {
		if _, err := rdata.Open([]byte(start+body), &files.Labels{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// Any bytes give an error, or columns of one length.
func FuzzOpen(f *testing.F) {
	for _, name := range []string{"plain.rds", "native.rds", "version2.rds", "huge.rds", "workspace.RData", "attributes.rda", "classes.rda", "sf.rda", "pointer.rds"} {
		data, err := os.ReadFile("../tabular/testdata/" + name)
		if z, notPacked := gzip.NewReader(bytes.NewReader(data)); err == nil && notPacked == nil {
			data, err = io.ReadAll(z)
		}
		if z, notPacked := xz.NewReader(bytes.NewReader(data)); err == nil && notPacked == nil {
			data, err = io.ReadAll(z)
		}
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := rdata.Open(data, &files.Labels{})
		if err != nil {
			return
		}
		for i := range file.Tables {
			table, err := file.Read(i, func(columns, rows int) error {
				if columns > 100 || rows > 1000 {
					return errors.New("too large")
				}
				return nil
			})
			if err != nil {
				continue
			}
			for _, c := range table.Columns {
				if c.Len() != table.Rows {
					t.Errorf("column %q has %d rows of %d", c.Name, c.Len(), table.Rows)
				}
			}
		}
	})
}
