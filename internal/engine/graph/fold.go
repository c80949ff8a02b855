package graph

import (
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// Folded joins the warnings that differ only in their subject and text, for a reader.
// A joined warning quotes the first line of at most that many, names the subjects of
// the others, and gives each piece of advice once.
func (ds Diagnostics) Folded(most int) Diagnostics {
	var groups []Diagnostics
	index := map[Diagnostic]int{}
	for _, d := range ds {
		shared := d
		shared.Subject = ""
		shared.Detail = ""
		i, isSeen := index[shared]
		if !isSeen || d.Subject == "" {
			i = len(groups)
			groups = append(groups, nil)
		}
		if d.Subject != "" {
			index[shared] = i
		}
		groups[i] = append(groups[i], d)
	}
	folded := make(Diagnostics, len(groups))
	for i, group := range groups {
		folded[i] = group.joined(most)
	}
	return folded
}

func (ds Diagnostics) joined(most int) Diagnostic {
	if len(ds) == 1 {
		return ds[0]
	}
	var lines, others, advice []string
	for i, d := range ds {
		found, remedy, _ := strings.Cut(d.Detail, "\n")
		if i >= most {
			others = append(others, "["+d.Subject+"]")
			continue
		}
		lines = append(lines, "["+d.Subject+"] "+found)
		if remedy != "" && !slices.Contains(advice, remedy) {
			advice = append(advice, remedy)
		}
	}
	if others != nil {
		lines = append(lines, "It is also found for "+words.List(others, 30)+".")
	}
	joined := ds[0]
	joined.Subject = ""
	joined.Detail = strings.Join(append(lines, advice...), "\n")
	return joined
}
