package influence

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pecten-engine/pecten/internal/words"
)

// Title names the output with its value and its flags.
func (r *Ranking) Title() string {
	return words.Join(" ", r.Output, "=", words.Number(r.Value), r.Unit, words.Enclose("[", r.Flags.Brief(), "]"))
}

// Text is the ranking, then the standard error, and then the notes.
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
	if len(r.LeftAlone) > 0 {
		var names []string
		for _, n := range r.LeftAlone {
			if !slices.Contains(names, n.Name) {
				names = append(names, n.Name)
			}
		}
		notes = append(notes, fmt.Sprintf("Left alone, as not continuous: %s. --json gives the reasons.", words.List(names, 4)))
	}
	notes = append(notes, r.Notes...)
	if notes != nil {
		fmt.Fprintf(&out, "\n%s\n", strings.Join(notes, "\n"))
	}
	return out.String()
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
		fmt.Fprintf(w, "  %s\t%s\t%s\t%s\n", effect, words.Printable(a.Name), words.Digits(a.Value, 6), a.At)
	}
	_ = w.Flush()
	fmt.Fprintln(out, "\nAn elasticity of +0.5 means that 1% more of the assumption gives 0.5% more of the output.")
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
