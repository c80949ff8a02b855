package geopackage

import (
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/pecten-engine/pecten/internal/finding"
)

// A database can contain SQL of its own, which could run for ever or fill the memory. So this
// file only scans ordinary tables, in a copy that is in memory. It refuses views, virtual
// tables and computed columns, and it never writes, so no trigger runs.

const settings = "?_defensive=1&_pragma=query_only(1)&_pragma=trusted_schema(0)&_pragma=cell_size_check(1)" +
	"&_pragma=ignore_check_constraints(1)&_pragma=temp_store(memory)"

// column is one column of a table in the database.
type column struct {
	name     string
	declared string // its type, in upper case
	cells    []any  // each is nil, int64, float64, string or []byte
}

// connect gives SQLite a copy of the file.
func (f *File) connect(data []byte) (err error) {
	pageSize := int(binary.BigEndian.Uint16(data[pageSizeAt:]))
	if pageSize == 1 {
		pageSize = 1 << 16
	}
	if pageSize == 0 || len(data)%pageSize != 0 { // SQLite would fill the last page with zeros
		return errors.New("it is cut short")
	}
	if isInWALMode(data) { // which a database in memory cannot be
		data = slices.Clone(data)
		data[writeVersionAt] = rollbackMode
		data[readVersionAt] = rollbackMode
	}
	if f.pool, err = sql.Open("sqlite", ":memory:"+settings); err != nil {
		return err
	}
	if f.conn, err = f.pool.Conn(context.Background()); err != nil {
		return err
	}
	if _, err := sqlite.Limit(f.conn, sqlite3.SQLITE_LIMIT_LENGTH, min(2*len(data), f.limits.Bytes)); err != nil {
		return err
	}
	return f.conn.Raw(func(driver any) error {
		return driver.(interface{ Deserialize([]byte) error }).Deserialize(data)
	})
}

// findComputed lists the views and virtual tables.
func (f *File) findComputed() error {
	ctx, cancel := context.WithTimeout(context.Background(), f.limits.OpenTime)
	defer cancel()
	// SQLite loads the schema when it prepares this query, and checks that each name and type agrees with its SQL.
	// The driver can interrupt that only in a script of several statements, so a pragma that needs no schema comes first.
	schema, err := f.query(ctx, `PRAGMA query_only; SELECT lower(name), sql LIKE 'CREATE TABLE %' FROM sqlite_schema WHERE lower(type) IN ('table', 'view')`)
	if ctx.Err() != nil {
		return f.damaged(fmt.Errorf("its list of tables could not be read in %v", f.limits.OpenTime))
	}
	if err != nil {
		return err
	}
	for i, name := range schema[0].cells {
		if schema[1].cells[i] != int64(1) {
			f.computed = append(f.computed, text(name))
		}
	}
	return nil
}

// Close frees the database.
func (f *File) Close() {
	if f.conn != nil {
		_ = f.conn.Close() // nothing was written, so nothing can be lost
	}
	if f.pool != nil {
		_ = f.pool.Close()
	}
}

// scan reads the whole of an ordinary table.
func (f *File) scan(table string) ([]column, error) {
	ctx := context.Background()
	if slices.ContainsFunc(f.computed, func(name string) bool { return strings.EqualFold(name, table) }) {
		return nil, f.refuse(computedLayer, "%q is a view or a virtual table, and Pecten runs no SQL from a file.\n%s", table, exportLayer)
	}
	info, err := f.query(ctx, "PRAGMA main.table_xinfo("+quote(table)+")")
	if err != nil {
		return nil, err
	}
	names := cells(info, "name")
	types := cells(info, "type")
	hidden := cells(info, "hidden")
	if names == nil {
		return nil, f.damaged(fmt.Errorf("the table %q is missing", table))
	}
	var selected []string
	for j, name := range names {
		const ordinary, generatedAndStored = int64(0), int64(3)
		if hidden[j] != ordinary && hidden[j] != generatedAndStored {
			return nil, f.refuse(computedLayer, "column %q of %q is computed, and Pecten runs no SQL from a file.\n%s", text(name), table, exportLayer)
		}
		selected = append(selected, "+"+quote(text(name))) // the plus keeps the driver from converting dates
	}
	// A damaged table could otherwise lose or repeat rows without an error.
	verdict, err := f.query(ctx, "PRAGMA main.quick_check("+quote(table)+")")
	if err != nil {
		return nil, err
	}
	if !slices.Equal(verdict[0].cells, []any{"ok"}) {
		return nil, f.damaged(fmt.Errorf("the table %q fails SQLite's integrity check", table))
	}
	columns, err := f.query(ctx, "SELECT "+strings.Join(selected, ", ")+" FROM main."+quote(table)+" NOT INDEXED")
	for j := range columns {
		columns[j].name = text(names[j])
		columns[j].declared = strings.ToUpper(text(types[j]))
	}
	return columns, err
}

// query reads the result of a statement, within the limits.
func (f *File) query(ctx context.Context, statement string) ([]column, error) {
	rows, err := f.conn.QueryContext(ctx, statement)
	if err != nil {
		return nil, f.damaged(err)
	}
	defer func() { _ = rows.Close() }()
	names, err := rows.Columns()
	if err != nil {
		return nil, f.damaged(err)
	}
	columns := make([]column, len(names))
	row := make([]any, len(names))
	targets := make([]any, len(names))
	for j, name := range names {
		columns[j].name = name
		targets[j] = &row[j]
	}
	size := 0
	for count := 1; rows.Next(); count++ {
		if err := f.limits.CheckSize(len(columns), count); err != nil {
			return nil, err
		}
		if err := rows.Scan(targets...); err != nil {
			return nil, f.damaged(err)
		}
		for j, value := range row {
			blob, _ := value.([]byte)
			size += len(blob) + len(text(value))
			columns[j].cells = append(columns[j].cells, value)
		}
		if size > f.limits.Bytes { // a column's default is stored once, but counts in each row
			return nil, f.refuse(finding.TooLarge, "a table has more than %d MiB of text and binary data, which is the limit.\nSplit the layer, or remove the columns that you do not need.", f.limits.Bytes>>20)
		}
	}
	if err := rows.Err(); err != nil {
		return nil, f.damaged(err)
	}
	return columns, nil
}

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// text is a cell's text, or empty if it is of another type.
func text(value any) string {
	s, _ := value.(string)
	return s
}

// cells are those of the named column, or nil if there is none.
func cells(columns []column, name string) []any {
	for _, c := range columns {
		if strings.EqualFold(c.name, name) {
			return c.cells
		}
	}
	return nil
}

// cell is one cell of the named column, or nil if there is no such column or row.
func cell(columns []column, name string, row int) any {
	all := cells(columns, name)
	if row < 0 || row >= len(all) {
		return nil
	}
	return all[row]
}
