package report

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"math"
	"regexp"
	"slices"
	"sync"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	pageStyle string

	pageTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(pageSource)) })
)

// page is what the template shows.
type page struct {
	*store.Record
	run       *engine.Result
	titles    *titles
	Title     string
	Style     template.CSS
	Headlines []number
	Others    []number
	Sections  []*section // the first also contains the outputs
	Problems  graph.Diagnostics
	Reasons   graph.Diagnostics // the accepted findings
	Flagged   graph.Flags
	Scorecard []card
	Graph     diagram
	Traces    []trace
}

// number is an output that opens its provenance when clicked.
type number struct {
	*graph.Output
	Text, Spread, Trace string
}

// trace is the text of `pecten why` for one number.
type trace struct{ ID, Text string }

// passage is a text block of the pipeline.
type passage struct {
	Title      string
	Paragraphs [][]span
	Flags      string
}

// span is a piece of a paragraph. Trace is the ID of its provenance, and is empty for plain text.
type span struct{ Text, Trace, Flags string }

// maxTraces keeps the page of a pipeline with thousands of outputs small.
const maxTraces = 200

func renderPage(run *engine.Result, t *titles, exhibits []*exhibit, undrawn graph.Diagnostics) ([]byte, error) {
	r := run.Record
	p := &page{
		Record:    r,
		run:       run,
		titles:    t,
		Title:     cmp.Or(t.Title, r.Name),
		Style:     template.CSS(pageStyle),
		Problems:  problems(r, undrawn),
		Reasons:   r.AcceptedFindings().Folded(math.MaxInt),
		Scorecard: scorecard(r, t),
		Graph:     layOut(r),
	}
	tracer := audit.NewTracer(r, run.Tables.Get)
	p.addOutputs(tracer)
	byRank := func(a, b graph.Text) int { return cmp.Compare(a.Rank, b.Rank) }
	for _, text := range slices.SortedStableFunc(slices.Values(r.Texts), byRank) {
		s := p.section(cmp.Or(text.Section, "Summary"), text.Rank)
		s.Texts = append(s.Texts, p.passage(text, tracer))
	}
	p.arrange(exhibits, chooseFront(run, exhibits))
	var b bytes.Buffer
	err := pageTemplate().Execute(&b, p)
	return []byte(words.PrintableLines(b.String())), err
}

// problems lists a run's errors, and then its warnings.
func problems(r *store.Record, undrawn graph.Diagnostics) graph.Diagnostics {
	all := r.Findings()
	return slices.Concat(all.Errors(), all.Warnings(), undrawn).Folded(math.MaxInt)
}

func (p *page) addOutputs(tracer *audit.Tracer) {
	for i := range p.Outputs {
		n := number{Output: &p.Outputs[i]}
		n.Text, n.Spread = outputText(p.run, n.Output)
		if n.Headline != nil || i < maxTraces {
			n.Trace = "why-" + n.Name
			p.Traces = append(p.Traces, trace{n.Trace, tracer.Output(n.Output, 0).Brief()})
		}
		p.Flagged = p.Flagged.Union(n.Flags)
		if n.Headline != nil {
			p.Headlines = append(p.Headlines, n)
		} else {
			p.Others = append(p.Others, n)
		}
	}
	slices.SortStableFunc(p.Headlines, func(a, b number) int { return cmp.Compare(*a.Headline, *b.Headline) })
}

// passage splits a text at its blank lines, and traces what it interpolates.
func (p *page) passage(text graph.Text, tracer *audit.Tracer) passage {
	paragraphs := [][]span{nil}
	literal := "" // plain text that has not yet been added
	var flags graph.Flags
	add := func(s span) { paragraphs[len(paragraphs)-1] = append(paragraphs[len(paragraphs)-1], s) }
	flush := func() {
		for i, part := range blankLine.Split(literal, -1) {
			if i > 0 {
				paragraphs = append(paragraphs, nil)
			}
			add(span{Text: part})
		}
		literal = ""
	}
	for _, s := range text.Spans {
		if s.Output == "" && s.IsZero() { // it has no origins to trace
			literal += spanText(p.run, s)
			continue
		}
		flush()
		t := tracer.Value(fmt.Sprint("The text at ", text.Range), s.Text, s.Origins, 0)
		id := "why-" + s.Output // an output already has a trace
		if !slices.ContainsFunc(p.Traces, func(t trace) bool { return t.ID == id }) {
			id = fmt.Sprint("why.", len(p.Traces))
			p.Traces = append(p.Traces, trace{id, t.Brief()})
		}
		add(span{Text: spanText(p.run, s), Trace: id, Flags: p.Caveat(t.Flags)})
		flags = flags.Union(t.Flags)
	}
	flush()
	return passage{Title: text.Title, Paragraphs: paragraphs, Flags: p.Caveat(flags)}
}

var blankLine = regexp.MustCompile(`\n[ \t]*\n`)

// Unfinished says why a run's results are not complete, and is empty if they are.
func (p *page) Unfinished() string {
	switch {
	case p.Outcome != store.Succeeded:
		return "This run " + string(p.Outcome) + ". Some results are missing or did not pass a check: see the warnings."
	case p.Targets != nil:
		return "This run was limited to " + words.List(p.Targets, 5) + ", so other results are missing."
	}
	return ""
}

// RealHeadlines reports whether there are headlines, and none depends on simulated data.
func (p *page) RealHeadlines() bool {
	return p.Headlines != nil && !slices.ContainsFunc(p.Headlines, func(n number) bool { return n.Flags.Simulated() })
}

// Hash is the SHA-256 of an input's file.
func (p *page) Hash(path string) string { return string(p.Snapshot.Files[path]) }
