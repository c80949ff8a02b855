package survey

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// readCatches fills in each tow's catch as recorded.
func (s *survey) readCatches(env *pipeline.Env) error {
	var err error
	switch {
	case s.Catches != nil:
		s.noteWideSizes(env)
		err = pipeline.At("catches", s.readLong(env))
	case s.Bins != nil:
		err = s.readWide(env)
	default:
		err = s.readTotals()
	}
	for _, t := range s.tows {
		for _, n := range t.catch[firstClass:] {
			t.catch[number] += n
		}
	}
	return err
}

// readTotals reads the catches of a survey without sizes. A catch may have been only
// weighed or only counted. If one total is zero and the other is empty, both are zero.
func (s *survey) readTotals() error {
	numbers, numberErr := s.amounts("number", "")
	weights, weightErr := s.amounts("kg", "kg")
	if err := errors.Join(numberErr, weightErr); err != nil {
		return err
	}
	if numbers == nil && weights == nil {
		return finding.MissingColumn.Invalidf("", "The tows have no column \"number\" or \"kg\".\nAdd one. If they have a column for each size, give bins. For long format, give catches.")
	}
	s.hasWeights = weights != nil
	if numbers == nil || weights == nil {
		// With only one of the two columns, none of its cells may be empty.
		column := "number"
		if s.hasWeights {
			column = "kg"
		}
		if _, err := schema.Numbers(s.Tows, column, ""); err != nil {
			return err
		}
	}
	for i, t := range s.tows {
		switch {
		case numbers == nil:
			t.catch[number] = math.NaN()
			t.catch[kg] = weights[i]
		case weights == nil:
			t.catch[number] = numbers[i]
		case math.IsNaN(numbers[i]) && math.IsNaN(weights[i]):
			return finding.BadCell.Invalidf("", "%v: both number and kg are empty.\nGive one of them, with 0 if the tow caught nothing. Leave out a tow that failed.", s.place(t))
		case numbers[i] > 0 || weights[i] > 0:
			t.catch[number] = numbers[i]
			t.catch[kg] = weights[i]
		}
	}
	return nil
}

// readWide reads catches that have a column for each size bin.
func (s *survey) readWide(env *pipeline.Env) error {
	columns, err := s.sizeColumns(env)
	if err != nil {
		return err
	}
	sized, table := s.sizedTows(columns)
	for k, c := range s.classes {
		for _, column := range columns[c.bin] {
			counts, err := schema.Numbers(table, column, "")
			if err != nil {
				return err
			}
			for i, n := range counts {
				if n < 0 {
					return negativeCatch(table.Column(column), i)
				}
				sized[i].catch[firstClass+k] += n * c.share
			}
		}
	}
	if s.Tows.Column("number") == nil && s.Tows.Column("kg") == nil {
		return nil
	}
	return s.readExcludedSizes(columns)
}

// readExcludedSizes records the animals outside min_size and max_size, which
// the tows' total number and kg include.
func (s *survey) readExcludedSizes(columns [][]string) error {
	for bin := range s.Bins.Len() {
		share := 1.0 // of the bin that is excluded
		if k := bin - s.classes[0].bin; k >= 0 && k < len(s.classes) {
			share -= s.classes[k].share
		}
		if share == 0 {
			continue
		}
		for _, column := range columns[bin] {
			counts, err := s.amounts(column, "")
			if err != nil {
				return err
			}
			for i, n := range counts {
				if n > 0 {
					s.tows[i].excluded = append(s.tows[i].excluded, sizeCount{s.Bins.Middle(bin), n * share})
				}
			}
		}
	}
	return nil
}

// sizedTows returns the tows that were measured, and their rows of the table. It
// marks and leaves out those that have a total number or kg but only empty size columns.
func (s *survey) sizedTows(columns [][]string) ([]*tow, *pipeline.Table) {
	numbers, weights := s.Tows.Column("number"), s.Tows.Column("kg")
	if (numbers == nil && weights == nil) || !s.raisesToTotals() {
		return s.tows, s.Tows
	}
	var sized []*tow
	var rows []int
	for _, t := range s.tows {
		isFilled := func(name string) bool {
			sizes := s.Tows.Column(name)
			return sizes == nil || !sizes.IsNull(t.row) // the caller reports a missing column
		}
		hasSize := func(c sizeClass) bool { return slices.ContainsFunc(columns[c.bin], isFilled) }
		hasTotal := (numbers != nil && !numbers.IsNull(t.row)) || (weights != nil && !weights.IsNull(t.row))
		if !hasTotal || slices.ContainsFunc(s.classes, hasSize) {
			sized = append(sized, t)
			rows = append(rows, t.row)
		} else {
			t.lacksSizes = true
		}
	}
	return sized, s.Tows.Take(rows)
}

// recount sets the tow's number from its size classes.
func (t *tow) recount() { t.catch[number] = floats.Sum(t.catch[firstClass:]) }
