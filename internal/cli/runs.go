package cli

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

type runLine struct {
	Run     string                         `json:"run"`
	Label   string                         `json:"label"` // the first of Labels
	Labels  []string                       `json:"labels"`
	Started time.Time                      `json:"started"`
	Seconds float64                        `json:"seconds"`
	Outcome store.Outcome                  `json:"outcome"`
	Strict  bool                           `json:"strict,omitempty"`
	Outputs map[string]store.OutputSummary `json:"outputs"`
	tally   string
}

func (a *app) runsCommand() *cobra.Command {
	return &cobra.Command{
		Use: "runs", Short: "List the runs, newest first", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			lines, err := a.runLines()
			if err != nil {
				return err
			}
			if a.json {
				return printJSON(a, map[string][]runLine{"runs": lines})
			}
			w := tabwriter.NewWriter(a.Stdout, 0, 0, 2, ' ', 0)
			fmt.Fprintln(w, "RUN\tLABEL\tOUTCOME\tSECONDS\tSTAGES")
			for _, l := range lines {
				outcome := string(l.Outcome)
				if l.Strict {
					outcome += " (strict)"
				}
				fmt.Fprintf(w, "%s\t%s\t%s\t%.2f\t%s\n", l.Run, words.Printable(strings.Join(l.Labels, ", ")), outcome, l.Seconds, l.tally)
			}
			return w.Flush()
		},
	}
}

func (a *app) runLines() ([]runLine, error) {
	c, err := a.openCatalog()
	if err != nil {
		return nil, err
	}
	labels, err := c.Labels()
	if err != nil {
		a.report(graph.Diagnostics{graph.WarningOf(leftOutOfList.Finding("The labels are left out: %v.", err))})
	}
	ids, err := c.RunIDs()
	lines := []runLine{}
	for _, id := range ids {
		r, err := c.GetRun(id)
		if err != nil {
			a.report(graph.Diagnostics{graph.WarningOf(leftOutOfList.Finding("A run is left out: %v.", err))})
			continue
		}
		names := labels.Of(id)
		lines = append(lines, runLine{
			Run:     id,
			Label:   cmp.Or(names...),
			Labels:  names,
			Started: r.Started,
			Seconds: r.Seconds,
			Outcome: r.Outcome,
			Strict:  r.Strict,
			Outputs: r.Summary().Outputs,
			tally:   r.Tally(),
		})
	}
	return lines, err
}
