package audit

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/store"
)

// findMoves takes from the stages removed and added the pairs that make the same call.
func (d *Diff) findMoves(a, b *store.Record) {
	calls := func(r *store.Record) map[string]store.Key {
		all := map[string]store.Key{}
		for _, s := range r.Stages {
			if s.Key != "" {
				all[s.Address] = store.KeyOf(s.Kind, "", s.Arguments)
			}
		}
		return all
	}
	if len(d.StagesAdded) == 0 || len(d.StagesRemoved) == 0 {
		return
	}
	before, after, removed, moved := calls(a), calls(b), map[store.Key][]string{}, map[string]bool{}
	for _, address := range d.StagesRemoved {
		removed[before[address]] = append(removed[before[address]], address)
	}
	for _, address := range slices.Sorted(slices.Values(d.StagesAdded)) {
		if call := after[address]; call != "" && len(removed[call]) > 0 {
			d.StagesMoved = append(d.StagesMoved, Moved{removed[call][0], address})
			moved[address], moved[removed[call][0]], removed[call] = true, true, removed[call][1:]
		}
	}
	isMoved := func(address string) bool { return moved[address] }
	d.StagesAdded, d.StagesRemoved = slices.DeleteFunc(d.StagesAdded, isMoved), slices.DeleteFunc(d.StagesRemoved, isMoved)
}
