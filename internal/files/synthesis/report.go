// Package synthesis cuts tables out of the Report.sso of Stock Synthesis
// (Methot and Wetzel 2013). It finds sections and columns by their names, which
// change less between versions than their places do.
package synthesis

import (
	"bytes"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// signature matches the first line that the model writes in its files, such as #V3.30.21.00;_safe or SS-V3.04b-safe.
var signature = words.Pattern(`^["\s]*(#V3\.(30|24)[\w.-]*(;|\s*\n)|#?_?SS-V3\.|#V3\..*Stock.Synthesis)`)

// reportLine matches a line that only a report has. Version 3.30.16 indents its headings.
var reportLine = words.Pattern(`(?m)^[ \t]*(Convergence_Level:|DERIVED_QUANTITIES|LIKELIHOOD|PARAMETERS|TIME_SERIES|INDEX_2)\s`)

// HasExtension reports whether a file is named like the model's output.
func HasExtension(name string) bool { return strings.EqualFold(path.Ext(name), ".sso") }

// IsReport reports whether a file is a Report.sso.
func IsReport(name string, text []byte) bool {
	head := text[:min(len(text), 200)]
	mayBeOurs := HasExtension(name) || signature().Match(head) || bytes.HasPrefix(head, []byte("#V3."))
	return mayBeOurs && reportLine().Match(text)
}

// IsOtherFile reports whether text that is not a report starts like the model's other outputs
// and its inputs. It is false for covar.sso, the only one of them that is a plain table.
func IsOtherFile(head []byte) bool {
	return signature().Match(head) && !bytes.Contains(head, []byte("active-i"))
}

// Row is a line of the file, cut into cells.
type Row struct {
	Line  int
	Cells []string
}

// Table is one of the report's tables. An empty cell is a null.
type Table struct {
	Header  Row
	Rows    []Row
	Remarks pipeline.Remarks
}

// Tables lists the tables that can be read.
var Tables = []string{"derived_quantities", "time_series", "parameters", "likelihood", "likelihood_by_fleet", "index_fits", "run"}

// Labels are the columns that contain text, whatever it looks like.
var Labels = []string{"label", "quantity", "component", "era", "status", "pr_type", "fleet_name", "version"}

// report is the file's lines, without the space around them.
type report []string

// Read cuts out one of [Tables].
func Read(text, name string) (*Table, error) {
	r := report(strings.Split(text, "\n"))
	for i, line := range r {
		r[i] = strings.TrimSpace(line)
	}
	readers := map[string]func() (*Table, error){
		"derived_quantities": r.derived, "time_series": r.timeSeries, "parameters": r.parameters, "index_fits": r.indexFits,
		"likelihood": r.likelihood, "likelihood_by_fleet": r.fleetLikelihood, "run": r.run,
	}
	t, err := readers[name]()
	if err != nil {
		return nil, err
	}
	if len(t.Rows) == 0 && name != "index_fits" { // a model need not have an index
		return nil, fmt.Errorf("there are no rows under the header on line %d", t.Header.Line)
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

// notFiniteCells has the ways in which the model writes NaN and infinity, in lower case and without a sign.
var notFiniteCells = []string{"nan", "nan(ind)", "inf", "1.#qnan", "1.#ind", "1.#inf"}

// blankNulls empties the cells that have no value, and warns of those that are not finite.
func (t *Table) blankNulls() {
	var lines []int
	for _, row := range t.Rows {
		for j, cell := range row.Cells {
			switch {
			case cell == "_" || cell == "NA":
				row.Cells[j] = ""
			case slices.Contains(notFiniteCells, strings.TrimPrefix(strings.ToLower(cell), "-")):
				row.Cells[j] = ""
				lines = append(lines, row.Line)
			}
		}
	}
	if lines != nil {
		notFinite.Warnf(&t.Remarks, "the model wrote nan or inf, which was read as null, on line %s.\nCheck that you do not need those values.", words.List(slices.Compact(lines), 5))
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
		return ok && (rest == "" || rest[0] == ' ' || rest[0] == '\t')
	})
	if start < 0 {
		return 0, fmt.Errorf("it has no section %s", keyword)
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
			word, _, _ := strings.Cut(strings.TrimSpace(strings.ReplaceAll(rest, "\t", " ")), " ")
			return word, i + 1
		}
	}
	return "", 0
}
