package store

import (
	"bytes"
	"os"

	"github.com/pecten-engine/pecten/internal/build"
)

// RecallCode spares this executable from working out the digests of its code, if
// it has run on this catalog before. Calling keep saves those that are new.
func (c *Catalog) RecallCode() (keep func()) {
	executable, err := build.Executable()
	if err != nil {
		return func() {}
	}
	path := c.path("builds", string(executable))
	kept, _ := os.ReadFile(path)
	build.Recall(kept)
	return func() {
		// A memo checks itself and can be made again, so it is not worth a sync.
		if memo := build.Memo(); !bytes.Equal(memo, kept) && os.MkdirAll(c.path("builds"), 0o777) == nil {
			_ = os.WriteFile(path, memo, 0o666)
		}
	}
}
