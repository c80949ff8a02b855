package store

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/json"
	"maps"
	"slices"
	"strconv"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// encodeRun gives the bytes that json.Marshal would. The parts that every stage has
// are most of a large record, so those are written without reflection.
func encodeRun(r Record) ([]byte, error) {
	stages := r.Stages
	if len(stages) == 0 {
		return json.Marshal(r)
	}
	// Marshal the record with one placeholder stage, and write the real stages in its place.
	r.Stages = []Stage{{Address: rand.Text()}}
	placeholder, _ := json.Marshal(r.Stages[0]) // cannot fail for a string
	frame, err := json.Marshal(r)
	before, after, _ := bytes.Cut(frame, placeholder)
	size := len(frame) // an estimate, so that the buffer seldom grows
	for i := range stages {
		size += 320 + 80*len(stages[i].Arguments) + 200*len(stages[i].Results)
	}
	e := encoder{data: make([]byte, 0, size), err: err}
	e.data = append(e.data, before...)
	for i := range stages {
		e.comma(i)
		e.stage(&stages[i])
	}
	return append(e.data, after...), e.err
}

// encoder appends JSON to a buffer, and keeps the first error.
type encoder struct {
	data []byte
	err  error
}

func (e *encoder) stage(s *Stage) {
	e.text(`{"address":`, s.Address)
	e.text(`,"kind":`, s.Kind)
	e.text(`,"status":`, string(s.Status))
	if s.Key != "" {
		e.text(`,"key":`, string(s.Key))
	}
	if s.Code != "" {
		e.text(`,"code":`, string(s.Code))
	}
	e.raw(`,"seconds":`)
	e.value(json.Marshal(s.Seconds))
	e.at(s.Range)
	if len(s.Arguments) > 0 {
		e.raw(`,"arguments":[`)
		for i := range s.Arguments {
			e.comma(i)
			e.argument(&s.Arguments[i])
		}
		e.raw("]")
	}
	if !s.Structure.IsZero() {
		e.raw(`,"structure":`)
		e.value(json.Marshal(&s.Structure))
	}
	if len(s.Results) > 0 {
		e.raw(`,"results":{`)
		for i, name := range slices.Sorted(maps.Keys(s.Results)) {
			e.comma(i)
			e.text("", name)
			e.text(`:{"hash":`, string(s.Results[name].Hash))
			e.text(`,"object":`, string(s.Results[name].Object))
			e.number(`,"rows":`, s.Results[name].Rows)
			e.raw("}")
		}
		e.raw("}")
	}
	rest := s.Action
	rest.Results = nil
	e.members(json.Marshal(&rest))
	if len(s.Carried) > 0 {
		e.raw(`,"carried_flags":`)
		e.value(json.Marshal(s.Carried))
	}
	e.raw("}")
}

func (e *encoder) argument(a *graph.Argument) {
	e.text(`{"name":`, a.Name)
	e.text(`,"value":`, a.Value)
	if a.Range != (graph.Range{}) {
		e.at(a.Range)
	}
	if len(a.Notes) > 0 {
		e.raw(`,"notes":`)
		e.value(json.Marshal(a.Notes))
	}
	if !a.IsZero() || len(a.Filters) > 0 {
		e.members(json.Marshal(&a.Origins))
	}
	e.raw("}")
}

func (e *encoder) at(r graph.Range) {
	e.text(`,"at":{"file":`, r.File)
	e.number(`,"line":`, r.Line)
	e.raw("}")
}

func (e *encoder) raw(s string) { e.data = append(e.data, s...) }

// comma separates the item at an index from the one before it.
func (e *encoder) comma(index int) {
	if index > 0 {
		e.raw(",")
	}
}

func (e *encoder) number(before string, n int) {
	e.data = strconv.AppendInt(append(e.data, before...), int64(n), 10)
}

// text writes before as it is, and then s as a JSON string.
func (e *encoder) text(before, s string) {
	e.raw(before)
	for _, c := range []byte(s) {
		if !unescaped[c] {
			e.value(json.Marshal(s))
			return
		}
	}
	e.data = append(e.data, '"')
	e.data = append(e.data, s...)
	e.data = append(e.data, '"')
}

// unescaped has the bytes that json.Marshal always writes as they are.
var unescaped = func() (set [256]bool) {
	for c := ' '; c <= '~'; c++ {
		set[c] = c != '"' && c != '\\' && c != '<' && c != '>' && c != '&'
	}
	return set
}()

// value writes what json.Marshal returned.
func (e *encoder) value(data []byte, err error) {
	e.data = append(e.data, data...)
	e.err = cmp.Or(e.err, err)
}

// members adds the members of a marshalled object to the object that is being written.
func (e *encoder) members(object []byte, err error) {
	e.err = cmp.Or(e.err, err)
	if len(object) > len("{}") {
		e.data = append(e.data, ',')
		e.data = append(e.data, object[1:len(object)-1]...)
	}
}
