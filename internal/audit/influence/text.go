package influence

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/words"
)

// Title names the output with its value and its flags.
func (r *Ranking) Title() string {
	return words.Join(" ", r.Output, "=", words.Number(r.Value), r.Unit, words.Enclose("[", r.Flags.Brief(), "]"))
}

// Text is the ranking, then the standard error, the notes, and what was left alone.
func (r *Ranking) Text() string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s, in run %s\n\n", r.Title(), r.Run)
	r.writeTable(&out)
	r.writeTotalSE(&out)
	var notes []string
	for _, a := range r.Assumptions {
		notes = append(notes, a.remarks()...)
	}
	if r.Omitted > 0 {
		notes = append(notes, fmt.Sprintf("%d more rank lower; --top 0 lists them all.", r.Omitted))
	}
	notes = append(notes, r.Notes...)
	if notes != nil {
		fmt.Fprintf(&out, "\n%s\n", strings.Join(notes, "\n"))
	}
	r.writeLeftAlone(&out)
	return out.String()
}

// lineWidth is the width at which a list of names is wrapped.
const lineWidth = 120

// listIndex matches the position in a name such as local.bins.edges[3].
var listIndex = words.Pattern(`\[\d+\]`)

// writeLeftAlone names all that was not moved, by reason. The items of one list share a name.
func (r *Ranking) writeLeftAlone(out *strings.Builder) {
	byReason := map[string][]string{}
	for _, n := range r.LeftAlone {
		name := listIndex().ReplaceAllString(words.Printable(n.Name), "[*]")
		byReason[n.Reason] = append(byReason[n.Reason], name)
	}
	if len(byReason) > 0 {
		fmt.Fprintln(out, "\nLeft alone, by reason:")
	}
	for _, reason := range slices.Sorted(maps.Keys(byReason)) {
		names := slices.Compact(slices.Sorted(slices.Values(byReason[reason])))
		line := "  " + reason + ": " + names[0]
		for _, name := range names[1:] {
			if len(line)+len(", ")+len(name) < lineWidth {
				line += ", " + name
			} else {
				fmt.Fprintln(out, line+",")
				line = "    " + name
			}
		}
		fmt.Fprintln(out, line)
	}
	if byReason[string(source.Unset)] != nil || byReason[string(source.ZeroDefault)] != nil {
		fmt.Fprintln(out, "To rank an argument that is not set or has a default of zero, write its value in the pipeline.")
	}
}

func (r *Ranking) writeTable(out *strings.Builder) {
	if len(r.Assumptions) == 0 {
		fmt.Fprintln(out, "No continuous number was moved.")
		return
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "  elasticity\tassumption\tvalue\tplace")
	for _, a := range r.Assumptions {
		effect := "none"
		switch {
		case a.Elasticity != nil && a.Value != 0:
			effect = words.Signed(threeDigits(*a.Elasticity))
		case a.Slope != nil: // the assumption or the output is zero
			effect = "slope " + words.Signed(threeDigits(*a.Slope))
		}
		if a.Shape != Smooth {
			effect += " (" + string(a.Shape) + ")"
		} else if a.OneSided {
			effect += " (one side)"
		}
		fmt.Fprintf(w, "  %s\t%s\t%s\t%s\n", effect, words.Printable(a.Name), a.describeValue(), a.At)
	}
	_ = w.Flush()
	fmt.Fprintln(out, "\nAn elasticity of +0.5 means that 1% more of the assumption gives 0.5% more of the output.")
	if slices.ContainsFunc(r.Assumptions, func(a Assumption) bool { return a.Origin == Column }) {
		fmt.Fprintln(out, "The cells of a whole column are moved together, so their effects add up, and may cancel.")
	}
}

func (a *Assumption) describeValue() string {
	switch a.Origin {
	case Column:
		return "whole column"
	case Default:
		return words.Digits(a.Value, 6) + " (default)"
	}
	return words.Digits(a.Value, 6)
}

func (r *Ranking) writeTotalSE(out *strings.Builder) {
	if r.TotalSE == nil {
		return
	}
	fmt.Fprintf(out, "\nStandard error with the variables' own, taken as independent: %s\n", words.Join(" ", words.Number(*r.TotalSE), r.Unit))
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	line := func(name string, se float64, share *float64) {
		fmt.Fprintf(w, "  %s\t%s\t%.0f%% of the variance\n", name, words.Number(se), 100*orZero(share))
	}
	if r.SE != nil {
		line("its own", *r.SE, r.OwnShare)
	}
	for _, a := range r.Assumptions {
		if a.OutputSE != nil {
			line(a.Name+" ± "+words.Digits(*a.SE, 4), *a.OutputSE, a.Share)
		}
	}
	_ = w.Flush()
}

// remarks lists the assumption's note, the runs that failed, and the first run whose output had other flags.
func (a *Assumption) remarks() (lines []string) {
	if a.Note != "" {
		lines = append(lines, a.Name+": "+a.Note)
	}
	for _, t := range a.Trials {
		if t.Error != "" && (!t.Refused || a.Shape == Failed) {
			lines = append(lines, fmt.Sprintf("%s: the run at %s failed. %s", a.Name, words.Digits(t.Value, 5), words.Printable(t.Error)))
		}
	}
	if i := slices.IndexFunc(a.Trials, func(t Trial) bool { return t.Flags != "" }); i >= 0 {
		lines = append(lines, fmt.Sprintf("%s: at %s the output is flagged [%s].", a.Name, words.Digits(a.Trials[i].Value, 5), a.Trials[i].Flags))
	}
	return lines
}

// threeDigits rounds an effect, with an exponent if it is large.
func threeDigits(x float64) string {
	if math.Abs(x) >= 1000 {
		return fmt.Sprintf("%.3g", x)
	}
	return words.Digits(x, 3)
}
