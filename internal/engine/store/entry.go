package store

import (
	"maps"
	"os"
	"path/filepath"
)

// Disprove marks the entry for a stage's key, if it holds other results than the
// stage has just given afresh. The next run computes it again. A log may differ.
func (c *Catalog) Disprove(fresh *Stage) (bool, error) {
	action, err := c.readAction(fresh.Key)
	if err != nil || !fresh.Done() {
		return false, nil
	}
	then, now := maps.Clone(action.Results), maps.Clone(fresh.Results)
	delete(then, "log")
	delete(now, "log")
	if maps.EqualFunc(then, now, func(a, b Table) bool { return a.Hash == b.Hash }) {
		return false, nil
	}
	action.Disproved = true
	return true, c.writeAction(fresh.Key, action)
}

// Refresh lists the folders that an entry's files are in, which makes an NFS
// client look again for those that it found absent.
func (c *Catalog) Refresh(key Key) {
	list := func(path string) {
		for dir := filepath.Dir(path); len(dir) >= len(c.dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			_, _ = os.ReadDir(dir)
		}
	}
	list(c.actionPath(key))
	action, _ := c.readAction(key)
	for _, ref := range action.Results {
		list(c.ObjectPath(ref.Object))
	}
}
