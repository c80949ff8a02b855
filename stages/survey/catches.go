package survey

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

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

// readTotals takes a catch that was only weighed or only counted as it is. A zero of either stands for both.
func (s *survey) readTotals() error {
	numbers, numberErr := s.amounts("number", "")
	weights, weightErr := s.amounts("kg", "kg")
	if err := errors.Join(numberErr, weightErr); err != nil {
		return err
	}
	if numbers == nil && weights == nil {
		return pipeline.Invalidf("", "No catches", "The tows have no column \"number\" or \"kg\". For a column per size, give bins; for long format, give catches.")
	}
	s.weighing = weights != nil
	if numbers == nil || weights == nil {
		if _, err := schema.Numbers(s.Tows, map[bool]string{false: "number", true: "kg"}[s.weighing], ""); err != nil {
			return err
		}
	}
	for i, t := range s.tows {
		switch {
		case numbers == nil:
			t.catch[number], t.catch[kg] = math.NaN(), weights[i]
		case weights == nil:
			t.catch[number] = numbers[i]
		case math.IsNaN(numbers[i]) && math.IsNaN(weights[i]):
			return pipeline.Invalidf("", "Tow has no catch", "%v: both number and kg are empty. Give either; 0 if the tow caught nothing. Leave out a tow that failed.", s.place(t))
		case numbers[i] > 0 || weights[i] > 0:
			t.catch[number], t.catch[kg] = numbers[i], weights[i]
		}
	}
	return nil
}

func (s *survey) readWide() error {
	// A column that the bins pass over would be a part of the catch lost in silence.
	edges := s.Bins.Edges[:s.Bins.Len()]
	for _, name := range s.Tows.Names() {
		rest, prefixed := strings.CutPrefix(name, strings.ToLower(s.SizePrefix))
		if edge, err := strconv.ParseFloat(rest, 64); prefixed && err == nil && !math.IsNaN(edge) && !math.IsInf(edge, 0) && !slices.Contains(edges, edge) {
			return pipeline.Invalidf("bins", "Size column has no bin",
				"The tows have a column %q, but no bin starts at %g mm. Give the bins of the data, and choose sizes with min_size and max_size.", name, edge)
		}
	}
	column := func(bin int) string { return s.SizePrefix + pipeline.FormatNumber(edges[bin]) }
	sized, table := s.sizedTows(column)
	for k, c := range s.classes {
		counts, err := schema.Numbers(table, column(c.bin), "")
		if err != nil {
			return err
		}
		for i, n := range counts {
			if n < 0 {
				return negative(table.Column(column(c.bin)), i)
			}
			sized[i].catch[firstClass+k] = n * c.share
		}
	}
	if s.Tows.Column("number") == nil && s.Tows.Column("kg") == nil {
		return nil
	}
	// The totals hold the sizes that are not counted too.
	for bin := range edges {
		share := 1.0
		if k := bin - s.classes[0].bin; k >= 0 && k < len(s.classes) {
			share -= s.classes[k].share
		}
		if share == 0 {
			continue
		}
		counts, err := s.amounts(column(bin), "")
		if err != nil {
			return err
		}
		for i, n := range counts {
			if n > 0 {
				s.tows[i].uncounted = append(s.tows[i].uncounted, lot{s.Bins.Middle(bin), n * share})
			}
		}
	}
	return nil
}

// sizedTows leaves out the tows that have a total and no size at all, which were counted and not measured.
func (s *survey) sizedTows(column func(bin int) string) ([]*tow, *pipeline.Table) {
	total := s.Tows.Column("number")
	if total == nil || !s.raisesToTotals() {
		return s.tows, s.Tows
	}
	var sized []*tow
	var rows []int
	for _, t := range s.tows {
		if total.IsNull(t.row) || slices.ContainsFunc(s.classes, func(c sizeClass) bool {
			sizes := s.Tows.Column(column(c.bin))
			return sizes == nil || !sizes.IsNull(t.row)
		}) {
			sized, rows = append(sized, t), append(rows, t.row)
		} else {
			t.blank = true
		}
	}
	return sized, s.Tows.Take(rows)
}

// recount sets the tow's number from its size classes.
func (t *tow) recount() { t.catch[number] = floats.Sum(t.catch[firstClass:]) }
