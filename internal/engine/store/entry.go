package store

import (
	"maps"
	"os"
	"path/filepath"
)

// Disprove compares a stage that has just been recomputed with the entry for its
// key. If their results differ, it marks the entry, so that the next run computes
// the stage again, and returns true. A command's log is not compared.
func (c *Catalog) Disprove(fresh *Stage) (bool, error) {
	action, err := c.readAction(fresh.Key)
	if err != nil || !fresh.Done() {
		return false, nil
	}
	cached, recomputed := maps.Clone(action.Results), maps.Clone(fresh.Results)
	delete(cached, "log")
	delete(recomputed, "log")
	if maps.EqualFunc(cached, recomputed, func(a, b Table) bool { return a.Hash == b.Hash }) {
		return false, nil
	}
	action.Disproved = true
	return true, c.writeAction(fresh.Key, action)
}

// Refresh lists the folders that an entry's files are in, which makes an NFS
// client look again for those that it found absent.
func (c *Catalog) Refresh(key Key) {
	listParents := func(path string) {
		for dir := filepath.Dir(path); len(dir) >= len(c.dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			_, _ = os.ReadDir(dir)
		}
	}
	listParents(c.actionPath(key))
	action, _ := c.readAction(key)
	for _, ref := range action.Results {
		listParents(c.ObjectPath(ref.Object))
	}
}
