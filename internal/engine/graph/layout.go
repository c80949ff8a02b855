package graph

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
)

// Layout is what the report blocks say. Its addresses are whole.
type Layout struct {
	Title    string
	Names    map[string]string // a reader's words, by key, label or address
	Lead     []string
	Sections map[string]string // by address
}

// Under completes a layout with that of a module, whose lead follows its own.
func (l Layout) Under(inner Layout) Layout {
	merge := func(outer, inner map[string]string) map[string]string {
		all := map[string]string{}
		maps.Copy(all, inner)
		maps.Copy(all, outer)
		return all
	}
	l.Title, l.Names, l.Sections = cmp.Or(l.Title, inner.Title), merge(l.Names, inner.Names), merge(l.Sections, inner.Sections)
	if l.Lead == nil {
		l.Lead = inner.Lead
	} else {
		l.Lead = append(slices.Clone(l.Lead), inner.Lead...)
	}
	return l
}

// Listing is a user's table for the report.
type Listing struct {
	pipeline.Listing
	Address string
	Rows    *pipeline.Table
	Origins
}
