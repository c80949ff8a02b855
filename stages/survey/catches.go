package survey

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	num "github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// readCatches fills in each tow's catch as recorded.
func (s *survey) readCatches(env *pipeline.Env) error {
	var err error
	switch {
	case s.Catches != nil:
		err = pipeline.At("catches", s.readLong(env))
	case s.Bins != nil:
		err = s.readWide()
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
		return pipeline.Invalidf("", "No catches", "The tows have no column \"number\" or \"kg\". For a column per size, give bins; for long format, give catches.")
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
			return pipeline.Invalidf("", "Tow has no catch", "%v: both number and kg are empty. Give either; 0 if the tow caught nothing. Leave out a tow that failed.", s.place(t))
		case numbers[i] > 0 || weights[i] > 0:
			t.catch[number] = numbers[i]
			t.catch[kg] = weights[i]
		}
	}
	return nil
}

// readWide reads catches that have a column for each size bin.
func (s *survey) readWide() error {
	if err := s.checkSizeColumns(); err != nil {
		return err
	}
	sized, table := s.sizedTows()
	for k, c := range s.classes {
		column := s.sizeColumn(c.bin)
		counts, err := schema.Numbers(table, column, "")
		if err != nil {
			return err
		}
		for i, n := range counts {
			if n < 0 {
				return negativeCatch(table.Column(column), i)
			}
			sized[i].catch[firstClass+k] = n * c.share
		}
	}
	if s.Tows.Column("number") == nil && s.Tows.Column("kg") == nil {
		return nil
	}
	return s.readExcludedSizes()
}

// sizeColumn is the name of a bin's column in the tows, such as n40.
func (s *survey) sizeColumn(bin int) string {
	return s.SizePrefix + pipeline.FormatNumber(s.Bins.Edges[bin])
}

// checkSizeColumns refuses a size column that has no bin, whose catch would be lost silently.
func (s *survey) checkSizeColumns() error {
	edges := s.Bins.Edges[:s.Bins.Len()]
	for _, name := range s.Tows.Names() {
		rest, prefixed := strings.CutPrefix(name, strings.ToLower(s.SizePrefix))
		edge, err := strconv.ParseFloat(rest, 64)
		isSizeColumn := prefixed && err == nil && num.IsFinite(edge)
		if isSizeColumn && !slices.Contains(edges, edge) {
			return pipeline.Invalidf("bins", "Size column has no bin",
				"The tows have a column %q, but no bin starts at %g mm. Give the bins of the data, and choose sizes with min_size and max_size.", name, edge)
		}
	}
	return nil
}

// readExcludedSizes records the animals outside min_size and max_size, which
// the tows' total number and kg include.
func (s *survey) readExcludedSizes() error {
	for bin := range s.Bins.Len() {
		share := 1.0 // of the bin that is excluded
		if k := bin - s.classes[0].bin; k >= 0 && k < len(s.classes) {
			share -= s.classes[k].share
		}
		if share == 0 {
			continue
		}
		counts, err := s.amounts(s.sizeColumn(bin), "")
		if err != nil {
			return err
		}
		for i, n := range counts {
			if n > 0 {
				s.tows[i].excluded = append(s.tows[i].excluded, sizeCount{s.Bins.Middle(bin), n * share})
			}
		}
	}
	return nil
}

// sizedTows returns the tows that were measured, and their rows of the table. It
// marks and leaves out those that have a total number but only empty size columns.
func (s *survey) sizedTows() ([]*tow, *pipeline.Table) {
	total := s.Tows.Column("number")
	if total == nil || !s.raisesToTotals() {
		return s.tows, s.Tows
	}
	var sized []*tow
	var rows []int
	for _, t := range s.tows {
		hasSize := func(c sizeClass) bool {
			sizes := s.Tows.Column(s.sizeColumn(c.bin))
			return sizes == nil || !sizes.IsNull(t.row) // the caller reports a missing column
		}
		if total.IsNull(t.row) || slices.ContainsFunc(s.classes, hasSize) {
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
