package reference

import (
	"fmt"
	"strings"

	"github.com/mitchellh/go-wordwrap"

	"github.com/pecten-engine/pecten/internal/finding"
)

// Explanation is what `pecten explain CODE` prints.
func Explanation(d finding.Doc) string {
	paragraphs := []string{fmt.Sprintf("%s (%s): %s", d.Code, d.Severity, d.Summary), wrap(d.Meaning), wrap("What to do: " + d.Remedy)}
	if d.CanBeAccepted() {
		paragraphs = append(paragraphs, howToAccept(d))
	}
	return strings.Join(paragraphs, "\n\n") + "\n"
}

func howToAccept(d finding.Doc) string {
	const advice = "If the results can be used in spite of it, give the reason in the block that has it.\nA locals block cannot take one, so fix a finding there.\n\n    accept = { %q = \"the reason\" }"
	if d.Subject == "" {
		return fmt.Sprintf(advice, d.Code)
	}
	return fmt.Sprintf(advice, finding.Key(d.Code, "SUBJECT")) + "\n\n" +
		wrap("SUBJECT is "+d.Subject+", as the message shows it. The code alone accepts every subject.")
}

// wrap breaks a paragraph into lines for a terminal.
func wrap(paragraph string) string { return wordwrap.WrapString(paragraph, 96) }

// codesPage is the page of the manual that explains every code.
func codesPage() string {
	var b strings.Builder
	b.WriteString("<!-- Generated from the declarations of the codes by `task docs`. -->\n# Codes of warnings and errors\n\n")
	b.WriteString("`pecten explain CODE` prints the same text. [Findings](findings.md) shows how to accept a warning.\n")
	escape := strings.NewReplacer("*", `\*`, "<", `\<`, "](", `]\(`).Replace
	topic := ""
	for _, d := range finding.Docs() {
		if d.Topic() != topic {
			topic = d.Topic()
			fmt.Fprintf(&b, "\n## %s\n", topic)
		}
		fmt.Fprintf(&b, "\n### %s\n\n**%s** (%s", d.Code, d.Summary, d.Severity)
		if d.Subject != "" {
			fmt.Fprintf(&b, "; its subject is %s", d.Subject)
		}
		fmt.Fprintf(&b, "). %s\n\nWhat to do: %s\n", escape(d.Meaning), escape(d.Remedy))
	}
	return b.String()
}
