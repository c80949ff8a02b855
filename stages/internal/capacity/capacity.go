// Package capacity refuses the sizes that no tag can hold: the length of a list,
// and a product of counts. Call it before the memory is taken.
package capacity

import (
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// mostGiB is the most that a product of counts may take.
const mostGiB = 2

// Count refuses more than most of something, named in the plural.
func Count(argument string, n, most int, things string) error {
	if n <= most {
		return nil
	}
	return pipeline.Invalidf(argument, "Too many "+things, "There are %s, and the limit is %s. Look for an extra zero, or a step that is too small.", whole(n), whole(most))
}

// Factor is one count in a product.
type Factor struct {
	n      int
	things string
}

// Of is n things, named in the plural.
func Of(n int, things string) Factor { return Factor{n, things} }

// Product refuses counts that together would take too much memory, at so many
// bytes for each combination, copies included.
func Product(argument string, bytes float64, advice string, factors ...Factor) error {
	for _, f := range factors {
		bytes *= float64(f.n)
	}
	gib := bytes / (1 << 30)
	if gib <= mostGiB {
		return nil
	}
	counts := make([]string, len(factors))
	for i, f := range factors {
		counts[i] = whole(f.n) + " " + f.things
	}
	return pipeline.Invalidf(argument, "Too large", "%s would need about %s GiB, and the limit is %d. %s", strings.Join(counts, " × "), words.Digits(gib, 3), mostGiB, advice)
}

func whole(n int) string { return words.Grouped(float64(n)) }
