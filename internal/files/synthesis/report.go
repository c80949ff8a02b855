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
	return bytes.HasPrefix(bytes.TrimLeft(data[:min(len(data), 20)], "\" \t\r\n"), []byte("#V3.")) && bytes.Contains(data, []byte("\nDERIVED_QUANTITIES"))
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

	undefined []int // lines
}

// Tables lists the tables that can be read.
var Tables = []string{"derived_quantities", "time_series", "parameters", "likelihood", "likelihood_by_fleet", "index_fits", "run"}

// Labels are the columns that hold text, whatever it looks like.
var Labels = []string{"label", "quantity", "component", "era", "status", "pr_type", "fleet_name", "version"}

// report is the file's lines.
type report []string

// Read cuts out one of [Tables].
func Read(text, name string) (*Table, error) {
	r := report(strings.Split(text, "\n"))
	t, err := map[string]func() (*Table, error){
		"derived_quantities": r.derived, "time_series": r.timeSeries, "parameters": r.parameters, "index_fits": r.indexFits,
		"likelihood": r.likelihood, "likelihood_by_fleet": r.fleetLikelihood, "run": r.run,
	}[name]()
	if err != nil {
		return nil, err
	}
	for _, row := range t.Rows {
		if len(row.Cells) != len(t.Header.Cells) {
			return nil, fmt.Errorf("line %d has %d cells, but the header on line %d has %d", row.Line, len(row.Cells), t.Header.Line, len(t.Header.Cells))
		}
		for j, cell := range row.Cells {
			if lower := strings.TrimPrefix(strings.ToLower(cell), "-"); cell == "_" || cell == "NA" {
				row.Cells[j] = ""
			} else if slices.Contains([]string{"nan", "nan(ind)", "inf", "1.#qnan", "1.#ind", "1.#inf"}, lower) {
				row.Cells[j], t.undefined = "", append(t.undefined, row.Line)
			}
		}
	}
	if t.undefined != nil {
		t.Warnings = append(t.Warnings, "the model wrote nan or inf, which was read as null, on line "+words.List(slices.Compact(t.undefined), 5)+".")
	}
	r.checkGradient(t)
	return t, nil
}

// section reads the table under a keyword: a header that starts with one of the
// given words, and rows up to a blank line or a comment.
func (r report) section(keyword string, first ...string) (*Table, error) {
	start := slices.IndexFunc(r, func(line string) bool {
		rest, ok := strings.CutPrefix(line, keyword)
		return ok && (rest == "" || rest[0] == ' ')
	})
	if start < 0 {
		return nil, fmt.Errorf("it has no section %s; ask for detailed output in starter.ss, and run the model to its end", keyword)
	}
	const mostLinesAbove = 40
	var t *Table
	for i := start + 1; i < len(r)-1 && (t != nil || i < start+mostLinesAbove); i++ {
		cells := strings.Fields(r[i])
		switch {
		case t == nil && len(cells) > 1 && slices.Contains(first, strings.ToLower(cells[0])):
			t = &Table{Header: Row{i + 1, cells}}
		case t == nil && strings.Contains(r[i], " report:"):
			return nil, fmt.Errorf("its section %s is empty", keyword)
		case t == nil:
		case len(cells) < 2 && !strings.HasPrefix(r[i], "#_") || strings.HasPrefix(cells[0], "Number_of_") || strings.Contains(r[i], " report:"):
			return t, nil
		case cells[0][0] != '#':
			t.Rows = append(t.Rows, Row{i + 1, cells})
		}
	}
	if t != nil {
		return nil, fmt.Errorf("it ends inside the section %s, so the model did not finish writing it", keyword)
	}
	return nil, fmt.Errorf("its section %s has no header that Pecten knows", keyword)
}

func (t *Table) column(name string) int {
	return slices.IndexFunc(t.Header.Cells, func(header string) bool { return strings.EqualFold(header, name) })
}

// rename takes pairs of the file's name, in any case, and ours.
func (t *Table) rename(pairs ...string) {
	for i := 0; i < len(pairs); i += 2 {
		if j := t.column(pairs[i]); j >= 0 {
			t.Header.Cells[j] = pairs[i+1]
		}
	}
}

// keep drops the columns after the first n. A row may lack those after the first least.
func (t *Table) keep(n, least int) {
	t.Header.Cells = t.Header.Cells[:min(n, len(t.Header.Cells))]
	for i := range t.Rows {
		if row := &t.Rows[i]; len(row.Cells) >= least {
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
