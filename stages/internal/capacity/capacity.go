// Package capacity refuses inputs that are too large, where a max tag on an argument
// cannot: the length of a list, and a product of counts. Call it before allocating.
package capacity

import (
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// maxGiB is the most memory that a product of counts may take.
const maxGiB = 2

// Count refuses n things if that is above the limit. The word things is a plural.
func Count(argument string, n, limit int, things string) error {
	if n <= limit {
		return nil
	}
	return finding.TooLarge.Invalidf(argument, "There are %s %s, and the limit is %s.\nLook for an extra zero, or a step that is too small.", withCommas(n), things, withCommas(limit))
}

// Factor is one count in a product.
type Factor struct {
	n      int
	things string
}

// Of is n things, named in the plural.
func Of(n int, things string) Factor { return Factor{n, things} }

// Product refuses counts that together would take too much memory. The argument
// bytes is the memory for each combination, including any copies.
func Product(argument string, bytes float64, advice string, factors ...Factor) error {
	for _, f := range factors {
		bytes *= float64(f.n)
	}
	gib := bytes / (1 << 30)
	if gib <= maxGiB {
		return nil
	}
	counts := make([]string, len(factors))
	for i, f := range factors {
		counts[i] = withCommas(f.n) + " " + f.things
	}
	return finding.TooLarge.Invalidf(argument, "%s would need about %s GiB, and the limit is %d.\n%s", strings.Join(counts, " × "), words.Digits(gib, 3), maxGiB, advice)
}

func withCommas(n int) string { return words.Grouped(float64(n)) }
