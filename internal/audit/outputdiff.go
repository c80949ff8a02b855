package audit

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"reflect"

	"github.com/pecten-engine/pecten/internal/engine/graph"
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

func compareOutputs(name string, a, b *graph.Output) OutputChange {
	change := OutputChange{Name: name, old: a, new: b}
	if a != nil {
		change.Old, change.Unit, change.OldFlags = a.Value, a.Unit, a.Flags
		change.OldSE, change.OldLow, change.OldHigh = a.SE, a.Low, a.High
	}
	if b != nil {
		change.New, change.Unit, change.Flags = b.Value, b.Unit, b.Flags
		change.SE, change.Low, change.High = b.SE, b.Low, b.High
	}
	if a != nil && b != nil && a.Unit == b.Unit {
		x, wasNumber := a.Number()
		if y, isNumber := b.Number(); wasNumber && isNumber {
			change.Delta = new(y - x)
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
	if string(o.Old) == string(o.New) && o.old.Unit == o.new.Unit {
		return words.Join(" ", o.new.Text(), o.Unit, "("+cmp.Or(words.Enclose("same value; ", spread, ""), "unchanged")+")", flags)
	}
	if o.Table != nil {
		return words.Join(" ", o.new.Text(), "("+o.Table.summary()+")", flags)
	}
	if o.Delta == nil {
		return o.old.String() + " -> " + o.new.String()
	}
	change := words.Signed(words.Number(*o.Delta))
	if was, _ := o.old.Number(); was != 0 {
		change += fmt.Sprintf(", %+.1f%%", 100**o.Delta/math.Abs(was))
	}
	return words.Join(" ", o.old.Text(), "->", o.new.Text(), o.Unit, "("+words.Join("; ", change, spread)+")", flags)
}

// spread reads "SE 30 -> 150", and is empty if the uncertainty is the same.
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
