package report

import (
	"bytes"
	"encoding/csv"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// indexedFiles finds the files that Pecten wrote, from tables/index.csv and the report.
// Version control often keeps those two and not the manifest, which is then missing
// or belongs to another run. It returns nil if the folder has no such index.
func (f *Folder) indexedFiles() map[string]bool {
	data, _ := os.ReadFile(filepath.Join(f.dir, "tables", "index.csv"))
	rows, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff")))).ReadAll()
	if err != nil || len(rows) == 0 || !slices.Equal(rows[0], []string{"file", "address", "rows", "units", "flags", "hash"}) {
		return nil
	}
	names := map[string]bool{"tables/index.csv": true, "outputs.json": true, "report.html": true}
	for _, row := range rows[1:] {
		names[path.Join("tables", row[0])] = true
	}
	page, _ := os.ReadFile(filepath.Join(f.dir, "report.html"))
	figures, _ := os.ReadDir(filepath.Join(f.dir, "figures"))
	for _, e := range figures {
		if name := "figures/" + e.Name(); strings.HasSuffix(name, ".svg") && bytes.Contains(page, []byte(`"`+name+`"`)) {
			names[name] = true
		}
	}
	return names
}
