package schema

import (
	"errors"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// CheckLayer reports what a layer lacks for its mark, and columns that its
// table does not have. t is nil for a layer without a table.
func CheckLayer(l pipeline.Layer, t *pipeline.Table) error {
	interval := l.SE != "" && l.Y != "" || l.Low != "" && l.High != ""
	needs, ok := "x and y", l.X != "" && l.Y != ""
	switch l.Mark {
	case pipeline.HLine:
		needs, ok = "y, or at", l.Y != ""
	case pipeline.VLine:
		needs, ok = "x, or at", l.X != ""
	case pipeline.Band:
		needs, ok = "x with low and high, or with y and se", l.X != "" && interval
	case pipeline.Bars:
		needs, ok = "x with y, or with low and high", l.X != "" && (l.Y != "" || interval)
	case pipeline.Bubbles, pipeline.Tiles:
		needs, ok = "x, y and value", ok && l.Value != ""
	}
	if l.At != nil && (l.Mark == pipeline.HLine || l.Mark == pipeline.VLine) {
		return nil
	}
	if t == nil || !ok || (l.Low == "") != (l.High == "") {
		return finding.MissingArgument.Invalidf("", "The mark %q needs a table and the columns %s.\nAdd what is missing. Give both low and high, or neither.", l.Mark, needs)
	}
	var errs []error
	for _, name := range []string{l.X, l.Group} {
		if name != "" {
			_, err := Find(t, name)
			errs = append(errs, err)
		}
	}
	for _, name := range []string{l.Y, l.Low, l.High, l.SE, l.Value} {
		if name != "" {
			_, err := NullableNumbers(t, name, "")
			errs = append(errs, err)
		}
	}
	for name := range l.Where {
		_, err := Find(t, name)
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}
