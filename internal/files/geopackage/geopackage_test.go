package geopackage_test

import (
	"database/sql"
	"os"
	"path/filepath"
	"testing"

	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/files/geopackage"
	"github.com/pecten-engine/pecten/internal/finding"
)

// Package tabular tests the rest. This test needs a limit that is lower than the real one.
func TestSmallFileCannotFillTheMemory(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.gpkg")
	db, err := sql.Open("sqlite", path)
	if err != nil {
		t.Fatal(err)
	}
	_, err = db.Exec(`CREATE TABLE gpkg_contents AS SELECT 't' AS table_name, 'attributes' AS data_type;
		CREATE TABLE t AS WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r LIMIT 5000) SELECT n FROM r;
		ALTER TABLE t ADD COLUMN note DEFAULT 'This is stored once, but is in every row.'`)
	if err != nil || db.Close() != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	f, err := geopackage.Open("x", data, nil, geopackage.Limits{Bytes: len(data), CheckSize: func(int, int) error { return nil }})
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if _, err := f.Read(0, &files.Labels{}); !finding.TooLarge.Is(err) {
		t.Errorf("got %v, want an error that the table is too large", err)
	}
}
