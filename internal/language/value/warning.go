package value

import (
	"cmp"
	"slices"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/pipeline"
)

// warningMark carries a warning from a function to the guard around the
// call, which knows the place in the source and removes the mark.
type warningMark pipeline.Finding

// WarningMarks are the marks of a function's result, as the place where its warnings go.
type WarningMarks cty.ValueMarks

// Report adds a warning.
func (w WarningMarks) Report(f pipeline.Finding) { w[warningMark(f)] = struct{}{} }

// TakeWarnings separates a value from the warnings among its marks.
func TakeWarnings(v cty.Value) (cty.Value, []pipeline.Finding) {
	var warnings []pipeline.Finding
	for mark := range cty.ValueMarksOfType[warningMark](v) {
		warnings = append(warnings, pipeline.Finding(mark))
	}
	if warnings == nil {
		return v, nil
	}
	v, marks := v.Unmark()
	for _, warning := range warnings {
		delete(marks, warningMark(warning))
	}
	slices.SortFunc(warnings, func(a, b pipeline.Finding) int { return cmp.Compare(a.Text, b.Text) })
	return v.WithMarks(marks), warnings
}
