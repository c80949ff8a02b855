package cli

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/cli/reference"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

func (a *app) explainCommand() *cobra.Command {
	return &cobra.Command{
		Use: "explain [CODE]", Short: "List the codes of the warnings and errors, or explain one",
		Args: cobra.MaximumNArgs(1), ValidArgs: finding.Codes(),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return a.listCodes(finding.Docs())
			}
			return a.explain(args[0])
		},
	}
}

// explain takes a code as a message shows it, with or without its brackets and subject. Either half of a code lists the codes that have it.
func (a *app) explain(written string) error {
	code := finding.CodeOf(strings.Trim(written, `[]" `))
	if doc, ok := finding.Lookup(code); ok {
		return printEither(a, doc, func() string { return reference.Explanation(doc) })
	}
	ofTopic := slices.DeleteFunc(finding.Docs(), func(d finding.Doc) bool { return d.Topic() != code })
	if len(ofTopic) > 0 {
		return a.listCodes(ofTopic)
	}
	inAnyTopic := slices.DeleteFunc(finding.Docs(), func(d finding.Doc) bool { return !strings.HasSuffix(d.Code, "."+code) })
	if len(inAnyTopic) > 0 {
		return a.listCodes(inAnyTopic)
	}
	return finding.WrongUsage.Invalidf("", "There is no code %q.%s\n`pecten explain` lists them.", code, words.Suggest(code, finding.Codes()))
}

func (a *app) listCodes(docs []finding.Doc) error {
	if a.json {
		return printJSON(a, map[string][]finding.Doc{"codes": docs})
	}
	w := tabwriter.NewWriter(a.Stdout, 0, 0, 2, ' ', 0)
	for _, d := range docs {
		fmt.Fprintf(w, "%s\t%s\t%s\n", d.Code, d.Severity, d.Summary)
	}
	return w.Flush()
}
