package audit

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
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
	var variables []string
	for _, v := range t.Variables {
		variables = append(variables, fmt.Sprintf("%s = %s  (%s, %v)", v.Name, shorten(v.Value, true), v.SetBy, v.Range))
	}
	p.section("Variables", variables)
	p.section("Stages, nearest first", t.chain())

	root := &branch{}
	builder := treeBuilder{Trace: t, expanded: map[string]bool{}}
	builder.addOrigins(root, t.Origins, 0)
	if !t.Uncertainty.IsZero() {
		builder.addOrigins(root.addf("its uncertainty"), t.Uncertainty, 0)
	}
	p.WriteString(words.Join("  ", t.Subject, at(t.Range)) + "\n")
	root.write(&p.Builder, "")
	p.WriteString("\n")

	p.section("Data", t.fullData())
	return strings.TrimSuffix(p.String(), "\n")
}

// fullData lists each input with its files, their hashes and its citation.
func (t *Trace) fullData() (lines []string) {
	for _, in := range t.Inputs {
		about := fmt.Sprintf("(%s, %v)", words.Count(in.Stored.Rows, "row"), in.Range)
		lines = append(lines, words.Join("  ", in.Address, about, words.Enclose("[", in.Flags().Brief(), "]")))
		for _, path := range in.Paths {
			lines = append(lines, fmt.Sprintf("  %s  sha256 %s", path, in.Files[path]))
		}
		for _, selection := range t.selections(in.Settings, true) {
			lines = append(lines, "  read with "+selection)
		}
		lines = append(lines, "  "+cmp.Or(in.Source, "No source is given."))
	}
	return lines
}

// at formats a place in the source as "(main.hcl:12)". It is empty if there is no place.
func at(r graph.Range) string {
	if r.File == "" {
		return ""
	}
	return "(" + r.String() + ")"
}

var spaces = regexp.MustCompile(`\s+`)

// shorten puts a value on one line and abbreviates its hashes. Unless whole is set,
// it also cuts the line to 100 characters.
func shorten(value string, whole bool) string {
	runes := []rune(spaces.ReplaceAllString(graph.Abbreviate(value), " "))
	if len(runes) > 100 && !whole {
		return string(runes[:99]) + "…"
	}
	return string(runes)
}

// treeBuilder expands each stage once, where it is nearest to the subject.
type treeBuilder struct {
	*Trace
	expanded map[string]bool // by the stage's address
}

// addOrigins adds a branch for each origin. level counts the stages between them and the subject.
func (t *treeBuilder) addOrigins(parent *branch, o graph.Origins, level int) {
	for _, v := range t.Variables {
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
		var last *branch
		for _, text := range t.usedFrom(owner, o) {
			last = parent.addf("%s", text)
		}
		if s := t.tracer.stages[owner]; s != nil {
			t.expand(last, s, level)
		}
	}
}

// usedFrom describes the tables, cells and keys among the origins that belong to one stage or input.
func (t *treeBuilder) usedFrom(owner string, o graph.Origins) (used []string) {
	for _, table := range o.Tables {
		if graph.Owner(table) == owner {
			used = append(used, table)
		}
	}
	for _, cell := range o.Cells {
		if graph.Owner(cell.Table) == owner {
			used = append(used, cell.Table+": "+t.tracer.quote(cell))
		}
	}
	for _, table := range o.KeyTables() {
		if graph.Owner(table) == owner {
			used = append(used, keyLine(o, table))
		}
	}
	return used
}

// expand adds a stage's notes and arguments under a branch, or says where they are.
func (t *treeBuilder) expand(b *branch, s *store.Stage, level int) {
	switch {
	case !slices.Contains(t.Stages, s): // it is beyond --depth
		b.text += "  …"
		return
	case t.expanded[s.Address]:
		b.text += "  (see above)"
		return
	case t.depth[s.Address] < level:
		b.text += "  (see below)"
		return
	}
	t.expanded[s.Address] = true
	b.addf("from the %s stage at %v, key %s", s.Kind, s.Range, pipeline.Hash(s.Key).Short())
	for _, f := range finding.In(s.Remarks) {
		if f.Flag {
			b.addf("%s", finding.Line(f))
		}
	}
	for _, note := range s.Notes {
		b.addf("%s", note)
	}
	for _, a := range s.Arguments {
		if a.Range.File == "" {
			b.addf("%s = %s  (default)", a.Name, a.Value)
			continue
		}
		argument := b.addf("%s = %s  %s", a.Name, shorten(a.Value, true), at(a.Range))
		for _, note := range a.Notes {
			argument.addf("%s", note)
		}
		t.addOrigins(argument, a.Origins, level+1)
	}
	if !s.Structure.IsZero() {
		t.addOrigins(b.addf("its for_each and dynamic blocks"), s.Structure, level+1)
	}
}
