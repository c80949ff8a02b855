package audit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
)

// maxListed is how many rows or cells of one input are printed without all.
const maxListed = 20

// Text lists the causes, and then their effect on the outputs. Arguments that
// changed only because a stage upstream did are listed if all is set.
func (d *Diff) Text(all bool) string {
	var b strings.Builder
	fmt.Fprintf(&b, "From run %s to %s\n", d.From, d.To)
	section := func(title string, lines []string) {
		if len(lines) > 0 {
			fmt.Fprintf(&b, "\n%s\n  %s\n", title, strings.Join(lines, "\n  "))
		}
	}
	if d.CodeChanged {
		b.WriteString("\nPecten's code differs between the runs.\n")
	}
	var variables, inputs, arguments, downstream []string
	for _, c := range d.Variables {
		variables = append(variables, words.Join("  ", c.String(), at(c.Range)))
	}
	for _, in := range d.Inputs {
		inputs = append(inputs, in.lines(all)...)
	}
	for _, s := range d.Stages {
		listed := len(arguments)
		for _, c := range s.Arguments {
			if all || !fromStage(c) || slices.Contains(d.Definitions, graph.Block(s.Address)) {
				arguments = append(arguments, words.Join("  ", s.Address+": "+c.String(), at(c.Range)))
			}
		}
		if len(arguments) == listed {
			downstream = append(downstream, s.Address)
		}
	}
	section("Variables", variables)
	section("Inputs", inputs)
	var moves []string
	for _, m := range d.StagesMoved {
		moves = append(moves, m.From+" -> "+m.To)
	}
	section("Stages moved, with the same arguments", moves)
	section("Definitions edited", d.Definitions)
	section("Stages added", d.StagesAdded)
	section("Stages removed", d.StagesRemoved)
	section("Arguments", arguments)
	if downstream != nil {
		section("Stages given other results from upstream", []string{words.List(downstream, 8)})
	}

	b.WriteString("\nOutputs\n")
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, o := range d.Outputs {
		fmt.Fprintf(w, "  %s\t%s\n", o.Name, o.text())
	}
	_ = w.Flush()
	return b.String()
}

// fromStage holds for an argument that is computed from a stage's results.
func fromStage(c graph.Change) bool {
	return c.Old != "" && c.New != "" &&
		slices.ContainsFunc(c.Owners(), func(owner string) bool { return graph.Root(owner) == "stage" })
}

func (in InputChange) lines(all bool) []string {
	if in.Change != "altered" {
		return []string{in.Address + " " + in.Change}
	}
	lines := []string{fmt.Sprintf("%s: %s added, %d removed, %s altered", in.Address,
		words.Count(len(in.RowsAdded), "row"), len(in.RowsRemoved), words.Count(len(in.Cells), "cell"))}
	add := func(n int, line func(i int) string) {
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
	add(len(in.Cells), func(i int) string {
		c := in.Cells[i]
		return fmt.Sprintf("~ %s: %s %s -> %s", words.Join(" ", fmt.Sprint("row ", c.Row), words.Enclose("(", c.Key, ")")), c.Column, cmp.Or(c.Old, "null"), cmp.Or(c.New, "null"))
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
		lines = append(lines, "  only the order, a type or a unit differs")
	}
	return lines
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
	if string(o.Old) == string(o.New) && o.old.Unit == o.new.Unit {
		return words.Join(" ", o.new.Text(), o.Unit, "(unchanged)", flags)
	}
	if o.Delta == nil {
		return o.old.String() + " -> " + o.new.String()
	}
	change := signed(*o.Delta)
	if was, _ := o.old.Number(); was != 0 {
		change += fmt.Sprintf(", %+.1f%%", 100**o.Delta/math.Abs(was))
	}
	return words.Join(" ", o.old.Text(), "->", o.new.Text(), o.Unit, "("+change+")", flags)
}

func signed(x float64) string {
	if x > 0 {
		return "+" + words.Number(x)
	}
	return words.Number(x)
}
