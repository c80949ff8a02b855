package schema

import (
	"errors"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// CheckHeading reports what a table lacks to show one column of a listing.
func CheckHeading(h pipeline.Heading, t *pipeline.Table) error {
	if (h.Low == "") != (h.High == "") {
		return finding.MissingArgument.Invalidf("", "Only one end of the interval is given.\nGive both low and high, or neither.")
	}
	if t.Len() == 0 && len(t.Names()) == 0 {
		return nil
	}
	if _, err := Find(t, h.Column); err != nil || h == (pipeline.Heading{Column: h.Column, Label: h.Label}) {
		return err
	}
	var errs []error
	for _, name := range []string{h.Column, h.SE, h.Low, h.High} {
		if name != "" {
			_, err := NullableNumbers(t, name, "")
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}
