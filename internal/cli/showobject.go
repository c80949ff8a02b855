package cli

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/report"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// objectHead has the fields that every object of --format object starts with.
type objectHead struct {
	Run       string      `json:"run"`
	Address   string      `json:"address"`
	Type      string      `json:"type"` // value, table or figure
	Simulated bool        `json:"simulated"`
	Flags     graph.Flags `json:"flags"`
	Caveat    string      `json:"caveat"` // the flags in a few words
}

// newObjectHead adds the flag of a failed run to an object's own.
func newObjectHead(r *store.Record, address, objectType string, own graph.Flags) objectHead {
	flags := append(graph.Flags{}, own.Union(r.FailureFlags())...) // never null in the JSON
	return objectHead{Run: r.ID, Address: address, Type: objectType, Simulated: flags.Simulated(), Flags: flags, Caveat: flags.Brief()}
}

type valueObject struct {
	objectHead
	Value       json.RawMessage `json:"value"`
	Unit        string          `json:"unit"`
	Description string          `json:"description"`
	SE          *float64        `json:"se,omitempty"`
	Low         *float64        `json:"low,omitempty"`
	High        *float64        `json:"high,omitempty"`
	Text        string          `json:"text"`   // rounded as in the report
	Spread      string          `json:"spread"` // the SE and the interval, rounded likewise
}

type tableObject struct {
	objectHead
	Rows    int            `json:"rows"`
	Columns []columnObject `json:"columns"`
}

type columnObject struct {
	Name        string        `json:"name"`
	Type        pipeline.Type `json:"type"`
	Unit        string        `json:"unit"`
	Description string        `json:"description"`
	Values      []any         `json:"values"`
}

// showObject prints a value or a table with all that another program needs to use it.
func (a *app) showObject(c *store.Catalog, r *store.Record, found item) error {
	switch {
	case found.value != nil:
		return a.showValueObject(c, r, found)
	case found.tables != nil:
		addresses := slices.Sorted(maps.Keys(found.tables))
		return finding.WrongUsage.Invalidf("", "%q is not the address of one value or table.\nName one, such as %s.", found.address, words.List(addresses, 12))
	case found.file != "" || isFileOrModel(found.table):
		return finding.WrongUsage.Invalidf("", "%s is a file or a model, and not a value or a table.\n`pecten show` prints it, without --format object.", found.address)
	}
	object := tableObject{objectHead: newObjectHead(r, found.address, "table", found.flags), Rows: found.table.Len(), Columns: []columnObject{}}
	for _, column := range found.table.Columns() {
		object.Columns = append(object.Columns, columnObject{
			Name: column.Name, Type: column.Type(), Unit: column.Unit, Description: column.Doc, Values: cellsOf(&column),
		})
	}
	return printCautioned(a, object)
}

func (a *app) showValueObject(c *store.Catalog, r *store.Record, found item) error {
	o := found.value
	run := audit.Reopen(c, r)
	text, spread := report.ValueText(run.Result, o)
	if run.Err != nil {
		return run.Err
	}
	return printCautioned(a, valueObject{
		objectHead: newObjectHead(r, found.address, "value", found.flags),
		Value:      o.Value, Unit: o.Unit, Description: o.Description,
		SE: o.SE, Low: o.Low, High: o.High,
		Text: text, Spread: spread,
	})
}

func isFileOrModel(t *pipeline.Table) bool {
	_, isFile := schema.TableFile(t)
	_, isModel := schema.TableModel(t)
	return isFile || isModel
}

// cellsOf lists a column's cells. A null is nil.
func cellsOf(c *pipeline.Column) []any {
	cells := make([]any, c.Len())
	for row := range cells {
		switch {
		case c.IsNull(row):
		case c.Type() == pipeline.Number:
			cells[row] = c.Number(row)
		case c.Type() == pipeline.Bool:
			cells[row] = c.Text(row) == "true"
		default:
			cells[row] = c.Text(row)
		}
	}
	return cells
}
