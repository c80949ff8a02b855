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

// Tree leads from the value through every argument, to each input's hash and citation.
func (t *Trace) Tree() string {
	var p page
	p.section(t.headline, t.heading())
	p.section("Caveats", t.caveats(true))
	var variables, data []string
	for _, v := range t.Variables {
		variables = append(variables, fmt.Sprintf("%s = %s  (%s, %v)", v.Name, shorten(v.Value, true), v.SetBy, v.Range))
	}
	p.section("Variables", variables)
	p.section("Stages, nearest first", t.chain())

	root, g := &branch{}, grower{Trace: t, grown: map[string]bool{}}
	g.origins(root, t.Origins, 0)
	if !t.Uncertainty.IsZero() {
		g.origins(root.addf("its uncertainty"), t.Uncertainty, 0)
	}
	p.WriteString(words.Join("  ", t.Subject, at(t.Range)) + "\n")
	root.write(&p.Builder, "")
	p.WriteString("\n")

	for _, in := range t.Inputs {
		data = append(data, words.Join("  ", in.Address, fmt.Sprintf("(%s, %v)", words.Count(in.Stored.Rows, "row"), in.Range), words.Enclose("[", in.Flags().Brief(), "]")))
		for _, path := range in.Paths {
			data = append(data, fmt.Sprintf("  %s  sha256 %s", path, in.Files[path]))
		}
		for _, line := range t.taken(in.Settings, true) {
			data = append(data, "  read with "+line)
		}
		data = append(data, "  "+cmp.Or(in.Source, "No source is given."))
	}
	p.section("Data", data)
	return strings.TrimSuffix(p.String(), "\n")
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
	grown map[string]bool
}

func (g *grower) origins(parent *branch, o graph.Origins, level int) {
	for _, v := range g.Variables {
		if slices.Contains(o.Variables, v.Name) {
			parent.addf("var.%s = %s", v.Name, shorten(v.Value, true))
		}
	}
	for _, caught := range o.Caught {
		parent.addf("%s", caught)
	}
	for _, f := range o.Filters {
		parent.addf("%s: %v", f.From, f)
	}
	for _, owner := range o.Owners() {
		var used []string
		for _, table := range o.Tables {
			if graph.Owner(table) == owner {
				used = append(used, table)
			}
		}
		for _, cell := range o.Cells {
			if graph.Owner(cell.Table) == owner {
				used = append(used, cell.Table+": "+g.tracer.quote(cell))
			}
		}
		for _, table := range o.KeyTables() {
			if graph.Owner(table) == owner {
				used = append(used, keyLine(o, table))
			}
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
	for _, a := range s.Arguments {
		if a.Range.File == "" {
			b.addf("%s = %s  (default)", a.Name, a.Value)
		} else {
			g.origins(b.addf("%s = %s  %s", a.Name, shorten(a.Value, true), at(a.Range)), a.Origins, level+1)
		}
	}
	if !s.Structure.IsZero() {
		g.origins(b.addf("its for_each and dynamic blocks"), s.Structure, level+1)
	}
}
