package survey

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// fillVariances gives each stratum with one tow a variance, by the declared
// policy. Its mean is never changed.
func (s *survey) fillVariances(env *pipeline.Env) error {
	singles, count := s.describe((*cell).single, "only one tow")
	if count == 0 {
		return nil
	}
	if s.SingleTow == "error" {
		return noVariance.Invalidf("single_tow", "%s\nOne tow gives no variance. Set single_tow = \"borrow\" or \"collapse\".", singles)
	}
	env.Notef("Strata with one tow, given a variance by %q: %d over all years.", s.SingleTow, count)
	fill := s.borrowVariance
	if s.SingleTow == "collapse" {
		fill = (*year).collapse
	}
	for _, y := range s.kept {
		for h, c := range y.cells {
			if c.single() {
				if err := fill(y, h); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// single reports whether the cell has one tow and needs a variance. A stratum
// whose only station was sampled has no sampling error, and so needs none.
func (c *cell) single() bool { return len(c.tows) == 1 && c.fraction < 1 }

// borrowVariance sets s² = CV² × catch², where CV² is the mean of s²/mean² over
// the year's strata with several tows and a catch, weighted by n − 1.
func (s *survey) borrowVariance(y *year, h int) error {
	c := y.cells[h]
	for j, x := range c.mean {
		var sum, df float64
		for _, other := range y.cells {
			if n := float64(len(other.tows)); n > 1 && other.mean[j] > 0 {
				sum += (n - 1) * other.variance[j] / square(other.mean[j])
				df += n - 1
			}
		}
		switch {
		case df > 0:
			c.variance[j] = sum / df * square(x)
		case j == c.availableQuantity(s.primary) && x > 0:
			return noVariance.Invalidf("single_tow",
				"Stratum %s has one tow in %d. There is no variance to borrow, because no stratum has several tows and a catch that year.\nSet single_tow = \"collapse\".", c.label, y.year)
		default:
			// A size caught in one tow alone has a CV of 1 in any stratum.
			c.variance[j] = square(x)
		}
	}
	return nil
}

// collapse takes the variance among the tows of a stratum and its neighbour
// together. That includes the difference between the two, so it tends to be too high.
func (y *year) collapse(h int) error {
	c, partner := y.cells[h], y.neighbour(h)
	if partner == nil {
		return noVariance.Invalidf("single_tow",
			"Stratum %s has one tow in %d, and no neighbour with tows.\nName one of the strata estimated in the column neighbour, or set single_tow = \"borrow\".", c.label, y.year)
	}
	_, c.variance = moments(slices.Concat(c.tows, partner.tows))
	c.partner = &partner.label
	return nil
}

// neighbour returns the stratum named in the column neighbour or, if none is named, the
// nearest with tows in the order of the labels (2 before 10). Of two equally near, it
// takes the later. It returns nil if there is no such stratum with tows.
func (y *year) neighbour(h int) *cell {
	want := y.cells[h].neighbour
	cells := slices.SortedFunc(slices.Values(y.cells), func(a, b *cell) int { return words.Compare(a.label, b.label) })
	h = slices.Index(cells, y.cells[h])
	for gap := 1; gap < len(y.cells); gap++ {
		for _, i := range [...]int{h + gap, h - gap} {
			if i < 0 || i >= len(cells) || cells[i].empty() {
				continue
			}
			if want == "" || cells[i].label == want {
				return cells[i]
			}
		}
	}
	return nil
}
