// Package audit answers questions about recorded runs: where a number came
// from, what changed, how much each change mattered, and whether the results can be repeated.
package audit

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Tracer explains the values of one run, from its record.
type Tracer struct {
	Record *store.Record
	fetch  func(address string) *pipeline.Table
	stages map[string]*store.Stage
	inputs map[string]*store.Input
	flags  store.FlagIndex
	keys   map[string][]pipeline.Column // the columns that identify each table's rows, once they are needed
}

// NewTracer makes a tracer. fetch gives the run's tables, to quote cells from;
// where it gives nil the cells are only named.
func NewTracer(r *store.Record, fetch func(address string) *pipeline.Table) *Tracer {
	t := &Tracer{
		Record: r,
		fetch:  fetch,
		stages: map[string]*store.Stage{},
		inputs: map[string]*store.Input{},
		flags:  r.Flags(),
		keys:   map[string][]pipeline.Column{},
	}
	for i, s := range r.Stages {
		t.stages[s.Address] = &r.Stages[i]
	}
	for i, in := range r.Inputs {
		t.inputs[in.Address] = &r.Inputs[i]
	}
	return t
}

// Trace is the provenance of one value. It lists each stage, input and variable
// once, and origins refer to them by address.
type Trace struct {
	Run      string `json:"run"`
	Pipeline string `json:"pipeline"` // the name of its folder
	store.Author
	Subject     string          `json:"subject"`
	Value       json.RawMessage `json:"value,omitempty"`
	Unit        string          `json:"unit,omitempty"`
	Description string          `json:"description,omitempty"`
	Range       graph.Range     `json:"at,omitzero"`
	Simulated   bool            `json:"simulated"`
	Flags       graph.Flags     `json:"flags,omitempty"`
	Caveats     []string        `json:"caveats,omitempty"` // see [Trace.ListCaveats]
	Origins     graph.Origins   `json:"origins"`
	Uncertainty graph.Origins   `json:"uncertainty_origins,omitzero"`

	Stages    []*store.Stage   `json:"stages"` // nearest first
	Inputs    []TracedInput    `json:"inputs"`
	Variables []graph.Variable `json:"variables"`

	headline string
	tracer   *Tracer
	depth    map[string]int // the fewest stages between the subject and each stage or input
}

// TracedInput is an input with the SHA-256 of each of its files.
type TracedInput struct {
	*store.Input
	Files map[string]store.Object `json:"sha256"`
}

// Output traces an output, through at most depth stages if depth is above zero.
func (t *Tracer) Output(o *graph.Output, depth int) *Trace {
	trace := t.Value(o.Name, o.String(), o.Union(o.Uncertainty), depth)
	trace.Subject = o.Address()
	trace.Value = o.Value
	trace.Unit = o.Unit
	trace.Description = o.Description
	trace.Range = o.Range
	trace.Simulated = o.Flags.Simulated()
	trace.Flags = o.Flags
	trace.Origins = o.Origins
	trace.Uncertainty = o.Uncertainty
	return trace
}

// Cell traces a cell of the table at an address.
func (t *Tracer) Cell(address string, c *pipeline.Column, row, depth int) *Trace {
	cell := pipeline.Cell{Table: address, Column: c.Name, Row: row + 1}
	trace := t.Value(c.Name, cellText(c, row), graph.Origins{Cells: []pipeline.Cell{cell}}, depth)
	trace.Subject = address
	trace.Unit = c.Unit
	trace.Description = c.Doc
	switch {
	case c.IsNull(row):
		trace.Value = json.RawMessage("null")
	case c.Type() == pipeline.Text:
		trace.Value, _ = json.Marshal(c.Text(row))
	default:
		trace.Value = json.RawMessage(c.Text(row))
	}
	return trace
}

// Value traces anything that has origins. text is its value for a reader, and may be empty.
func (t *Tracer) Value(subject, text string, origins graph.Origins, depth int) *Trace {
	flags := t.flags.Of(origins.Owners())
	trace := &Trace{
		Run:       t.Record.ID,
		Pipeline:  t.Record.Name,
		Author:    t.Record.Author,
		Subject:   subject,
		Simulated: flags.Simulated(),
		Flags:     flags,
		Origins:   origins,
		Stages:    []*store.Stage{},
		Inputs:    []TracedInput{},
		Variables: []graph.Variable{},
		headline:  words.Join(" = ", subject, text),
		tracer:    t,
		depth:     map[string]int{},
	}
	variables := slices.Clone(origins.Variables)
	owners := origins.Owners()
	for level := 0; len(owners) > 0; level++ { // breadth first, so that the nearest stages come first
		var next []string
		for _, owner := range owners {
			if _, seen := trace.depth[owner]; seen {
				continue
			}
			trace.depth[owner] = level
			if in := t.inputs[owner]; in != nil {
				next = append(next, in.Settings.Owners()...)
				variables = append(variables, in.Variables...)
				trace.Inputs = append(trace.Inputs, t.traceInput(in))
			} else if s := t.stages[owner]; s != nil {
				from := s.Origins()
				next = append(next, from.Owners()...)
				variables = append(variables, from.Variables...)
				if depth <= 0 || level < depth {
					trace.Stages = append(trace.Stages, s)
				}
			}
		}
		owners = next
	}
	slices.SortFunc(trace.Inputs, func(a, b TracedInput) int { return strings.Compare(a.Address, b.Address) })
	for _, v := range t.Record.Variables {
		if slices.Contains(variables, v.Name) {
			trace.Variables = append(trace.Variables, v)
		}
	}
	return trace
}

func (t *Tracer) traceInput(in *store.Input) TracedInput {
	traced := TracedInput{in, map[string]store.Object{}}
	for _, path := range in.Paths {
		traced.Files[path] = t.Record.Snapshot.Files[path]
	}
	return traced
}

func cellText(c *pipeline.Column, row int) string {
	switch {
	case c.IsNull(row):
		return "null"
	case c.Type() == pipeline.Number:
		return words.Join(" ", words.Digits(c.Number(row), 7), c.Unit)
	}
	return words.Printable(c.Text(row))
}

// quote formats a cell as "biomass = 134060 t in row 35 (year = 2013)".
func (t *Tracer) quote(cell pipeline.Cell) string {
	place := fmt.Sprintf("row %d", cell.Row)
	if cell.File != "" {
		place = fmt.Sprintf("%s line %d", cell.File, cell.Line)
	}
	table := t.fetch(cell.Table)
	row := cell.Row - 1
	if table == nil || table.Column(cell.Column) == nil || row < 0 || row >= table.Len() {
		return words.Join(" ", cell.Column, "in", place)
	}
	text := cell.Column + " = " + cellText(table.Column(cell.Column), row) + " in " + place
	if table.Len() == 1 {
		return text
	}
	key, known := t.keys[cell.Table]
	if !known {
		key = tableop.Key(table)
		t.keys[cell.Table] = key
	}
	return words.Join(" ", text, words.Enclose("(", tableop.DescribeRow(key, row), ")"))
}
