package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// maxObject bounds the memory that reading one stored table may take.
const maxObject = 4 << 30

// Object names stored bytes: their SHA-256, with .arrow after it for a table.
type Object string

func (o Object) valid() bool {
	return len(o.Hash()) == 64 && strings.Trim(string(o.Hash()), "0123456789abcdef") == ""
}

// Hash is the SHA-256 of the object's bytes.
func (o Object) Hash() pipeline.Hash { return pipeline.Hash(strings.TrimSuffix(string(o), ".arrow")) }

// Table locates a stored table. Its content hash is what stage keys contain; the
// object's hash also covers the padding, so that any damaged byte is found.
type Table struct {
	Hash   pipeline.Hash `json:"hash"`
	Object Object        `json:"object"`
	Rows   int           `json:"rows"`
}

// Damage is an entry that is missing or is not what its name says.
type Damage struct {
	Path   string
	Reason string
}

func (d *Damage) Error() string { return d.Path + " " + d.Reason }

// ObjectPath is the path of an object's file.
func (c *Catalog) ObjectPath(o Object) string {
	return c.path("objects", string(o[:min(2, len(o))]), string(o))
}

// Put stores a file's bytes.
func (c *Catalog) Put(data []byte) (Object, error) { return c.put(data, "") }

// put stores bytes under their hash and a suffix. It replaces a damaged copy.
func (c *Catalog) put(data []byte, suffix string) (Object, error) {
	o := Object(string(pipeline.HashBytes(data)) + suffix)
	if c.Check(o) == nil {
		return o, nil
	}
	return o, c.WriteFile(c.ObjectPath(o), data)
}

// Get reads an object and checks its hash.
func (c *Catalog) Get(o Object) ([]byte, error) {
	var data bytes.Buffer
	if err := c.copyObject(&data, o); err != nil {
		return nil, err
	}
	return data.Bytes(), nil
}

// Check checks an object's hash, and keeps none of it in memory.
func (c *Catalog) Check(o Object) error { return c.copyObject(io.Discard, o) }

func (c *Catalog) copyObject(w io.Writer, o Object) error {
	if !o.valid() {
		return &Damage{fmt.Sprintf("%q", o), "is not the name of an object"}
	}
	path := c.ObjectPath(o)
	sum := sha256.New()
	switch err := c.copyFile(io.MultiWriter(w, sum), path); {
	case errors.Is(err, fs.ErrNotExist):
		return &Damage{path, "is missing"}
	case err != nil:
		return err
	case hex.EncodeToString(sum.Sum(nil)) != string(o.Hash()):
		return &Damage{path, "is damaged: its bytes do not match its hash"}
	}
	return nil
}

// PutTable stores a table as an Arrow IPC file.
func (c *Catalog) PutTable(t *pipeline.Table) (Table, error) {
	data, err := t.Arrow()
	if err != nil {
		return Table{}, err
	}
	if int64(len(data)) > maxObject/2 {
		return Table{}, fmt.Errorf("a table of %d rows takes more than 2 GiB, which is the limit", t.Len())
	}
	o, err := c.put(data, ".arrow")
	return Table{Hash: t.Hash(), Object: o, Rows: t.Len()}, err
}

// GetTable reads a table and checks both of its hashes.
func (c *Catalog) GetTable(ref Table) (*pipeline.Table, error) {
	data, err := c.Get(ref.Object)
	if err != nil {
		return nil, err
	}
	t, err := pipeline.ReadArrow(data, maxObject)
	if err != nil {
		return nil, &Damage{c.ObjectPath(ref.Object), "cannot be read: " + err.Error()}
	}
	if t.Hash() != ref.Hash {
		return nil, &Damage{c.ObjectPath(ref.Object), "is not the table that was recorded"}
	}
	return t, nil
}
