package paired

import (
	"cmp"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// Read checks the argument counts, and returns the rows in which something was
// caught, in order of size. sized tells whether the counts have sizes.
func Read(env *pipeline.Env, rows []Row, sized bool) ([]Row, error) {
	type key struct {
		haul string
		size float64
	}
	var (
		caught        []Row
		test, control float64
		fractional    bool
		unequalAreas  []pipeline.Place
	)
	seen := map[key]pipeline.Place{}
	for _, r := range rows {
		if err := r.matches(rows[0]); err != nil {
			return nil, err
		}
		k := key{r.Label(), r.Size}
		switch earlier, repeated := seen[k]; {
		case repeated && !sized:
			return nil, finding.RepeatedRow.Invalidf("counts", "%v and %v are of one haul, and have no size.\nAdd a haul or a size column, or sum the rows.", earlier, r.Place)
		case repeated && r.Haul != nil:
			return nil, finding.RepeatedRow.Invalidf("counts", "Size %g of haul %s is at %v and at %v.\n"+
				"Give each pair of hauls its own label, and each comparison its own stage.", r.Size, *r.Haul, earlier, r.Place)
		case repeated:
			return nil, finding.RepeatedRow.Invalidf("counts", "Size %g is at %v and at %v.\nAdd a haul column, or sum the rows.", r.Size, earlier, r.Place)
		}
		seen[k] = r.Place
		if r.TestArea != nil && math.Abs(math.Log(*r.TestArea / *r.ControlArea)) > math.Log(50) {
			unequalAreas = append(unequalAreas, r.Place)
		}
		if r.Test+r.Control > 0 {
			caught = append(caught, r)
			test += r.Test
			control += r.Control
			fractional = fractional || r.Test != math.Round(r.Test) || r.Control != math.Round(r.Control)
		}
	}
	if test == 0 || control == 0 {
		return nil, codes.TooFew.Invalidf("counts", "The test gear has %g animals and the control has %g, so they cannot be compared.\n"+
			"Check the columns test and control, and the filters that lead to this table.", test, control)
	}
	if fractional {
		fractionalCounts.Warnf(env, "Some counts are not whole numbers. Raised counts make the standard errors wrong.\n"+
			"Give the numbers measured, with test_fraction and control_fraction.")
	}
	if unequalAreas != nil {
		codes.SuspectUnit.About("test_area").Warnf(env, "One gear swept over 50 times the area of the other at %s.\n"+
			"Check that test_area and control_area have the same unit.", words.List(unequalAreas, 3))
	}
	if empty := len(Hauls(rows)) - len(Hauls(caught)); empty > 0 {
		env.Notef("Left out %s in which neither gear caught anything.", words.Count(empty, "haul"))
	}
	slices.SortStableFunc(caught, func(x, y Row) int { return cmp.Compare(x.Size, y.Size) })
	return caught, nil
}

// matches checks that a row has the same optional cells as the first.
func (r Row) matches(first Row) error {
	switch {
	case (r.TestFraction == nil) != (first.TestFraction == nil) || (r.ControlFraction == nil) != (first.ControlFraction == nil):
		return finding.BadCell.Invalidf("counts", "Only one of %v and %v gives the share measured.\n"+
			"Give it in every row. Write 1 where all were measured.", first.Place, r.Place)
	case (r.TestArea == nil) != (r.ControlArea == nil):
		return finding.BadCell.Invalidf("counts", "Only one gear has a swept area at %v.\nGive both test_area and control_area, or neither.", r.Place)
	case (r.TestArea == nil) != (first.TestArea == nil):
		return finding.BadCell.Invalidf("counts", "Only one of %v and %v gives the swept areas.\nGive them in every row.", first.Place, r.Place)
	case (r.Label() == "") != (first.Label() == ""):
		return finding.BadCell.Invalidf("counts", "Only one of %v and %v has a haul.\nGive one in every row.", first.Place, r.Place)
	}
	return nil
}

// WarnOfEmptyGear names the hauls in which a gear has no animals, although the
// logits of a typical haul predict many. A lost catch is often written as zeros.
func WarnOfEmptyGear(env *pipeline.Env, rows []Row, logits []float64) {
	const many = 20
	for _, haul := range Hauls(rows) {
		var test, control, expectedInTest float64
		for _, i := range haul {
			r := rows[i]
			test += r.Test
			control += r.Control
			expectedInTest += (r.Test + r.Control) * Logistic(logits[i])
		}
		expectedInControl := test + control - expectedInTest
		if (test == 0 && expectedInTest >= many) || (control == 0 && expectedInControl >= many) {
			label := rows[haul[0]].Label()
			emptyGear.About(label).Warnf(env, "One gear caught nothing beside a large catch in haul %s (test %g, control %g).\n"+
				"The fit takes that as a true zero. If the catch was lost or not measured, remove the haul.", label, test, control)
		}
	}
}
