package audit

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"reflect"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/unit"
	"github.com/pecten-engine/pecten/internal/words"
)

// OutputChange is an output in either run. An absent value is null.
type OutputChange struct {
	Name     string          `json:"name"`
	Old      json.RawMessage `json:"old"`
	New      json.RawMessage `json:"new"`
	Delta    *float64        `json:"delta,omitempty"`
	Unit     string          `json:"unit,omitempty"`
	Flags    graph.Flags     `json:"flags,omitempty"` // of the new value
	OldFlags graph.Flags     `json:"old_flags,omitempty"`
	SE       *float64        `json:"se,omitempty"` // of the new value, as are Low and High
	Low      *float64        `json:"low,omitempty"`
	High     *float64        `json:"high,omitempty"`
	OldSE    *float64        `json:"old_se,omitempty"`
	OldLow   *float64        `json:"old_low,omitempty"`
	OldHigh  *float64        `json:"old_high,omitempty"`
	Table    *TableDiff      `json:"table,omitempty"` // if it is a table in both
	old, new *graph.Output
}

// compareOutput compares an output in two runs. Either a or b may be nil.
func compareOutput(name string, a, b *graph.Output) OutputChange {
	change := OutputChange{Name: name, old: a, new: b}
	if a != nil {
		change.Old = a.Value
		change.Unit = a.Unit
		change.OldFlags = a.Flags
		change.OldSE = a.SE
		change.OldLow, change.OldHigh = a.Low, a.High
	}
	if b != nil {
		change.New = b.Value
		change.Unit = b.Unit
		change.Flags = b.Flags
		change.SE = b.SE
		change.Low, change.High = b.Low, b.High
	}
	if a != nil && b != nil && isSameUnit(a.Unit, b.Unit) {
		before, wasNumber := a.Number()
		after, isNumber := b.Number()
		if wasNumber && isNumber {
			change.Delta = new(after - before)
		}
	}
	return change
}

func (o OutputChange) text() string {
	switch {
	case o.old == nil:
		return "added: " + o.new.String()
	case o.new == nil:
		return "removed: was " + o.old.String()
	}
	flags := words.Enclose("[", o.Flags.Brief(), "]")
	if was := o.OldFlags.Brief(); was != o.Flags.Brief() {
		flags = words.Join(" ", flags, "(was "+cmp.Or(words.Enclose("[", was, "]"), "not flagged")+")")
	}
	spread := o.spread()
	hasAlteredColumn := o.Table != nil && o.Table.ColumnsAltered != nil
	if string(o.Old) == string(o.New) && o.old.Unit == o.new.Unit && !hasAlteredColumn {
		note := "(unchanged)"
		if spread != "" {
			note = "(same value; " + spread + ")"
		}
		return words.Join(" ", o.new.Text(), o.Unit, note, flags)
	}
	if o.Table != nil {
		summary := o.Table.summary()
		if hasAlteredColumn {
			summary += ": " + words.List(o.Table.ColumnsAltered, maxListed)
		}
		return words.Join(" ", o.new.Text(), "("+summary+")", flags)
	}
	if o.Delta == nil {
		return o.old.String() + " -> " + o.new.String()
	}
	change := words.Signed(words.Number(*o.Delta))
	if was, _ := o.old.Number(); was != 0 {
		percent := 100 * (*o.Delta) / math.Abs(was)
		change += fmt.Sprintf(", %+.1f%%", percent)
	}
	return words.Join(" ", o.old.Text(), "->", o.new.Text(), o.Unit, "("+words.Join("; ", change, spread)+")", flags)
}

// spread formats the change in uncertainty as "SE 30 -> 150". It is empty if there is none.
func (o OutputChange) spread() string {
	figure := func(x *float64) string {
		if x == nil {
			return "none"
		}
		return words.Number(*x)
	}
	interval := func(low, high *float64) string {
		if low == nil {
			return "none"
		}
		return figure(low) + " to " + figure(high)
	}
	var se, ends string
	if !reflect.DeepEqual(o.OldSE, o.SE) {
		se = "SE " + figure(o.OldSE) + " -> " + figure(o.SE)
	}
	if !reflect.DeepEqual([]*float64{o.OldLow, o.OldHigh}, []*float64{o.Low, o.High}) {
		ends = "interval " + interval(o.OldLow, o.OldHigh) + " -> " + interval(o.Low, o.High)
	}
	return words.Join("; ", se, ends)
}

// isSameUnit reports whether two outputs have one unit, which may be spelt in two ways, as t and tonnes are.
func isSameUnit(a, b string) bool { return a == b || a != "" && b != "" && unit.Same(a, b) }
