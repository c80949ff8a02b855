package reference

import (
	"fmt"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// Text is the description for a terminal.
func (k Kind) Text() string {
	var b strings.Builder
	var list func(entries []Entry, indent string)
	list = func(entries []Entry, indent string) {
		for _, e := range entries {
			fmt.Fprintf(&b, "%s%s (%s): %s\n", indent, e.preferredName(), e.facts(), e.meaning())
			list(e.Members, indent+"    ")
		}
	}
	fmt.Fprintf(&b, "stage %q \"NAME\"\n\n%s\n\nArguments\n", k.Name, k.Doc)
	list(k.Arguments, "  ")
	b.WriteString("\nResults\n")
	list(k.Results, "  ")
	return b.String()
}

// Pages is the stage reference in Markdown, by path from the docs folder: an
// index, and a page for each kind.
func Pages(kinds []*pipeline.Kind) map[string]string {
	const notice = "<!-- Generated from the kinds' struct tags by `task docs`. -->\n"
	var index strings.Builder
	index.WriteString(notice + "# Stages\n\n`pecten describe KIND` prints the same reference. The formulas are in [the methods](methods/README.md).\n\n| Kind | Does |\n|---|---|\n")
	pages := map[string]string{}
	for _, kind := range kinds {
		k := Describe(kind)
		fmt.Fprintf(&index, "| [`%s`](stages/%s.md) | %s |\n", k.Name, k.Name, cell(k.Brief()))
		var b strings.Builder
		fmt.Fprintf(&b, "%s# `%s`\n\n%s\n\n## Arguments\n\n| Name | Type | Meaning |\n|---|---|---|\n", notice, k.Name, k.Doc)
		rows(&b, k.Arguments, "")
		b.WriteString("\n## Results\n\n| Name | Type | Meaning |\n|---|---|---|\n")
		rows(&b, k.Results, "")
		pages["stages/"+k.Name+".md"] = b.String()
	}
	pages["stages.md"] = index.String()
	pages["codes.md"] = codesPage()
	return pages
}

func rows(b *strings.Builder, entries []Entry, prefix string) {
	for _, e := range entries {
		fmt.Fprintf(b, "| `%s%s` | %s | %s |\n", prefix, e.preferredName(), cell(e.facts()), cell(e.meaning()))
		rows(b, e.Members, prefix+e.preferredName()+".")
	}
}

var cell = strings.NewReplacer("|", `\|`, "\n", " ").Replace
