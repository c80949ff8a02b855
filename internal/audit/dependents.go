package audit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
)

// Dependents lists what depends on a variable, an input or a stage.
type Dependents struct {
	Run      string `json:"run"`
	Pipeline string `json:"pipeline"` // the name of its folder
	store.Author
	Subject string   `json:"subject"`
	Outputs []string `json:"outputs"`
	Stages  []string `json:"stages"`
	Inputs  []string `json:"inputs,omitempty"`
	record  *store.Record
}

// FindDependents follows the origins forward from var.x, input.x, or a stage
// block or instance.
func FindDependents(r *store.Record, subject string) *Dependents {
	d := &Dependents{Run: r.ID, Pipeline: r.Name, Author: r.Author, Subject: subject, Outputs: []string{}, Stages: []string{}, record: r}
	reached := map[string]bool{subject: true}
	depends := func(o graph.Origins) bool {
		isSubject := func(variable string) bool { return "var."+variable == subject }
		isReached := func(owner string) bool { return reached[owner] || graph.Within(owner, subject) }
		return slices.ContainsFunc(o.Variables, isSubject) || slices.ContainsFunc(o.Owners(), isReached)
	}
	for _, in := range r.Inputs {
		if depends(inputOrigins(&in)) {
			reached[in.Address] = true
			d.Inputs = append(d.Inputs, in.Address)
		}
	}
	for _, s := range r.Stages { // the record lists a stage after all that it needs
		if depends(s.Origins()) {
			reached[s.Address] = true
			d.Stages = append(d.Stages, s.Address)
		}
	}
	for _, o := range r.Outputs {
		if depends(o.Origins) || depends(o.Uncertainty) {
			d.Outputs = append(d.Outputs, o.Name)
		}
	}
	return d
}

// inputOrigins returns what decided which files an input read, and how.
func inputOrigins(in *store.Input) graph.Origins {
	return in.Settings.Union(graph.Origins{Variables: in.Variables})
}

// Text lists the outputs with their values, and then the stages.
func (d *Dependents) Text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "In run %s, %s has a part in %s and %s.\n", d.Run, d.Subject, words.Count(len(d.Outputs), "output"), words.Count(len(d.Stages), "stage"))
	b.WriteString(madeBy(d.record) + "\n")
	if len(d.Outputs) > 0 {
		b.WriteString("\nOutputs\n")
	}
	for _, name := range d.Outputs {
		fmt.Fprintf(&b, "  %s = %v\n", name, d.record.Output(name))
	}
	if through := slices.Concat(d.Inputs, d.Stages); len(through) > 0 {
		if len(through)+len(d.Outputs) > screenLines-7 {
			through = flow(through, ", ")
		}
		b.WriteString("\nThrough\n  " + strings.Join(through, "\n  ") + "\n")
	}
	return b.String()
}
