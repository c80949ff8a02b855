package pipeline

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

// The keys of a field's metadata.
const (
	unitKey = "unit"
	docKey  = "description"
)

// Arrow is the table as an Arrow IPC file of float64, utf8 and bool columns,
// with each unit and description in its field's metadata.
func (t *Table) Arrow() ([]byte, error) {
	fields := make([]arrow.Field, len(t.columns))
	arrays := make([]arrow.Array, len(t.columns))
	for i := range t.columns {
		c := &t.columns[i]
		arrays[i] = c.array()
		fields[i] = arrow.Field{
			Name: c.Name, Type: arrays[i].DataType(), Nullable: true,
			Metadata: arrow.NewMetadata([]string{unitKey, docKey}, []string{c.Unit, c.Doc}),
		}
	}
	schema := arrow.NewSchema(fields, nil)
	var out appendOnly
	w, err := ipc.NewFileWriter(&out, ipc.WithSchema(schema))
	if err != nil {
		return nil, err
	}
	if err := w.Write(array.NewRecord(schema, arrays, int64(t.Len()))); err != nil {
		return nil, err
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

// appendOnly is a buffer for the IPC writer, which calls Seek only to learn its position.
type appendOnly struct{ bytes.Buffer }

func (b *appendOnly) Seek(int64, int) (int64, error) { return int64(b.Len()), nil }

func (c *Column) array() arrow.Array {
	switch c.typ {
	case Text:
		return fill(c, array.NewStringBuilder(memory.DefaultAllocator), c.Text)
	case Bool:
		return fill(c, array.NewBooleanBuilder(memory.DefaultAllocator), func(i int) bool { return c.numbers[i] != 0 })
	}
	return fill(c, array.NewFloat64Builder(memory.DefaultAllocator), func(i int) float64 { return positiveZero(c.numbers[i]) })
}

func fill[T any](c *Column, b interface {
	array.Builder
	Append(T)
}, cell func(int) T) arrow.Array {
	b.Reserve(c.Len())
	for i := range c.Len() {
		if c.IsNull(i) {
			b.AppendNull()
		} else {
			b.Append(cell(i))
		}
	}
	return b.NewArray()
}

// ReadArrow reads an Arrow IPC file or stream of at most limit bytes after
// decompression. Integers, floats, decimals and durations (in s) become numbers, and a
// NaN a null. Strings, factors, dates, times and integers of 2⁵³ or more become text.
func ReadArrow(data []byte, limit int64) (t *Table, err error) {
	defer func() { // the IPC reader panics on damage
		if r := recover(); r != nil {
			t, err = nil, fmt.Errorf("the Arrow data is damaged or of a kind that is not read: %v", r)
		}
	}()
	schema, batches, err := readBatches(data, &budget{Allocator: memory.DefaultAllocator, left: limit})
	if err != nil {
		return nil, fmt.Errorf("the Arrow data is damaged or of a kind that is not read: %w", err)
	}
	columns := make([]Column, schema.NumFields())
	for j, field := range schema.Fields() {
		c := &columns[j]
		c.Name = field.Name
		c.Unit, _ = field.Metadata.GetValue(unitKey)
		c.Doc, _ = field.Metadata.GetValue(docKey)
		if c.typ, err = columnType(field.Type); err != nil {
			return nil, fmt.Errorf("column %q: %w", field.Name, err)
		}
		if slices.ContainsFunc(batches, func(batch arrow.Record) bool { return hasLongIntegers(batch.Column(j)) }) {
			c.typ = Text
		}
		if field.Type.ID() == arrow.DURATION {
			c.Unit = "s"
		}
		for _, batch := range batches {
			limit -= 8 * int64(batch.Column(j).Len())
			if limit < 0 {
				return nil, errTooLarge
			}
			if err := c.appendArray(batch.Column(j)); err != nil {
				return nil, fmt.Errorf("column %q, row %d: %w", field.Name, c.Len()+1, err)
			}
		}
	}
	if t, err = NewTable(columns...); err != nil {
		return nil, invalidColumns{err, columns}
	}
	return t, nil
}

// invalidColumns is the error for columns that cannot form a table, as when one
// contains an infinity. It carries them, since an input's settings may still fix them.
type invalidColumns struct {
	error
	columns []Column
}

func (e invalidColumns) Columns() []Column { return e.columns }
