package audit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// link is a stage block in the chain, with those of its instances that the value depends on.
type link struct {
	instances []*store.Stage
	taken     []string
	shown     int
}

func (t *Trace) links() (links []*link) {
	byBlock := map[string]*link{}
	for _, s := range t.Stages {
		block := graph.Block(s.Address)
		if byBlock[block] == nil {
			byBlock[block] = &link{}
			links = append(links, byBlock[block])
		}
		byBlock[block].instances = append(byBlock[block].instances, s)
	}
	return links
}

// name reads "casa fit × 2".
func (l *link) name() string {
	s := l.instances[0]
	if len(l.instances) == 1 {
		return s.Kind + " " + graph.Short(s.Address)
	}
	return fmt.Sprintf("%s %s × %d", s.Kind, graph.Short(graph.Block(s.Address)), len(l.instances))
}

// chain has a line for each distance from the subject: "casa fit × 2, expand dredge".
func (t *Trace) chain() (lines []string) {
	last := -1
	for _, l := range t.links() {
		if level := t.depth[l.instances[0].Address]; level == last {
			lines[len(lines)-1] += ", " + l.name()
		} else {
			lines, last = append(lines, l.name()), level
		}
	}
	return lines
}

// leastDetail is how many lines the rows that stages took get, however full the screen is.
const leastDetail = 6

// briefChain names each block, and fills the room that is left with what they
// took from tables, the nearest first. Blocks with nothing under them share lines.
func (t *Trace) briefChain(room int) []string {
	links := t.links()
	write := func() (lines []string) {
		var bare []string
		for _, l := range links {
			name := words.Join(" ", l.name(), at(l.instances[0].Range))
			if l.shown == 0 && len(links) > room/2 {
				bare = append(bare, l.name())
				continue
			}
			if rest := len(l.taken) - l.shown; rest > 0 {
				name += ", with " + words.Count(rest, "more selection")
			}
			lines, bare = append(append(lines, flow(bare, ", ")...), name), nil
			for _, line := range l.taken[:l.shown] {
				lines = append(lines, clip("  "+line))
			}
		}
		return append(lines, flow(bare, ", ")...)
	}
	limit := max(room, len(write())+leastDetail)
	for _, l := range links {
		var all graph.Origins
		for _, s := range l.instances {
			all.Gather(s.Origins())
		}
		for l.taken = t.taken(all.Union(graph.Origins{}), false); l.shown < len(l.taken); {
			if l.shown++; len(write()) > limit {
				l.shown--
				return write()
			}
		}
	}
	return write()
}

// maxNear is how many lines tell of what the value itself was taken from.
const maxNear = 4

// taken says what filters took, and then quotes the cells that were read, with a
// line for each table. Unless near is set, it passes over cells of results.
func (t *Trace) taken(o graph.Origins, near bool) (lines []string) {
	var filters remarks
	for _, f := range o.Filters {
		filters.add(f.String(), f.From)
	}
	for _, one := range filters {
		lines = append(lines, one.text+": "+strings.Join(one.from, "; "))
	}
	var tables []string
	cells := map[string][]pipeline.Cell{}
	for _, c := range o.Cells {
		tables, cells[c.Table] = append(tables, c.Table), append(cells[c.Table], c)
	}
	for _, table := range slices.Compact(tables) {
		if !near && graph.Root(table) != "input" {
			continue
		}
		quoted := cells[table][:1]
		if near && len(o.Cells) <= maxNear {
			quoted = cells[table]
		}
		for _, c := range quoted {
			lines = append(lines, table+": "+t.tracer.quote(c))
		}
		last := &lines[len(lines)-1]
		if more := len(cells[table]) - len(quoted); more > 0 {
			*last += ", and " + words.Count(more, "more cell")
		}
		if columns := keyColumns(o, table); columns != nil && graph.Root(table) == "input" {
			*last += "; keys: " + words.List(columns, 4)
		}
	}
	for _, table := range o.KeyTables() {
		if graph.Root(table) == "input" && cells[table] == nil && !slices.Contains(o.Tables, table) {
			lines = append(lines, keyLine(o, table))
		}
	}
	return lines
}

func keyColumns(o graph.Origins, table string) (columns []string) {
	for _, k := range o.Keys {
		if k.Table == table && k.Column != "" {
			columns = append(columns, k.Column)
		}
	}
	return columns
}

// keyLine sums up the cells of a table that only chose among values.
func keyLine(o graph.Origins, table string) string {
	columns := keyColumns(o, table)
	if columns == nil {
		return table + ": other cells chose the rows"
	}
	return table + ": " + words.List(columns, 6) + " chose the rows"
}
