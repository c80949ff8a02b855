package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// The size of the screen that [Trace.Brief] aims to fit. It never leaves out a
// variable, an input, a flag or an accepted finding in order to fit.
const (
	screenLines = 40
	screenWidth = 120
)

// page is text in sections.
type page struct{ strings.Builder }

// section writes a title and its indented lines, or nothing if there are no lines.
func (p *page) section(title string, lines []string) {
	if len(lines) > 0 {
		p.WriteString(words.Printable(title) + "\n")
		for _, line := range lines {
			p.WriteString("  " + words.Printable(line) + "\n")
		}
		p.WriteString("\n")
	}
}

// Brief gives the value, its caveats, the variables, the chain of stages and the
// data, in about a screen.
func (t *Trace) Brief() string {
	var top, bottom page
	sources := clipAll(t.selections(t.Origins, true), maxDirect)
	top.section(t.headline, slices.Concat(t.heading(), sources))
	top.section("Caveats", t.caveats(false))
	top.section("Variables", t.briefVariables())
	bottom.section("Data", t.briefData())
	bottom.WriteString("`pecten why` with --all gives every argument, cell and hash.\n")
	used := strings.Count(top.String()+bottom.String(), "\n")
	room := screenLines - used - 2 // the section also takes a title and a blank line
	top.section("Stages, nearest first", t.briefChain(room))
	return top.String() + bottom.String()
}

// heading gives the value's description and place, and then names the run.
func (t *Trace) heading() []string {
	r := t.tracer.Record
	name := words.Join(" ", r.ID, words.Enclose("(", r.Label, ")"))
	run := fmt.Sprintf("Run %s, code %s", name, r.Build.Digest.Short())
	lines := []string{run, madeBy(r)}
	if description := words.Join("  ", t.Description, at(t.Range)); description != "" {
		return slices.Insert(lines, 0, description)
	}
	return lines
}

// madeBy names a run's pipeline, user, host and commit.
func madeBy(r *store.Record) string {
	pipeline := "Pipeline " + words.Printable(r.Name)
	if r.ReplayOf != "" {
		pipeline += " as in run " + words.Printable(r.ReplayOf)
	} else if r.Imported {
		pipeline += " from an archive"
	}
	return words.Join(", run ", pipeline, r.Credit())
}

// maxWarnings is how many warnings [Trace.Brief] quotes.
const maxWarnings = 3

// ListCaveats fills in the lines that the text has under Caveats, for the JSON.
func (t *Trace) ListCaveats() { t.Caveats = t.caveats(true) }

// caveats lists the flags, the accepted findings, the warnings and the errors that
// were caught. A text that several stages share is listed once. Unless all is set,
// only the first few warnings and errors are listed.
func (t *Trace) caveats(all bool) []string {
	var simulated []string
	var flags, accepted, warnings remarks
	for _, f := range t.Flags {
		if f.Simulated {
			simulated = append(simulated, f.From)
		} else {
			flags.add(f.From, f.String())
		}
	}
	for _, d := range warningsOf(t.tracer.Record) {
		switch from := placeOf(d); {
		case !t.mayDependOn(d):
		case d.Accepted != "":
			accepted.add(from, finding.Line(d.Finding()))
		case !d.Flag:
			warnings.add(from, finding.Line(d.Finding()))
		}
	}
	caught := t.Origins.Caught
	for _, s := range t.tracer.Record.Stages {
		if _, used := t.depth[s.Address]; used {
			caught = graph.Origins{Caught: caught}.Union(graph.Origins{Caught: s.Origins().Caught}).Caught
		}
	}
	lines := flags.lines()
	if simulated != nil {
		lines = append(lines, "It depends on simulated data: "+words.List(simulated, 4)+".")
	}
	minor := append(warnings.lines(), caught...)
	if !all {
		minor = clipAll(minor, maxWarnings)
	}
	return slices.Concat(lines, accepted.lines(), minor)
}

// mayDependOn reports whether a warning may concern the traced number. One about an
// argument is recorded for only the first instance of its block. One from inside
// an expression is not followed, so it is always shown.
func (t *Trace) mayDependOn(d graph.Diagnostic) bool {
	if d.IsFromStage() {
		_, used := t.depth[d.Address]
		return used
	}
	block := graph.Block(d.Address)
	for address := range t.depth {
		if graph.Block(address) == block {
			return true
		}
	}
	return d.Address == "" || slices.ContainsFunc(t.Inputs, func(in TracedInput) bool { return graph.Block(in.Address) == block })
}

// remark is a text, with the addresses that it is about.
type remark struct {
	text string
	from []string
}

// remarks groups addresses by their text, in order of appearance.
type remarks []remark

func (r *remarks) add(from, text string) {
	i := slices.IndexFunc(*r, func(one remark) bool { return one.text == text })
	if i < 0 {
		i = len(*r)
		*r = append(*r, remark{text: text})
	}
	(*r)[i].from = append((*r)[i].from, from)
}

func (r remarks) lines() (lines []string) {
	for _, one := range r {
		lines = append(lines, words.List(one.from, 3)+": "+one.text)
	}
	return lines
}

// clip cuts a line to the screen's width, less its indent.
func clip(line string) string {
	if runes := []rune(line); len(runes) > screenWidth-2 {
		return string(runes[:screenWidth-3]) + "…"
	}
	return line
}

// clipAll keeps the first lines, each cut to the screen's width, and counts the
// others. If only one line is over the limit, it is kept too.
func clipAll(lines []string, most int) (kept []string) {
	for i, line := range lines {
		if i == most && len(lines) > most+1 {
			return append(kept, fmt.Sprintf("and %d more; --all lists them", len(lines)-i))
		}
		kept = append(kept, clip(line))
	}
	return kept
}

// flow puts as many items on each line as fit.
func flow(items []string, separator string) (lines []string) {
	for _, item := range items {
		if last := len(lines) - 1; last >= 0 {
			longer := lines[last] + separator + item
			if utf8.RuneCountInString(longer) <= screenWidth-2 {
				lines[last] = longer
				continue
			}
		}
		lines = append(lines, item)
	}
	return lines
}

// briefVariables gives each variable a line. If there are many, they share lines.
func (t *Trace) briefVariables() (lines []string) {
	crowded := len(t.Variables) > 4
	for _, v := range t.Variables {
		note := v.SetBy + ", " + v.Range.String()
		if crowded {
			note = strings.TrimPrefix(v.SetBy, "default")
		}
		lines = append(lines, words.Join("  ", "var."+v.Name+" = "+shorten(v.Value, false), words.Enclose("(", note, ")")))
	}
	if crowded {
		return flow(lines, ";  ")
	}
	return lines
}

// briefData gives each input a line. If there are many, those with the same source share a line.
func (t *Trace) briefData() []string {
	var alone []string
	var cited remarks
	for _, in := range t.Inputs {
		source := words.Join(" ", cmp.Or(in.Source, "No source is given."), words.Enclose("[", in.Flags().Brief(), "]"))
		alone = append(alone, fmt.Sprintf("%s  (%s, %s)  %s", in.Address, words.List(in.Paths, 2), words.Count(in.Stored.Rows, "row"), source))
		cited.add(graph.Block(in.Address), source)
	}
	if len(alone) <= 8 {
		return alone
	}
	var shared []string
	for _, one := range cited {
		shared = append(shared, strings.Join(slices.Compact(one.from), ", ")+": "+one.text)
	}
	if len(shared) > 12 {
		return flow(shared, "  |  ")
	}
	return shared
}
