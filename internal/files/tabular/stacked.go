package tabular

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
)

// In a file of stacked tables, such as ICES's exchange format, a row's first cell
// is its record type, and each type has a header of its own.

// maxTypes is more record types than a file has; beyond it, the first cells are something else.
const maxTypes = 20

// startsTable reports whether a row is a header without gaps, below rows with numbers.
func (f *filler) startsTable(rec record) bool {
	return f.first.count(isNumeral) > 0 && rec.isNames() &&
		rec.count(isFilled) == rec.width() && !slices.ContainsFunc(rec.cells, isNumberNull)
}

// secondTable is the error for a second header in the file. If the rows seem to have record types, it lists them.
func (f *filler) secondTable(rec record) error {
	remedy := fmt.Sprintf("Set last_line = %d to read the first, or header_line = %d to read from the second.", rec.line-1, rec.line)
	types := recordTypes(f.all, f.header)
	areTypes := len(types) > 1 && len(types) <= maxTypes && !isNumeral(types[0])
	if areTypes && f.Table == "" && f.oneType() && f.next(rec).cell(0) != types[0] {
		remedy = fmt.Sprintf("Its record types are %s. Choose one, as with table = %q.", words.List(types, maxTypes), types[0])
	}
	return severalTables.Invalidf("", "In %s a second table starts at line %d: %v\n%s", f.name, rec.line, rec, remedy)
}

// oneType reports whether the rows so far all have the same first cell.
func (f *filler) oneType() bool {
	cells := f.grid.columns[0].cells
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != cells[0] })
}

// recordTypes lists the first cells of the rows of data, once each, up to one more than maxTypes.
func recordTypes(all records, header record) (types []string) {
	for rec, err := range all {
		if err != nil || len(types) > maxTypes {
			break
		}
		if rec.comment || rec.line <= header.line || slices.Contains(types, rec.cells[0]) {
			continue
		}
		if rec.count(isNumeral) > 0 {
			types = append(types, rec.cells[0])
		}
	}
	return types
}

// pickRecordType returns the header and the rows of the record type that the setting table names.
// Unless header_line gives it, the header is the last row of names above the type's
// first row that has as many cells, or else the last row of names of any length.
func (r *reader) pickRecordType(all records) (header record, rows records, err error) {
	want := words.Fold(r.Table)
	last, wasOurs := "", false
	isOurs := func(rec record) bool { // folding is slow, and types come in runs
		if rec.cells[0] != last {
			last = rec.cells[0]
			wasOurs = words.Fold(last) == want
		}
		return wasOurs && rec.line > r.HeaderLine
	}
	var latest record            // the latest row of names
	byLength := map[int]record{} // the latest row of names with each number of cells
	var strays []int             // the lines of other types that are under our header
	others := 0                  // the number of all other rows of other types
	found := false
	for rec, err := range all {
		switch {
		case err != nil:
			return header, nil, err
		case rec.line == r.HeaderLine:
			header = rec.clone()
		case rec.comment || rec.line < r.HeaderLine:
			continue
		case isOurs(rec) && !found:
			found = true
			if r.HeaderLine == 0 {
				header = byLength[len(rec.cells)]
				if header.line == 0 && r.Names == nil {
					header = latest
				}
			}
		case isOurs(rec):
			own := byLength[len(rec.cells)]
			hasNewHeader := own.line > header.line && own.cells[0] == header.cell(0) && !own.sameCells(header)
			if hasNewHeader && r.Names == nil {
				return header, nil, severalTables.Invalidf("", "In %s the rows of %s are under two headers, on lines %d and %d.\nRead each part with header_line and last_line.", r.name, r.Table, header.line, own.line)
			}
		case rec.isNames():
			latest = rec.clone()
			byLength[len(rec.cells)] = latest
		case found && header.line > 0 && latest.line == header.line && len(rec.cells) == len(header.cells):
			strays = append(strays, rec.line)
		default:
			others++
		}
	}
	switch {
	case !found && others == 0:
		return header, nil, r.refuse(emptyFile, "it is empty, or has no row with a number or with the record type %q.\nCheck that it is the right file.", r.Table)
	case !found:
		types := recordTypes(all, record{})
		return header, nil, whichTable.Invalidf("table", "No row of %s starts with the record type %q.%s\nIts rows start with %s.", r.name, r.Table, words.Suggest(r.Table, types), words.List(types, maxTypes))
	case header.line == 0 && r.Names == nil:
		return header, nil, noHeader.Invalidf("", "%s has no line of names above the rows of %s.\nSet names to a name for each column.", r.name, r.Table)
	case strays != nil:
		otherRecordType.Warnf(r, "left out %s, under the header of %s but of another record type.\nCorrect any type that is misspelt.", lineList(strays), r.Table)
	}
	r.notef("", "read the record type %s, and left out %s of others", r.Table, words.Count(others+len(strays), "row"))
	return header, func(yield func(record, error) bool) {
		for rec, err := range all {
			if isOurs(rec) && !yield(rec, err) {
				return
			}
		}
	}, nil
}
