package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
)

// maxListed is how many items of one list are printed without --all.
const maxListed = 20

// Text lists the causes, and then their effect on the outputs. Arguments that
// changed only because a stage upstream did are listed if all is set.
func (d *Diff) Text(all bool) string {
	var b strings.Builder
	fmt.Fprintf(&b, "From run %s to %s\n", d.From, d.To)
	b.WriteString(twoPipelines(d.Pipelines))
	if d.Platforms != nil {
		fmt.Fprintf(&b, "\nThe runs were made on %s. Pecten's code differs between platforms, even in one version.\n", words.Printable(strings.Join(d.Platforms, " and ")))
	} else if d.CodeChanged {
		b.WriteString("\nPecten's code differs between the runs.\n")
	}
	section := func(title string, lines []string) {
		if len(lines) > 0 {
			fmt.Fprintf(&b, "\n%s\n  %s\n", title, strings.Join(lines, "\n  "))
		}
	}
	var variables []string
	for _, c := range d.Variables {
		variables = append(variables, words.Join("  ", c.String(), at(c.Range)))
	}
	arguments, downstream := d.argumentLines(all)

	section("Renamed", moves(d.Renamed))
	section("Variables", variables)
	section("Inputs", d.inputLines(all))
	section("Files", editLines(d.Files, all))
	section("Stages moved", moves(d.StagesMoved))
	section("Definitions edited", editLines(d.Edits, all))
	section("Stages added", d.StagesAdded)
	section("Stages removed", d.StagesRemoved)
	section("Arguments", arguments)
	section("Stages with the same arguments and other results", d.unpromptedLines())
	if downstream != nil {
		section("Stages given other results from upstream", []string{words.List(downstream, 8)})
	}
	if d.Untargeted != nil {
		section("Left out of one run by --target", []string{words.List(d.Untargeted, maxListed)})
	}
	section("Caveats", d.caveatLines(all))

	b.WriteString("\nOutputs\n")
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, o := range d.Outputs {
		if !slices.Contains(d.Untargeted, "output."+o.Name) {
			fmt.Fprintf(w, "  %s\t%s\n", o.Name, o.text())
		}
	}
	_ = w.Flush()
	return b.String()
}

// twoPipelines is a line that names the pipelines of two runs. It is empty if there are no names.
func twoPipelines(names []string) string {
	return words.Enclose("They are runs of two pipelines: ", words.Printable(strings.Join(names, " and ")), ".\n")
}

// groupBy gathers the items that have the same key, in the order of the first of each group.
func groupBy[T any](items []T, key func(T) string) (groups [][]T) {
	position := map[string]int{}
	for _, item := range items {
		k := key(item)
		if _, isKnown := position[k]; !isKnown {
			position[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[position[k]] = append(groups[position[k]], item)
	}
	return groups
}

// listNames names the things that share a line.
func listNames[T any](group []T, name func(T) string, all bool) string {
	names := make([]string, len(group))
	for i, item := range group {
		names[i] = name(item)
	}
	if all {
		return words.List(names, len(names))
	}
	return words.List(names, 2)
}

// inputLines lists the changes to the inputs. An edit to a file that several inputs read is listed once.
func (d *Diff) inputLines(all bool) (lines []string) {
	edit := func(in InputChange) string {
		if in.Change != "altered" {
			return graph.Block(in.Address) + " " + in.Change
		}
		return strings.Join(slices.Concat(in.paths, in.lines("", true)), "\n")
	}
	for _, group := range groupBy(d.Inputs, edit) {
		names := listNames(group, func(in InputChange) string { return in.Address }, all)
		if len(group) > 1 && group[0].paths != nil {
			names = words.Printable(words.List(group[0].paths, 2)) + ", read by " + names
		}
		lines = append(lines, group[0].lines(names, all)...)
	}
	return lines
}

// argumentLine is the change to one argument of one stage.
type argumentLine struct{ stage, text string }

// argumentLines lists the changed arguments. Instances with the same change share a line. downstream
// names the stages that get no line, because they were only given other results from upstream.
func (d *Diff) argumentLines(all bool) (lines, downstream []string) {
	var changed []argumentLine
	for _, s := range d.Stages {
		isEdited := slices.Contains(d.Definitions, graph.Block(s.Address))
		hasLine := false
		for _, c := range s.Arguments {
			c.Tables = slices.DeleteFunc(slices.Clone(c.Tables), func(table string) bool { return d.sameTables[table] })
			if all || isEdited || !d.isFromUpstream(c) {
				changed = append(changed, argumentLine{stage: s.Address, text: words.Join("  ", c.String(), at(c.Range))})
				hasLine = true
			}
		}
		if !hasLine {
			downstream = append(downstream, s.Address)
		}
	}
	for _, group := range groupBy(changed, func(line argumentLine) string { return line.text }) {
		stages := listNames(group, func(line argumentLine) string { return line.stage }, all)
		lines = append(lines, stages+": "+group[0].text)
	}
	return lines, downstream
}

func (d *Diff) unpromptedLines() (lines []string) {
	for _, s := range d.Unprompted {
		if s.CodeChanged {
			lines = append(lines, s.Address+": Pecten's code differs")
		} else {
			lines = append(lines, s.Address+": it ran again, and depends on something that it was not given")
		}
	}
	return lines
}

func (d *Diff) caveatLines(all bool) (lines []string) {
	for _, c := range d.Caveats {
		sign := "+ "
		if c.Change == "removed" {
			sign = "- "
		}
		lines = append(lines, sign+c.From+": "+c.Text)
	}
	if all {
		return lines
	}
	return clipAll(lines, maxListed)
}

// isFromUpstream reports whether an argument that both runs have was computed from
// a stage's result that changed, and names no edited file.
func (d *Diff) isFromUpstream(c graph.Change) bool {
	if c.Old == "" || c.New == "" {
		return false
	}
	for _, f := range d.Files {
		if hash := d.laterFiles[f.Name]; hash != "" && strings.Contains(c.New, "file:"+string(hash)) {
			return false
		}
	}
	tables := slices.Concat(c.Tables, c.KeyTables())
	for _, cell := range c.Cells {
		tables = append(tables, cell.Table)
	}
	return slices.ContainsFunc(tables, func(table string) bool { return graph.Root(table) == "stage" && !d.sameTables[table] })
}

func moves(all []Moved) (lines []string) {
	for _, m := range all {
		lines = append(lines, m.From+" -> "+m.To)
	}
	return lines
}

// editLines lists the edits. One in a module that is called several times is listed once.
func editLines(edits []Edit, all bool) (lines []string) {
	sameEdit := func(e Edit) string { return fmt.Sprint(cmp.Or(e.place, e.Name), e.Change, e.Lines) }
	for _, group := range groupBy(edits, sameEdit) {
		e := group[0]
		names := listNames(group, func(e Edit) string { return e.Name }, all)
		lines = append(lines, words.Join(" ", words.Printable(names), strings.TrimPrefix(e.Change, "altered"), words.Enclose("(", e.LineEnds, ")")))
		changed := e.Lines
		if !all {
			changed = clipAll(changed, maxListed)
		}
		for _, line := range changed {
			lines = append(lines, "  "+words.Printable(line))
		}
	}
	return lines
}

func (t TableDiff) summary() string {
	text := fmt.Sprintf("%s added, %d removed, %s altered", words.Count(len(t.RowsAdded), "row"), len(t.RowsRemoved), words.Count(len(t.Cells), "cell"))
	if len(t.ColumnsAdded)+len(t.ColumnsRemoved) > 0 {
		text += "; other columns"
	}
	if n := len(t.ColumnsAltered); n > 0 {
		text += "; " + words.Count(n, "change") + " of unit or type"
	}
	return text
}

func (in InputChange) lines(name string, all bool) []string {
	if in.Change != "altered" {
		return []string{name + " " + in.Change}
	}
	lines := []string{name + ": " + in.summary()}
	add := func(n int, line func(i int) string) { // formats only the lines that are printed
		for i := range n {
			if i == maxListed && !all {
				lines = append(lines, fmt.Sprintf("  and %d more; --all lists them", n-i))
				return
			}
			lines = append(lines, "  "+words.Printable(line(i)))
		}
	}
	add(len(in.ColumnsAdded), func(i int) string { return "+ column " + in.ColumnsAdded[i] })
	add(len(in.ColumnsRemoved), func(i int) string { return "- column " + in.ColumnsRemoved[i] })
	add(len(in.ColumnsAltered), func(i int) string { return "~ " + in.ColumnsAltered[i].String() })
	add(len(in.Cells), func(i int) string {
		c := in.Cells[i]
		row := words.Join(" ", fmt.Sprint("row ", c.Row), words.Enclose("(", c.Key, ")"))
		return fmt.Sprintf("~ %s: %s %s -> %s", row, c.Column, cmp.Or(c.Old, "null"), cmp.Or(c.New, "null"))
	})
	add(len(in.RowsAdded), func(i int) string {
		return fmt.Sprintf("+ row %d: %s", in.RowsAdded[i].Row, shorten(in.RowsAdded[i].Cells, all))
	})
	add(len(in.RowsRemoved), func(i int) string {
		return fmt.Sprintf("- row %d: %s", in.RowsRemoved[i].Row, shorten(in.RowsRemoved[i].Cells, all))
	})
	if in.Simulated != nil {
		lines = append(lines, fmt.Sprintf("  simulated is now %t", *in.Simulated))
	} else if len(lines) == 1 {
		lines = append(lines, "  only the order or a column's description differs")
	}
	return lines
}
