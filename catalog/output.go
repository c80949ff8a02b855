package catalog

import (
	"encoding/json"
	"fmt"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// Output is a value that a run reported. Later releases may add fields.
type Output struct {
	Name        string
	Value       json.RawMessage
	Unit        string
	Description string
	SE          *float64 // nil if the output gives none
	Low, High   *float64 // the ends of its interval, if it gives one
	Flags       []Flag
}

// Flag is a caveat that a number inherits, such as simulated data or a fit that
// should not be believed.
type Flag struct {
	From      string // the address of the input or stage
	Text      string
	Simulated bool
}

// Number is the output's value, or an error if that is not a number.
func (o Output) Number() (float64, error) {
	x, ok := (&graph.Output{Value: o.Value}).Number()
	if !ok {
		return 0, fmt.Errorf("the output %s is %s, which is not a number", o.Name, o.Value)
	}
	return x, nil
}

// String is the output as the command prints it: "134,065 t (SE 9100) [simulated]".
func (o Output) String() string {
	shown := graph.Output{Value: o.Value, Unit: o.Unit, SE: o.SE, Low: o.Low, High: o.High}
	for _, f := range o.Flags {
		shown.Flags = append(shown.Flags, graph.Flag{From: f.From, Text: f.Text, Simulated: f.Simulated})
	}
	return shown.String()
}

func flagsOf(carried graph.Flags) (flags []Flag) {
	for _, f := range carried {
		flags = append(flags, Flag{From: f.From, Text: f.Text, Simulated: f.Simulated})
	}
	return flags
}

func copyOf(x *float64) *float64 {
	if x == nil {
		return nil
	}
	return new(*x)
}
