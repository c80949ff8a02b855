package words

import (
	"cmp"
	"strings"
)

// Compare orders labels as a person would, with runs of digits by their value:
// 2 comes before 10, and B2 before B10.
func Compare(a, b string) int {
	restA, restB := a, b
	for restA != "" && restB != "" {
		endA, endB := leadingDigits(restA), leadingDigits(restB)
		var order int
		if endA > 0 && endB > 0 {
			order = compareDigits(restA[:endA], restB[:endB])
		} else {
			endA, endB = 1, 1
			order = cmp.Compare(restA[0], restB[0])
		}
		if order != 0 {
			return order
		}
		restA, restB = restA[endA:], restB[endB:]
	}
	// The shorter label comes first. Labels such as 07 and 7 still need a fixed order.
	return cmp.Or(cmp.Compare(len(restA), len(restB)), cmp.Compare(a, b))
}

// compareDigits orders two whole numbers of any length by their value.
func compareDigits(a, b string) int {
	a, b = strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

func leadingDigits(s string) int { return len(s) - len(strings.TrimLeft(s, "0123456789")) }
