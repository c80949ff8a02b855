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
	r.Stages = []Stage{{Address: rand.Text()}} // marks their place
	mark, _ := json.Marshal(r.Stages[0])       // only text
	frame, err := json.Marshal(r)
	before, after, _ := bytes.Cut(frame, mark)
	size := len(frame)
	for i := range stages {
		size += 320 + 80*len(stages[i].Arguments) + 200*len(stages[i].Results)
	}
	e := encoder{append(make([]byte, 0, size), before...), err}
	for i := range stages {
		e.comma(i)
		e.stage(&stages[i])
	}
	return append(e.data, after...), e.err
}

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

func (e *encoder) comma(index int) {
	if index > 0 {
		e.raw(",")
	}
}

func (e *encoder) number(before string, n int) {
	e.data = strconv.AppendInt(append(e.data, before...), int64(n), 10)
}

func (e *encoder) text(before, s string) {
	e.raw(before)
	for _, c := range []byte(s) {
		if !unescaped[c] {
			e.value(json.Marshal(s))
			return
		}
	}
	e.data = append(append(append(e.data, '"'), s...), '"')
}

// unescaped has the bytes that json.Marshal always writes as they are.
var unescaped = func() (set [256]bool) {
	for c := ' '; c <= '~'; c++ {
		set[c] = c != '"' && c != '\\' && c != '<' && c != '>' && c != '&'
	}
	return set
}()

func (e *encoder) value(data []byte, err error) {
	e.data, e.err = append(e.data, data...), cmp.Or(e.err, err)
}

// members adds those of an object to the one that is open.
func (e *encoder) members(object []byte, err error) {
	if e.err = cmp.Or(e.err, err); len(object) > len("{}") {
		e.data = append(append(e.data, ','), object[1:len(object)-1]...)
	}
}
