package geopackage_test

import (
	"database/sql"
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/files/geopackage"
	"github.com/pecten-engine/pecten/internal/finding"
)

// These tests need limits that are lower than the real ones. Package tabular tests the rest.

func database(t *testing.T, statements string) []byte {
	path := filepath.Join(t.TempDir(), "x.gpkg")
	db, err := sql.Open("sqlite", path)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := db.Exec(statements); err != nil {
		t.Fatal(err)
	}
	if err := db.Close(); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func open(data []byte, openTime time.Duration) (*geopackage.File, error) {
	limits := geopackage.Limits{OpenTime: openTime, Bytes: len(data), CheckSize: func(int, int) error { return nil }}
	return geopackage.Open("x", data, nil, limits)
}

func TestSmallFileCannotFillTheMemory(t *testing.T) {
	data := database(t, `CREATE TABLE gpkg_contents AS SELECT 't' AS table_name, 'attributes' AS data_type;
		CREATE TABLE t AS WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r LIMIT 5000) SELECT n FROM r;
		ALTER TABLE t ADD COLUMN note DEFAULT 'This is stored once, but is in every row.'`)
	f, err := open(data, time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if _, err := f.Read(0, &files.Labels{}); !finding.TooLarge.Is(err) {
		t.Errorf("got %v, want an error that the table is too large", err)
	}
}

// The schema is a tree in which all 101 branches of a page lead to the same next page, so it seems to have 101⁷ rows.
func TestEndlessSchemaIsInterrupted(t *testing.T) {
	const pageSize, fileHeader, pageCountAt, branches, cellsAt = 4096, 100, 28, 100, 3000
	data := database(t, `CREATE TABLE t (n); PRAGMA writable_schema = 1; UPDATE sqlite_schema SET sql = 'CREATE TABLE IF NOT EXISTS t (n)'`)
	leaf := slices.Clone(data[:pageSize])
	copy(leaf, data[fileHeader:fileHeader+20])
	branchTo := func(page []byte, start int, next uint32) []byte {
		header := binary.BigEndian.AppendUint32([]byte{5, 0, 0, 0, branches, cellsAt >> 8, cellsAt & 0xff, 0}, next)
		for i := range branches {
			header = binary.BigEndian.AppendUint16(header, uint16(cellsAt+5*i))
			binary.BigEndian.PutUint32(page[cellsAt+5*i:], next)
		}
		copy(page[start:], header)
		return page
	}
	branchTo(data, fileHeader, 3)
	for next := uint32(4); next < 10; next++ {
		data = append(data, branchTo(make([]byte, pageSize), 0, next)...)
	}
	data = append(data, leaf...)
	binary.BigEndian.PutUint32(data[pageCountAt:], uint32(len(data)/pageSize))
	if _, err := open(data, 200*time.Millisecond); err == nil || !strings.Contains(err.Error(), "could not be read in 200ms") {
		t.Errorf("got %v, want an error about the time", err)
	}
}
