package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

type runLine struct {
	Run      string        `json:"run"`
	Label    string        `json:"label"` // the first of Labels
	Labels   []string      `json:"labels"`
	Started  time.Time     `json:"started"`
	Seconds  float64       `json:"seconds"`
	Outcome  store.Outcome `json:"outcome"`
	Strict   bool          `json:"strict,omitempty"`
	Pipeline string        `json:"pipeline"` // the name of its folder
	Folder   string        `json:"folder,omitempty"`
	Imported bool          `json:"imported,omitempty"` // its sources came from an archive
	store.Author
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
				return printCautioned(a, map[string][]runLine{"runs": lines})
			}
			return printRuns(a.Stdout, lines)
		},
	}
}

func printRuns(out io.Writer, lines []runLine) error {
	// Pipelines whose folders have the same name are told apart by their paths.
	folders := map[string]string{}
	isAmbiguous := map[string]bool{}
	for _, l := range lines {
		folders[l.Pipeline] = cmp.Or(folders[l.Pipeline], l.Folder)
		if l.Folder != "" && l.Folder != folders[l.Pipeline] {
			isAmbiguous[l.Pipeline] = true
		}
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "RUN\tLABEL\tOUTCOME\tSECONDS\tSTAGES\tPIPELINE\tBY\tCOMMIT")
	for _, l := range lines {
		outcome := string(l.Outcome)
		if l.Strict {
			outcome += " (strict)"
		}
		pipeline := l.Pipeline
		if isAmbiguous[pipeline] {
			pipeline = words.Join(" in ", pipeline, l.Folder)
		}
		if l.Imported {
			pipeline += " (imported)"
		}
		labels := words.Printable(strings.Join(l.Labels, ", "))
		fmt.Fprintf(w, "%s\t%s\t%s\t%.2f\t%s\t%s\t%s\t%s\n", l.Run, labels, outcome, l.Seconds, l.tally, words.Printable(pipeline), l.Account(), l.CommitText())
	}
	return w.Flush()
}

func (a *app) runLines() ([]runLine, error) {
	c, err := a.openCatalog()
	if err != nil {
		return nil, err
	}
	labels, err := c.Labels()
	if err != nil {
		a.caution(graph.Diagnostics{graph.WarningOf(leftOutOfList.Finding("The labels are left out: %v.", err))})
	}
	ids, err := c.RunIDs()
	lines := []runLine{}
	for _, id := range ids {
		r, err := c.GetRun(id)
		if err != nil {
			a.caution(graph.Diagnostics{graph.WarningOf(leftOutOfList.Finding("A run is left out: %v.", err))})
			continue
		}
		names := labels.Of(id)
		lines = append(lines, runLine{
			Run:      id,
			Label:    cmp.Or(names...),
			Labels:   names,
			Started:  r.Started,
			Seconds:  r.Seconds,
			Outcome:  r.Outcome,
			Strict:   r.Strict,
			Pipeline: r.Name,
			Folder:   c.PlaceOf(r),
			Imported: r.Imported,
			Author:   r.Author,
			Outputs:  r.Summary().Outputs,
			tally:    r.Tally(),
		})
	}
	return lines, err
}
