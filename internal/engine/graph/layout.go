package graph

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
)

// Layout is what the report blocks say. Its addresses include their modules.
type Layout struct {
	Title    string
	Names    map[string]string // the names to show, by key, label or address
	Lead     []string
	Sections map[string]string // by address
}

// Under completes a layout with that of one of its modules. The outer layout
// wins where both have a value, and its lead comes before the module's.
func (l Layout) Under(inner Layout) Layout {
	l.Title = cmp.Or(l.Title, inner.Title)
	l.Names = mergeMaps(l.Names, inner.Names)
	l.Sections = mergeMaps(l.Sections, inner.Sections)
	if l.Lead == nil {
		l.Lead = inner.Lead
	} else {
		l.Lead = append(slices.Clone(l.Lead), inner.Lead...)
	}
	return l
}

func mergeMaps(outer, inner map[string]string) map[string]string {
	all := map[string]string{}
	maps.Copy(all, inner)
	maps.Copy(all, outer)
	return all
}

// Listing is a user's table for the report.
type Listing struct {
	pipeline.Listing
	Address string
	Rows    *pipeline.Table
	Origins
}
