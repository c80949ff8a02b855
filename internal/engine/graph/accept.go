package graph

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// Acceptance is the argument accept of a block, or of one instance of a block that has for_each.
type Acceptance struct {
	Address  string
	Reasons  finding.Reasons
	Block    Range // where the block starts
	LastLine int   // of the block
	// Folders are those of a module and of the modules that it calls. They are nil for other blocks.
	Folders []string
	// NeedsAllStages is set if the block's findings are not all known until every stage is done.
	NeedsAllStages bool
	// Locate puts a warning at the argument.
	Locate func(pipeline.Finding) Diagnostic
}

// Contains reports whether an address is inside the module that has the acceptance.
func (a *Acceptance) Contains(address string) bool {
	return a.Folders != nil && strings.HasPrefix(address, a.Address+".")
}

// covers reports whether a warning belongs to the block, or to a block inside its module. A warning
// from inside an expression has no address, and belongs to every instance of its block.
func (a *Acceptance) covers(d Diagnostic) bool {
	if d.Severity != Warning {
		return false
	}
	if d.Address != "" {
		return d.Address == a.Address || a.Contains(d.Address)
	}
	if slices.Contains(a.Folders, path.Dir(d.Range.File)) {
		return true
	}
	return d.Range.File == a.Block.File && d.Range.Line >= a.Block.Line && d.Range.Line <= a.LastLine
}

// Acceptances are those of a whole pipeline.
type Acceptances []*Acceptance

// Split separates the warnings that are accepted, and gives them their reasons.
// It drops repeats only afterwards, since instances of a block may accept different things.
func (all Acceptances) Split(diags Diagnostics) (open, accepted Diagnostics) {
	for _, d := range diags {
		for _, a := range all {
			if d.Accepted == "" && a.covers(d) {
				d.Accepted = a.Reasons.For(d.Finding())
			}
		}
		if d.Accepted == "" {
			open = append(open, d)
		} else {
			accepted = append(accepted, d)
		}
	}
	return open.Distinct(), accepted.Distinct()
}

// Unused warns of the keys that match nothing. A key that several instances of a block give,
// with the same reason, needs a match in only one of them. The findings are in diags,
// with all their repeats, and in ofStages by the address of the stage or module that has them.
func (all Acceptances) Unused(diags Diagnostics, ofStages map[string][]pipeline.Finding) (unused Diagnostics) {
	type entry struct {
		block       Range
		key, reason string
	}
	isSettled := map[entry]bool{} // it has a match, or has been warned of
	findings := make([][]pipeline.Finding, len(all))
	for i, a := range all {
		findings[i] = slices.Clone(ofStages[a.Address])
		for _, d := range diags.Where(a.covers) {
			d.Accepted = a.Reasons.For(d.Finding())
			findings[i] = append(findings[i], d.Finding())
		}
		for key, reason := range a.Reasons {
			if finding.Matches(key, findings[i]) {
				isSettled[entry{a.Block, key, reason}] = true
			}
		}
	}
	for i, a := range all {
		for _, key := range slices.Sorted(maps.Keys(a.Reasons)) {
			e := entry{a.Block, key, a.Reasons[key]}
			if !isSettled[e] {
				unused = append(unused, a.Locate(finding.Unused(key, findings[i])))
			}
			isSettled[e] = true
		}
	}
	return unused
}
