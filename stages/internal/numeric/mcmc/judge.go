package mcmc

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Worst returns the largest R-hat, the least effective sample size (bulk or
// tail) and the number of divergent transitions.
func (r *Result) Worst() (rHat, ess float64, divergent int) {
	rHat, ess = r.Mixing[0].RHat, r.Mixing[0].ess()
	for _, m := range r.Mixing {
		rHat = max(rHat, m.RHat)
		ess = min(ess, m.ess())
	}
	for _, c := range r.Chains {
		divergent += c.Divergent
	}
	return rHat, ess, divergent
}

func (m Mixing) ess() float64 { return min(m.BulkESS, m.TailESS) }

// namesOver names the quantities with a positive excess, the worst first.
func (r *Result) namesOver(excess func(Mixing) float64) string {
	var over []int
	for q, m := range r.Mixing {
		if excess(m) > 0 {
			over = append(over, q)
		}
	}
	slices.SortStableFunc(over, func(p, q int) int { return cmp.Compare(excess(r.Mixing[q]), excess(r.Mixing[p])) })
	names := make([]string, len(over))
	for i, q := range over {
		names[i] = r.Names[q]
	}
	return words.List(names, 5)
}

// Judge records how the chains mixed, and returns an error unless they meet the
// limits or the arguments accept that they do not.
func (a Args) Judge(env *pipeline.Env, r *Result) error {
	rHat, ess, divergent := r.Worst()
	var faults, toRaise []string
	if !(rHat <= a.MaxRHat) {
		faults = append(faults, fmt.Sprintf("R-hat reaches %.3f, and is over %g for %s.",
			rHat, a.MaxRHat, r.namesOver(func(m Mixing) float64 { return m.RHat - a.MaxRHat })))
		toRaise = append(toRaise, "warmup", "draws")
	}
	if !(ess >= a.MinESS) {
		faults = append(faults, fmt.Sprintf("The effective sample size falls to %.0f, and is under %g for %s.",
			ess, a.MinESS, r.namesOver(func(m Mixing) float64 { return a.MinESS - m.ess() })))
		toRaise = append(toRaise, "draws")
	}
	if divergent > a.MaxDivergences {
		faults = append(faults, fmt.Sprintf("%s diverged, so part of the posterior may have been missed.", words.Count(divergent, "transition")))
		toRaise = append(toRaise, "target_accept")
	}
	found := strings.Join(faults, " ")
	remedy := "Raise " + words.List(slices.Compact(toRaise), 3) + "."
	atMaxDepth := 0
	for _, c := range r.Chains {
		atMaxDepth += c.AtMaxDepth
	}
	if atMaxDepth > a.Chains*a.Draws/100 {
		depthReached.Warnf(env, "%s reached max_depth = %d, which slows the mixing but does not bias it.\nRaise max_depth.", words.Count(atMaxDepth, "transition"), a.MaxDepth)
	}
	switch {
	case faults == nil:
		env.Notef("%d chains of %d draws mixed: R-hat is at most %.3f, the effective sample size is at least %.0f, and %s diverged.",
			a.Chains, a.Draws, rHat, ess, words.Count(divergent, "transition"))
	case a.AcceptUnconverged:
		unmixed.Flagf(env, "The chains did not mix, and accept_unconverged is set. %s\n%s", found, remedy)
	default:
		return notMixed.Failf("%s\n%s Or set accept_unconverged = true to go on with flagged results.", found, remedy)
	}
	return nil
}
