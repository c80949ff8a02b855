// Command compat checks that what the release offered still works. Run it at
// the root of a clone. Arguments choose parts: api, surface, examples, catalog;
// hashes, which is not run by default, also wants every table bit for bit.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/dev/release"
	"github.com/pecten-engine/pecten/internal/words"
)

// check compares the release with the working tree, and gathers what broke.
type check struct {
	old, now release.Version
	scratch  string
	breaks   []string
}

func (c *check) failf(format string, a ...any) {
	c.breaks = append(c.breaks, fmt.Sprintf(format, a...))
}

// missing reports each of the release's names that is gone.
func (c *check) missing(what string, old, now set) {
	if len(old) == 0 {
		c.failf("found no %s in the release, so nothing was checked", what)
	}
	for _, name := range slices.Sorted(maps.Keys(old)) {
		if !now[name] {
			c.failf("%s is gone or changed: %s", what, name)
		}
	}
}

type set = map[string]bool

func main() {
	log.SetFlags(0)
	parts := os.Args[1:]
	if len(parts) == 0 {
		parts = []string{"api", "surface", "examples", "catalog"}
	}
	if err := run(parts); err != nil {
		log.Fatal(err)
	}
}

func run(parts []string) error {
	scratch, err1 := os.MkdirTemp("", "pecten-compat-")
	defer func() { _ = os.RemoveAll(scratch) }()
	root, err2 := os.Getwd()
	old, err3 := release.Build(root)
	c := &check{old: old, now: release.Version{Root: root, Program: filepath.Join(scratch, "pecten.exe")}, scratch: scratch}
	if err := errors.Join(err1, err2, err3, c.now.Compile()); err != nil {
		return err
	}
	all := map[string]func() error{
		"api": c.api, "surface": c.surface, "catalog": c.catalog,
		"examples": func() error { return c.examples(false) }, "hashes": func() error { return c.examples(true) },
	}
	for _, name := range parts {
		if all[name] == nil {
			return fmt.Errorf("there is no part %q", name)
		}
		before := len(c.breaks)
		if err := all[name](); err != nil {
			c.failf("%v", err)
		}
		fmt.Printf("%s: %s\n", name, words.Count(len(c.breaks)-before, "break"))
	}
	if len(c.breaks) > 0 {
		return fmt.Errorf("not compatible with release %s:\n%s", release.Commit, strings.Join(c.breaks, "\n"))
	}
	return nil
}

// decode runs a command with --json in dir.
func decode[T any](v release.Version, dir string, args ...string) (value T, err error) {
	out, err := release.Output(dir, v.Program, append(args, "--json")...)
	if err == nil {
		err = json.Unmarshal(out, &value)
	}
	return value, err
}

// example copies one of the release's examples to a new folder.
func (c *check) example(name string) (string, error) {
	parent, err := os.MkdirTemp(c.scratch, "")
	dir := filepath.Join(parent, name)
	return dir, errors.Join(err, os.CopyFS(dir, os.DirFS(filepath.Join(c.old.Root, "examples", name))))
}
