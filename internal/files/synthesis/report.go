// Package synthesis cuts tables out of the Report.sso of Stock Synthesis
// (Methot and Wetzel 2013). It finds sections and columns by their names, which
// change less between versions than their places do.
package synthesis

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// Handles reports whether data is a Report.sso. The model's input files start alike, but have no such section.
func Handles(data []byte) bool {
	start := bytes.TrimLeft(data[:min(len(data), 20)], "\" \t\r\n")
	return bytes.HasPrefix(start, []byte("#V3.")) && bytes.Contains(data, []byte("\nDERIVED_QUANTITIES"))
}

// Row is a line of the file, cut into cells.
type Row struct {
	Line  int
	Cells []string
}

// Table is one of the report's tables. An empty cell is a null.
type Table struct {
	Header   Row
	Rows     []Row
	Warnings []string
}

// Tables lists the tables that can be read.
var Tables = []string{"derived_quantities", "time_series", "parameters", "likelihood", "likelihood_by_fleet", "index_fits", "run"}

// Labels are the columns that contain text, whatever it looks like.
var Labels = []string{"label", "quantity", "component", "era", "status", "pr_type", "fleet_name", "version"}

// report is the file's lines.
type report []string

// Read cuts out one of [Tables].
func Read(text, name string) (*Table, error) {
	r := report(strings.Split(text, "\n"))
	readers := map[string]func() (*Table, error){
		"derived_quantities": r.derived, "time_series": r.timeSeries, "parameters": r.parameters, "index_fits": r.indexFits,
		"likelihood": r.likelihood, "likelihood_by_fleet": r.fleetLikelihood, "run": r.run,
	}
	t, err := readers[name]()
	if err != nil {
		return nil, err
	}
	for _, row := range t.Rows {
		if len(row.Cells) != len(t.Header.Cells) {
			return nil, fmt.Errorf("line %d has %d cells, but the header on line %d has %d", row.Line, len(row.Cells), t.Header.Line, len(t.Header.Cells))
		}
	}
	t.blankNulls()
	r.checkGradient(t)
	return t, nil
}

// notFinite has the ways in which the model writes NaN and infinity, in lower case and without a sign.
var notFinite = []string{"nan", "nan(ind)", "inf", "1.#qnan", "1.#ind", "1.#inf"}

// blankNulls empties the cells that have no value, and warns of those that are not finite.
func (t *Table) blankNulls() {
	var lines []int
	for _, row := range t.Rows {
		for j, cell := range row.Cells {
			switch {
			case cell == "_" || cell == "NA":
				row.Cells[j] = ""
			case slices.Contains(notFinite, strings.TrimPrefix(strings.ToLower(cell), "-")):
				row.Cells[j] = ""
				lines = append(lines, row.Line)
			}
		}
	}
	if lines != nil {
		t.Warnings = append(t.Warnings, "the model wrote nan or inf, which was read as null, on line "+words.List(slices.Compact(lines), 5)+".")
	}
}

// section reads the table under a keyword: a header that starts with one of the
// given words, and rows up to a blank line or a comment.
func (r report) section(keyword string, first ...string) (*Table, error) {
	header, err := r.findHeader(keyword, first)
	if err != nil {
		return nil, err
	}
	t := &Table{Header: Row{header + 1, strings.Fields(r[header])}}
	for i := header + 1; i < len(r)-1; i++ { // the last line may be cut short
		cells := strings.Fields(r[i])
		isBlank := len(cells) < 2 && !strings.HasPrefix(r[i], "#_")
		if isBlank || strings.HasPrefix(cells[0], "Number_of_") || startsSection(r[i]) {
			return t, nil
		}
		if cells[0][0] != '#' {
			t.Rows = append(t.Rows, Row{i + 1, cells})
		}
	}
	return nil, fmt.Errorf("it ends inside the section %s, so the model did not finish writing it", keyword)
}

// findHeader returns the index of a section's header, which starts with one of the given words.
func (r report) findHeader(keyword string, first []string) (int, error) {
	start := slices.IndexFunc(r, func(line string) bool {
		rest, ok := strings.CutPrefix(line, keyword)
		return ok && (rest == "" || rest[0] == ' ')
	})
	if start < 0 {
		return 0, fmt.Errorf("it has no section %s; ask for detailed output in starter.ss, and run the model to its end", keyword)
	}
	const maxLinesAbove = 40
	for i := start + 1; i < min(len(r)-1, start+maxLinesAbove); i++ {
		cells := strings.Fields(r[i])
		if len(cells) > 1 && slices.Contains(first, strings.ToLower(cells[0])) {
			return i, nil
		}
		if startsSection(r[i]) {
			return 0, fmt.Errorf("its section %s is empty", keyword)
		}
	}
	return 0, fmt.Errorf("its section %s has no header that Pecten knows", keyword)
}

// startsSection recognises a line such as "TIME_SERIES report:16".
func startsSection(line string) bool { return strings.Contains(line, " report:") }

func (t *Table) column(name string) int {
	return slices.IndexFunc(t.Header.Cells, func(header string) bool { return strings.EqualFold(header, name) })
}

// rename renames columns. Each pair is the file's name, in any case, and the new name.
func (t *Table) rename(pairs ...string) {
	for i := 0; i < len(pairs); i += 2 {
		if j := t.column(pairs[i]); j >= 0 {
			t.Header.Cells[j] = pairs[i+1]
		}
	}
}

// keep drops the columns after the first n. It fills a shorter row with nulls, if it has the required cells.
func (t *Table) keep(n, required int) {
	t.Header.Cells = t.Header.Cells[:min(n, len(t.Header.Cells))]
	for i := range t.Rows {
		if row := &t.Rows[i]; len(row.Cells) >= required {
			row.Cells = append(row.Cells, make([]string, n)...)[:len(t.Header.Cells)]
		}
	}
}

// value is the first word after a keyword such as "Convergence_Level:", and its line.
func (r report) value(keyword string) (string, int) {
	for i, line := range r {
		if rest, ok := strings.CutPrefix(line, keyword); ok {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			return word, i + 1
		}
	}
	return "", 0
}
