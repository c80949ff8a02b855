package tabular

import (
	"bytes"
	"encoding/json"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/files/synthesis"
	"github.com/pecten-engine/pecten/internal/words"
)

// Almost any text can be split into rows and cells. So a file of another format
// must be refused before that, or it would give a table without meaning.

const exportAsCSV = "Export the table as CSV, by hand or in a command stage."

// otherFormats are recognised by their first bytes.
var otherFormats = []struct{ magic, name, remedy string }{
	{"\xd0\xcf\x11\xe0", "an old or a password-protected Excel file", "Save it as xlsx without a password, or as CSV."},
	{"SQLite format 3\x00", "an SQLite database, and not a GeoPackage", exportAsCSV},
	{"\x00\x01\x00\x00Standard ", "an Access database", exportAsCSV},
	{"PAR1\x15", "a Parquet file", "Save it as Arrow (Feather) or CSV, by hand or in a command stage."},
	{"FEA1\x00", "a Feather 1 file", "Save it as Feather 2 or CSV."},
	{"\x89HDF", "an HDF5 or NetCDF file", exportAsCSV},
	{"CDF\x01", "a NetCDF file", exportAsCSV},
	{"CDF\x02", "a NetCDF file", exportAsCSV},
	{"MATLAB 5.0", "a MATLAB file", exportAsCSV},
	{"<stata_dta>", "a Stata file", exportAsCSV},
	{"$FL2", "an SPSS file", exportAsCSV},
	{"HEADER RECORD*******", "a SAS transport file", exportAsCSV},
	{strings.Repeat("\x00", 12) + "\xc2\xea\x81\x60", "a SAS data set", exportAsCSV},
	{"%PDF-", "a PDF document", "Copy the table into a CSV file."},
	{`{\rtf`, "an RTF document", "Save it as plain text."},
	{"7z\xbc\xaf", "a 7-Zip archive", "Unpack it."},
	{"version https://git-lfs", "a pointer of Git LFS, in place of the data", "Run `git lfs pull`."},
}

var webPage = words.Pattern(`(?i)^\s*(<\?xml[^>]*>\s*)?(<!doctype html|<html)`)

// checkSupported refuses a file whose first bytes are those of a format that Pecten cannot read.
func (r *reader) checkSupported(data []byte) error {
	head := string(data[:min(len(data), 200)])
	for _, format := range otherFormats {
		if strings.HasPrefix(head, format.magic) {
			return r.refuse(unsupportedFormat, "it is %s.\n%s", format.name, format.remedy)
		}
	}
	if webPage().MatchString(head) {
		return r.refuse(unsupportedFormat, "it is a web page, perhaps from a download that failed.\nDownload the data itself, or save the page's table as CSV.")
	}
	return nil
}

// otherTexts are recognised by a pattern in their first lines.
var otherTexts = []struct {
	start        func() *regexp.Regexp
	name, remedy string
}{
	{words.Pattern(`(?s)^\s*(<\?xml|<[A-Za-z!][^>]*>.*</[A-Za-z])`), "XML or HTML", exportAsCSV + " Export polygons as GeoJSON."},
	{words.Pattern(`^\s*(\[\s*)?\{\s*"[^"]*"\s*:`), "JSON", exportAsCSV},
	{words.Pattern(`^\s*(\S+ *<-\s*)?(structure|list|data\.frame)\(`), "R code, as dput and dump write it", "Run it in R, and save the table with saveRDS."},
	{words.Pattern(`^\s*(GEOGCS|PROJCS|GEOGCRS|PROJCRS)\["`), "the coordinate system of a shapefile", "Give the path of the .shp file."},
	{words.Pattern(`(?m)^\$minAge\s*$`), "a configuration of SAM", `Give the path of its folder, and set format = "sam_config".`},
}

// lowestoftStart matches a title, and then either the codes, years, ages and layout of a file of
// data by age, or the number of fleets and the name and years of the first in a file of surveys.
var lowestoftStart = words.Pattern(`^.*\n\s*(\d+\s+\d+.*\n\s*` + twoYears + `\s*\d+\s+\d+\s*\n\s*[1-5]\s*\n|1\d\d\s*\n.*\n\s*` + twoYears + `\s*\d+\s+\d+\s+[\d.]+\s+[\d.]+\s*\n)`)

const twoYears = `(19|20)\d\d\s+(19|20)\d\d\s*\n`

// checkPlainText refuses text that is recognised as something other than a delimited table.
// With range, the user says which part of it is a table.
func (r *reader) checkPlainText(text []byte) error {
	if r.Range != "" && r.Table == "" {
		return nil
	}
	head := text[:min(len(text), 2000)]
	for _, format := range otherTexts {
		if format.start().Match(head) {
			return r.refuse(unsupportedFormat, "it is %s.\n%s", format.name, format.remedy)
		}
	}
	isDescribed := (r.HeaderLine != 0 || r.Names != nil) && r.Table == ""
	switch {
	case bytes.HasPrefix(head, []byte("[")) && json.Valid(text):
		return r.refuse(unsupportedFormat, "it is JSON.\n%s", exportAsCSV)
	case lowestoftStart().Match(head) && !isDescribed:
		return r.refuse(unsupportedFormat, "it is a Lowestoft file.\nGive the path of its folder, and set format = \"lowestoft\".")
	case synthesis.IsOtherFile(head) && !isDescribed, r.Table != "" && synthesis.HasExtension(r.name):
		return r.refuse(notAReport, "it is from Stock Synthesis, but has no section of a Report.sso.\nGive the path of Report.sso. To read some lines of this file as a plain table, set range, without table.")
	}
	return nil
}

// hasBinaryExtension reports whether a file's name is that of a format that is never text.
func hasBinaryExtension(name string) bool {
	binary := []string{".rds", ".rda", ".rdata", ".xlsx", ".xlsm", ".arrow", ".feather", ".parquet", ".gpkg", ".zip"}
	return slices.Contains(binary, strings.ToLower(path.Ext(name)))
}

// checkMisnamed judges the result of reading as text a file that has a binary format's extension.
// A table with numbers is probably a CSV file with the wrong name. Anything else is refused.
func (r *reader) checkMisnamed(g *grid, readErr error) error {
	hasNumber := func(c rawColumn) bool { return slices.ContainsFunc(c.cells, isNumeral) }
	extension := path.Ext(r.name)
	if readErr != nil || !slices.ContainsFunc(g.columns, hasNumber) {
		return r.refuse(damagedFile, "it is empty or contains text, so it is not a real %s file.\nDownload or save it again. If it is a table of text, rename it to end in .csv.", extension)
	}
	wrongExtension.Warnf(r, "it contains text, so it is not a real %s file. It was read as a table of text.\nIf that is right, rename it to end in .csv.", extension)
	return nil
}
