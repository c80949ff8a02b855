package main

import (
	"fmt"

	"github.com/pecten-engine/pecten/internal/engine/store"
)

// command checks that a command stage which the release ran is not run again.
// Its program is the release's own executable, which exists on every system.
func (c *check) command() error {
	const source = `stage "command" "slow" {
  program = %q
  args    = ["version"]
}`
	dir, err := c.folder(map[string]string{"main.hcl": fmt.Sprintf(source, c.old.Program)})
	if err != nil {
		return err
	}
	if _, err := decode[store.Summary](c.old, dir, "run"); err != nil {
		return err
	}
	upgraded, err := decode[store.Summary](c.now, dir, "run")
	if err != nil {
		return err
	}
	if status := upgraded.Stages[0].Status; status != store.Cached {
		c.failf("a command that the release had cached has the status %q after an upgrade", status)
	}
	return nil
}
