package audit

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// branch is a line of the tree.
type branch struct {
	text     string
	children []*branch
}

func (b *branch) addf(format string, a ...any) *branch {
	child := &branch{text: words.Printable(fmt.Sprintf(format, a...))}
	b.children = append(b.children, child)
	return child
}

func (b *branch) write(w *strings.Builder, indent string) {
	for i, child := range b.children {
		fork, stem := "├─ ", "│  "
		if i == len(b.children)-1 {
			fork, stem = "└─ ", "   "
		}
		w.WriteString(indent + fork + child.text + "\n")
		child.write(w, indent+stem)
	}
}

// Text starts with what matters most: the value, its caveats, the variables and
// the chain of stages. The tree follows, and then each input's hash and citation.
// Defaults are listed only if all is set.
func (t *Trace) Text(all bool) string {
	var w strings.Builder
	section := func(title string, lines []string) {
		if len(lines) > 0 {
			w.WriteString(title + "\n")
			for _, line := range lines {
				w.WriteString("  " + words.Printable(line) + "\n")
			}
			w.WriteString("\n")
		}
	}
	r := t.tracer.Record
	run := fmt.Sprintf("Run %s, code %s", words.Join(" ", r.ID, words.Enclose("(", r.Label, ")")), r.Build.Digest.Short())
	section(words.Printable(t.headline), slices.DeleteFunc([]string{t.Description, run}, func(line string) bool { return line == "" }))
	section("Caveats", t.caveats())
	var variables, data []string
	for _, v := range t.Variables {
		variables = append(variables, fmt.Sprintf("%s = %s  (%s, %v)", v.Name, shorten(v.Value, all), v.SetBy, v.Range))
	}
	section("Variables", variables)
	section("Stages, nearest first", t.chain())

	root, g := &branch{}, grower{Trace: t, all: all, grown: map[string]bool{}}
	g.origins(root, t.Origins, 0)
	w.WriteString(words.Join("  ", t.Subject, at(t.Range)) + "\n")
	root.write(&w, "")
	w.WriteString("\n")

	for _, in := range t.Inputs {
		data = append(data, words.Join("  ", in.Address, fmt.Sprintf("(%s, %v)", words.Count(in.Stored.Rows, "row"), in.Range), words.Enclose("[", in.Flags().Brief(), "]")))
		for _, path := range in.Paths {
			data = append(data, fmt.Sprintf("  %s  sha256 %s", path, in.Files[path]))
		}
		data = append(data, "  "+cmp.Or(in.Source, "No source is given."))
	}
	section("Data", data)
	return strings.TrimSuffix(w.String(), "\n")
}

func (t *Trace) caveats() (lines []string) {
	var simulated []string
	for _, f := range t.Flags {
		if f.Simulated {
			simulated = append(simulated, f.From)
		} else {
			lines = append(lines, f.From+": "+f.Text)
		}
	}
	if simulated != nil {
		lines = append(lines, "It depends on simulated data: "+words.List(simulated, 4)+".")
	}
	for _, s := range t.tracer.Record.Stages {
		if _, used := t.depth[s.Address]; used {
			for _, warning := range s.Warnings {
				lines = append(lines, s.Address+": "+warning)
			}
		}
	}
	return lines
}

// chain has a line for each distance from the subject: "casa fit × 2, expand dredge".
func (t *Trace) chain() (lines []string) {
	var levels [][]string
	count := map[string]int{}
	for _, s := range t.Stages {
		for len(levels) <= t.depth[s.Address] {
			levels = append(levels, nil)
		}
		name := s.Kind + " " + graph.Short(graph.Block(s.Address))
		if count[name]++; count[name] == 1 {
			levels[t.depth[s.Address]] = append(levels[t.depth[s.Address]], name)
		}
	}
	for _, names := range levels {
		for i, name := range names {
			if count[name] > 1 {
				names[i] = fmt.Sprintf("%s × %d", name, count[name])
			}
		}
		if names != nil {
			lines = append(lines, strings.Join(names, ", "))
		}
	}
	return lines
}

func at(r graph.Range) string {
	if r.File == "" {
		return ""
	}
	return "(" + r.String() + ")"
}

var spaces = regexp.MustCompile(`\s+`)

func shorten(value string, whole bool) string {
	runes := []rune(spaces.ReplaceAllString(graph.Abbreviate(value), " "))
	if len(runes) > 100 && !whole {
		return string(runes[:99]) + "…"
	}
	return string(runes)
}

// grower expands each stage once, where it is nearest to the subject.
type grower struct {
	*Trace
	all   bool
	grown map[string]bool
}

// maxQuoted is how many cells of one owner the tree quotes.
const maxQuoted = 4

func (g *grower) origins(parent *branch, o graph.Origins, level int) {
	for _, v := range g.Variables {
		if slices.Contains(o.Variables, v.Name) {
			parent.addf("var.%s = %s", v.Name, shorten(v.Value, g.all))
		}
	}
	for _, caught := range o.Caught {
		parent.addf("%s", caught)
	}
	for _, owner := range o.Owners() {
		var used []string
		for _, table := range o.Tables {
			if graph.Owner(table) == owner {
				used = append(used, table)
			}
		}
		cells := slices.DeleteFunc(slices.Clone(o.Cells), func(c pipeline.Cell) bool { return graph.Owner(c.Table) != owner })
		for i, cell := range cells {
			if i == maxQuoted && !g.all {
				used = append(used, fmt.Sprintf("and %d more cells of %s", len(cells)-i, owner))
				break
			}
			used = append(used, cell.Table+": "+g.tracer.quote(cell))
		}
		var last *branch
		for _, text := range used {
			last = parent.addf("%s", text)
		}
		if s := g.tracer.stages[owner]; s != nil {
			g.stage(last, s, level)
		}
	}
}

func (g *grower) stage(b *branch, s *store.Stage, level int) {
	switch {
	case !slices.Contains(g.Stages, s):
		b.text += "  …"
		return
	case g.grown[s.Address]:
		b.text += "  (see above)"
		return
	case g.depth[s.Address] < level:
		b.text += "  (see below)"
		return
	}
	g.grown[s.Address] = true
	b.addf("from the %s stage at %v, key %s", s.Kind, s.Range, pipeline.Hash(s.Key).Short())
	for _, note := range slices.Concat(s.Flags, s.Notes) {
		b.addf("%s", note)
	}
	defaults := 0
	for _, a := range s.Arguments {
		switch {
		case a.Range.File != "":
			g.origins(b.addf("%s = %s  %s", a.Name, shorten(a.Value, g.all), at(a.Range)), a.Origins, level+1)
		case g.all || a.Name == "seed":
			b.addf("%s = %s  (default)", a.Name, a.Value)
		default:
			defaults++
		}
	}
	if !s.Structure.IsZero() {
		g.origins(b.addf("its dynamic blocks"), s.Structure, level+1)
	}
	if defaults > 0 {
		b.addf("%s at the default", words.Count(defaults, "other argument"))
	}
}
