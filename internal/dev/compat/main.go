// Command compat checks that what each release offered still works. Run it at
// the root of a clone. Arguments choose parts: api, surface, examples, catalog
// and command. The part hashes is not run by default; it requires every table of
// the latest release's examples to be the same, bit for bit.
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

// check compares one release with the working tree, and gathers what broke.
type check struct {
	commit   string // of the release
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
		c.failf("nothing was checked, since this list is empty for the release: %s", what)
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
		parts = []string{"api", "surface", "examples", "catalog", "command"}
	}
	if err := run(parts); err != nil {
		log.Fatal(err)
	}
}

func run(parts []string) error {
	root, err := os.Getwd()
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "pecten-compat-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	now := release.Version{Root: root, Program: filepath.Join(scratch, "pecten.exe")}
	if err := now.Compile(); err != nil {
		return err
	}
	var errs []error
	for _, commit := range release.All {
		c := &check{commit: commit, now: now, scratch: filepath.Join(scratch, commit)}
		errs = append(errs, c.run(parts))
	}
	return errors.Join(errs...)
}

// run builds the release and checks the named parts.
func (c *check) run(parts []string) (err error) {
	if err := os.Mkdir(c.scratch, 0o777); err != nil {
		return err
	}
	if c.old, err = release.Build(c.now.Root, c.commit); err != nil {
		return err
	}
	all := map[string]func() error{
		"api": c.api, "surface": c.surface, "catalog": c.catalog, "command": c.command,
		"examples": func() error { return c.examples(false) },
		"hashes":   func() error { return c.examples(true) },
	}
	for _, name := range parts {
		if all[name] == nil {
			return fmt.Errorf("there is no part %q", name)
		}
		if !c.applies(name) {
			continue
		}
		before := len(c.breaks)
		if err := all[name](); err != nil {
			c.failf("%v", err)
		}
		fmt.Printf("%s %s: %s\n", c.commit, name, words.Count(len(c.breaks)-before, "break"))
	}
	if len(c.breaks) > 0 {
		return fmt.Errorf("not compatible with release %s:\n%s", c.commit, strings.Join(c.breaks, "\n"))
	}
	return nil
}

// applies reports whether a part is checked for this release.
func (c *check) applies(part string) bool {
	switch part {
	case "hashes":
		return c.commit == release.All[len(release.All)-1]
	case "command": // the first release's key left out too much for its results to be trusted
		return c.commit != release.First
	}
	return true
}

// decode runs a command with --json in dir.
func decode[T any](v release.Version, dir string, args ...string) (value T, err error) {
	out, err := release.Output(dir, v.Program, append(args, "--json")...)
	if err == nil {
		err = json.Unmarshal(out, &value)
	}
	return value, err
}

// example copies the release's examples, with the modules that they share, and returns the folder of one.
func (c *check) example(name string) (string, error) {
	dir, err := os.MkdirTemp(c.scratch, "")
	if err != nil {
		return "", err
	}
	return filepath.Join(dir, name), os.CopyFS(dir, os.DirFS(filepath.Join(c.old.Root, "examples")))
}

// folder makes a new folder with the given files.
func (c *check) folder(files map[string]string) (string, error) {
	dir, err := os.MkdirTemp(c.scratch, "")
	if err != nil {
		return "", err
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			return "", err
		}
	}
	return dir, nil
}
