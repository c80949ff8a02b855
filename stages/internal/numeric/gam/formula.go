// Package gam fits generalised additive models with thin plate regression
// splines of one or two variables, and chooses their smoothness by restricted
// maximum likelihood (REML). It follows the conventions of R's mgcv.
package gam

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// Formula is a sum of terms. It always has an intercept.
type Formula []Term

// Term is a straight line in one variable, or a spline of one or two.
type Term struct {
	Variables []string
	K         int // the size of the spline's basis; 0 for a line
}

// The default sizes of a spline (NEFSC 2014, appendix B6, section 5.6), and the largest.
const (
	curveK   = 10
	surfaceK = 15
	maxK     = 100
)

var splinePattern = regexp.MustCompile(`^s\(\s*(\w+)\s*(?:,\s*(\w+)\s*)?(?:,\s*k\s*=\s*(\d{1,9})\s*)?\)$`)

// Parse reads a formula such as "s(x, y, k = 15) + depth". "1" is a constant.
func Parse(text string, variables []string) (Formula, error) {
	if strings.TrimSpace(text) == "1" {
		return nil, nil
	}
	var f Formula
	var used []string
	for part := range strings.SplitSeq(text, "+") {
		term, err := parseTerm(strings.TrimSpace(part))
		if err != nil {
			return nil, err
		}
		for _, name := range term.Variables {
			if !slices.Contains(variables, name) {
				return nil, fmt.Errorf("%q is not one of the variables %s", name, words.List(variables, len(variables)))
			}
			if slices.Contains(used, name) {
				return nil, fmt.Errorf("%q appears twice", name)
			}
			used = append(used, name)
		}
		f = append(f, term)
	}
	return f, nil
}

func parseTerm(text string) (Term, error) {
	match := splinePattern.FindStringSubmatch(text)
	if match == nil {
		if text == "" || strings.ContainsAny(text, "(),*: ") {
			return Term{}, fmt.Errorf("%q is not a term such as a, s(a) or s(a, b, k = 15)", text)
		}
		return Term{Variables: []string{text}}, nil
	}
	term := Term{Variables: []string{match[1]}, K: curveK}
	if match[2] != "" {
		term = Term{Variables: []string{match[1], match[2]}, K: surfaceK}
	}
	if match[3] != "" {
		term.K, _ = strconv.Atoi(match[3]) // the pattern admits only digits
	}
	if least := len(term.Variables) + 2; term.K < least || term.K > maxK {
		return Term{}, fmt.Errorf("k in %q must be from %d to %d", text, least, maxK)
	}
	return term, nil
}

// Size is the number of coefficients, with the intercept.
func (f Formula) Size() int {
	size := 1
	for _, term := range f {
		size += max(term.K-1, 1)
	}
	return size
}
