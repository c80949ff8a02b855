package graph

import (
	"encoding/json"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Conclusion is what a pipeline computes from its stages' results.
type Conclusion struct {
	Outputs       []Output
	ModuleOutputs []Output // named by their addresses
	Checks        []Check
	Texts         []Text
	Figures       []Figure
	Listings      []Listing
	Layout        Layout
}

// Output is a reported value.
type Output struct {
	Name        string          `json:"name"`
	Value       json.RawMessage `json:"value"`
	Unit        string          `json:"unit,omitempty"`
	Description string          `json:"description,omitempty"`
	SE          *float64        `json:"se,omitempty"`
	Low         *float64        `json:"low,omitempty"`
	High        *float64        `json:"high,omitempty"`
	Headline    *float64        `json:"headline,omitempty"`
	Rows        *int            `json:"rows,omitempty"` // if it is a table
	Table       *pipeline.Table `json:"-"`
	Range       Range           `json:"at"`
	Origins
	Uncertainty Origins `json:"uncertainty_origins,omitzero"`
	Flags       Flags   `json:"flags,omitempty"`
}

// Address is output.NAME. A module's output has its address as its name.
func (o *Output) Address() string {
	if strings.HasPrefix(o.Name, "module.") {
		return o.Name
	}
	return "output." + o.Name
}

// Number is the output's value, if that is a number.
func (o *Output) Number() (float64, bool) {
	var x *float64
	if err := json.Unmarshal(o.Value, &x); err != nil || x == nil {
		return 0, false
	}
	return *x, true
}

// Text formats the value for a reader.
func (o *Output) Text() string {
	if x, ok := o.Number(); ok {
		return words.Number(x)
	}
	if o.Rows != nil {
		return "a table of " + words.Count(*o.Rows, "row")
	}
	var text string
	if json.Unmarshal(o.Value, &text) == nil && text != "" {
		return text
	}
	return string(o.Value)
}

// Spread formats the uncertainty as "SE 12" or "10 to 14". It is empty if there is none.
func (o *Output) Spread() string {
	var se, interval string
	if o.SE != nil {
		se = "SE " + words.Number(*o.SE)
	}
	if o.Low != nil && o.High != nil {
		interval = words.Number(*o.Low) + " to " + words.Number(*o.High)
	}
	return words.Join(", ", se, interval)
}

// String formats the output as "134,065 t (SE 9100) [simulated]".
func (o *Output) String() string {
	return words.Join(" ", o.Text(), o.Unit, words.Enclose("(", o.Spread(), ")"), words.Enclose("[", o.Flags.Brief(), "]"))
}

// Check is the verdict of a check block.
type Check struct {
	Name   string `json:"name"`
	Passed bool   `json:"passed"`
}

// Text is a user's paragraphs for the report.
type Text struct {
	Title   string `json:"title,omitempty"`
	Section string `json:"section"`
	Rank    int    `json:"rank"`
	Range   Range  `json:"at"`
	Spans   []Span `json:"spans"`
}

// Span is a part of a text. It is either literal, or an interpolated value with its origins.
type Span struct {
	Text   string   `json:"text"`
	Value  *float64 `json:"value,omitempty"`  // if it is a number
	Output string   `json:"output,omitempty"` // if the span is just that output
	Origins
}

// Figure is a user's plot, with the tables that its layers name.
type Figure struct {
	pipeline.Figure
	Address string
	Tables  map[string]*pipeline.Table
	Origins
}
