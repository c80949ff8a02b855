package main

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/pecten-engine/pecten/internal/dev/release"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// catalog has the release write a catalog and an archive, and audits both.
func (c *check) catalog() error {
	dir, err := c.example("scallop-2014")
	if err != nil {
		return err
	}
	run := []string{"run", "--var", "published_only=true", "--target", "biomass", "--label"}
	first, err1 := decode[store.Summary](c.old, dir, append(run, "first")...)
	second, err2 := decode[store.Summary](c.old, dir, append(run, "second", "--var", "m_ma=0.25")...)
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	imported := filepath.Join(c.scratch, "imported")
	for _, label := range []string{"first", "second"} {
		_, err1 := release.Output(dir, c.old.Program, "export", label+".zip", "--run", label)
		_, err2 := release.Output(dir, c.now.Program, "import", label+".zip", "--catalog", imported)
		if err := errors.Join(err1, err2); err != nil {
			return err
		}
	}
	recorded := func(run store.Summary) string {
		return (&graph.Output{Value: run.Outputs["biomass"].Value}).Text()
	}
	for _, catalog := range []string{filepath.Join(dir, ".pecten"), imported} {
		for _, step := range []struct{ command, prints string }{
			{"runs", second.Run},
			{"why biomass --run first", recorded(first)},
			{"why biomass --run second", "var.m_ma"},
			{"diff first second", recorded(second)},
			{"diff first second", "var.m_ma 0.2 -> 0.25"},
			{"bridge first second --output biomass", "var.m_ma 0.2 -> 0.25"},
			{"verify --run first", "match their hashes"},
			{"run --from first --target biomass", "biomass"},
		} {
			out, err := release.Output(dir, c.now.Program, append(strings.Fields(step.command), "--catalog", catalog)...)
			if err != nil || !strings.Contains(string(out), step.prints) {
				c.failf("on the release's runs in %s, %s should print %q: %v\n%s", filepath.Base(catalog), step.command, step.prints, err, out)
			}
		}
	}
	return nil
}
