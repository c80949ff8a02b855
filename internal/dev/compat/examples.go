package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/pecten-engine/pecten/internal/dev/release"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// tolerance is the relative difference allowed in an output and its uncertainty.
const tolerance = 1e-6

// examples runs the release's examples with both programs, and compares their outputs.
func (c *check) examples(hashes bool) error {
	page, err := os.ReadFile(filepath.Join(c.now.Root, "docs", "upgrading.md"))
	if err != nil {
		return err
	}
	corrected := corrections(string(page))
	for _, args := range c.exampleRuns() {
		old, err1 := c.runExample(c.old, args)
		now, err2 := c.runExample(c.now, args)
		if err := errors.Join(err1, err2); err != nil {
			return err
		}
		for _, name := range slices.Sorted(maps.Keys(old.Outputs)) {
			address := path.Join(c.commit, args[0], name)
			was := old.Outputs[name]
			is, kept := now.Outputs[name]
			excused := slices.ContainsFunc(corrected, func(pattern string) bool {
				matches, _ := path.Match(pattern, address)
				return matches
			})
			if !kept || (!excused && !sameOutput(was, is)) {
				c.failf("%v: %s was %s and is %s; if that is a correction, list `%s` in docs/upgrading.md", args, name, describe(was), describe(is), address)
			}
		}
		if hashes {
			c.missing(args[0]+": a result", resultHashes(old), resultHashes(now))
		}
	}
	return nil
}

// exampleRuns lists the runs to compare. Each is the name of an example, followed by flags.
func (c *check) exampleRuns() [][]string {
	runs := [][]string{
		{"scallop-2014", "--var", "published_only=true"}, {"scallop-2014", "--var", "published_only=false"},
		{"fundy-2002"}, {"surfclam-2013"}, {"rotation"}, {"habcam"}, {"meat-weight"},
	}
	if c.commit != release.First {
		runs = append(runs, []string{"king-crab"}, []string{"age-structured", "--var", "diagnostics=true"})
	}
	tows := filepath.Join(c.now.Root, "..", "shared", "field", "nefsc-dredge")
	if _, err := os.Stat(tows); err != nil {
		fmt.Println("scallop-tows is left out: it needs field data that are not part of the project")
		return runs
	}
	return append(runs, []string{"scallop-tows", "--var", "data=" + tows})
}

func (c *check) runExample(v release.Version, args []string) (store.Summary, error) {
	dir, err := c.example(args[0])
	if err != nil {
		return store.Summary{}, err
	}
	return decode[store.Summary](v, dir, append([]string{"run"}, args[1:]...)...)
}

func resultHashes(run store.Summary) set {
	all := set{}
	for _, s := range run.Stages {
		for name, hash := range s.Results {
			all[s.Address+"."+name+" "+hash.Short()] = true
		}
	}
	return all
}

var quoted = regexp.MustCompile("`([\\w*]+/[\\w-]+/[^`]+)`")

// corrections are the patterns RELEASE/EXAMPLE/OUTPUT in the last column of the page's
// table rows. A row counts only if it says what changed and why.
func corrections(page string) (patterns []string) {
	for line := range strings.Lines(page) {
		cells := strings.Split(strings.TrimSpace(line), "|")
		if len(cells) != 5 || strings.TrimSpace(cells[1]) == "" || strings.TrimSpace(cells[2]) == "" {
			continue
		}
		for _, m := range quoted.FindAllStringSubmatch(cells[3], -1) {
			patterns = append(patterns, m[1])
		}
	}
	return patterns
}

func describe(o store.OutputSummary) string {
	text, _ := json.Marshal(store.OutputSummary{Value: o.Value, Unit: o.Unit, Simulated: o.Simulated, SE: o.SE, Low: o.Low, High: o.High})
	return string(text)
}

func sameOutput(a, b store.OutputSummary) bool {
	var x, y any
	return json.Unmarshal([]byte(describe(a)), &x) == nil && json.Unmarshal([]byte(describe(b)), &y) == nil &&
		cmp.Equal(x, y, cmpopts.EquateApprox(tolerance, 0))
}
