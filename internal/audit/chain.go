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
	instances  []*store.Stage
	selections []string // the rows and cells that the instances read
	shown      int      // how many of the selections fit on the screen
}

// links groups the stages by block, nearest first.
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

// name formats the link as "casa fit × 2".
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
			lines = append(lines, l.name())
			last = level
		}
	}
	return lines
}

// leastDetail is the number of lines that selections may take even on a full screen.
const leastDetail = 6

// briefChain names each block. It fills the rest of the room, which is a number of
// lines, with what the blocks read from tables, the nearest block first.
func (t *Trace) briefChain(room int) []string {
	links := t.links()
	limit := max(room, len(chainLines(links, room))+leastDetail)
	for _, l := range links {
		l.selections = t.selections(l.origins(), false)
		for l.shown < len(l.selections) {
			l.shown++
			if len(chainLines(links, room)) > limit {
				l.shown--
				return chainLines(links, room)
			}
		}
	}
	return chainLines(links, room)
}

// origins merges the origins of the link's instances.
func (l *link) origins() graph.Origins {
	var all graph.Origins
	for _, s := range l.instances {
		all.Gather(s.Origins())
	}
	return all.Union(graph.Origins{}) // sorts them and drops duplicates
}

// chainLines formats the links with the selections that they show. If there are
// many links, those that show none share lines.
func chainLines(links []*link, room int) (lines []string) {
	isCrowded := len(links) > room/2
	var sharing []string // names that are not yet on a line
	for _, l := range links {
		if isCrowded && l.shown == 0 {
			sharing = append(sharing, l.name())
			continue
		}
		lines = append(lines, flow(sharing, ", ")...)
		sharing = nil

		heading := words.Join(" ", l.name(), at(l.instances[0].Range))
		if hidden := len(l.selections) - l.shown; hidden > 0 {
			heading += ", with " + words.Count(hidden, "more selection")
		}
		lines = append(lines, heading)
		for _, selection := range l.selections[:l.shown] {
			lines = append(lines, clip("  "+selection))
		}
	}
	return append(lines, flow(sharing, ", ")...)
}

// maxDirect is the number of lines for the cells that the value itself was read from.
const maxDirect = 4

// selections says which rows each filter took, and then quotes the cells that were
// read, with a line for each table. It leaves out the cells of stages' results,
// unless direct is set, as it is for the origins of the value itself.
func (t *Trace) selections(o graph.Origins, direct bool) (lines []string) {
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
		tables = append(tables, c.Table)
		cells[c.Table] = append(cells[c.Table], c)
	}
	for _, table := range slices.Compact(tables) {
		isInput := graph.Root(table) == "input"
		if !direct && !isInput {
			continue
		}
		quoted := cells[table][:1]
		if direct && len(o.Cells) <= maxDirect {
			quoted = cells[table]
		}
		for _, c := range quoted {
			lines = append(lines, table+": "+t.tracer.quote(c))
		}
		last := len(lines) - 1
		if more := len(cells[table]) - len(quoted); more > 0 {
			lines[last] += ", and " + words.Count(more, "more cell")
		}
		if columns := keyColumns(o, table); isInput && columns != nil {
			lines[last] += "; keys: " + words.List(columns, 4)
		}
	}

	for _, table := range o.KeyTables() {
		gaveOnlyKeys := cells[table] == nil && !slices.Contains(o.Tables, table)
		if gaveOnlyKeys && graph.Root(table) == "input" {
			lines = append(lines, keyLine(o, table))
		}
	}
	return lines
}

// keyColumns lists the columns of a table that were used to choose rows.
func keyColumns(o graph.Origins, table string) (columns []string) {
	for _, k := range o.Keys {
		if k.Table == table && k.Column != "" {
			columns = append(columns, k.Column)
		}
	}
	return columns
}

// keyLine summarises the cells of a table that were used only to choose rows.
func keyLine(o graph.Origins, table string) string {
	columns := keyColumns(o, table)
	if columns == nil {
		return table + ": other cells chose the rows"
	}
	return table + ": " + words.List(columns, 6) + " chose the rows"
}
