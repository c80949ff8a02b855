package main

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/pecten-engine/pecten/internal/dev/release"
)

const apidiff = "golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5"

// api checks that apidiff finds no incompatible change. An outside program cannot name an
// internal type, so such a type may move if a program that uses all of it still builds.
func (c *check) api() error {
	old, now := filepath.Join(c.scratch, "old.api"), filepath.Join(c.scratch, "now.api")
	for file, v := range map[string]release.Version{old: c.old, now: c.now} {
		if _, err := release.Output(v.Root, "go", "run", apidiff, "-m", "-w", file, release.Module); err != nil {
			return err
		}
	}
	out, err := release.Output(c.scratch, "go", "run", apidiff, "-m", "-incompatible", old, now)
	if err != nil {
		return err
	}
	for line := range strings.Lines(string(out)) {
		line = strings.TrimSpace(line)
		if !onlyMoved(line) {
			c.failf("apidiff %s", line)
		}
	}

	program, err := userOfAll(c.old.Root)
	if err != nil {
		return err
	}
	dir := filepath.Join(c.scratch, "outside")
	if err := errors.Join(release.Outside(dir, c.now.Root), os.WriteFile(filepath.Join(dir, "all.go"), program, 0o666)); err != nil {
		return err
	}
	_, err = release.Output(dir, "go", "build", ".")
	return err
}

var (
	typeChange   = regexp.MustCompile(`: changed from (.*) to (.*)$`)
	internalPath = regexp.MustCompile(regexp.QuoteMeta(release.Module) + `(/\w+)*/internal(/\w+)+\.`)
)

// onlyMoved reports whether the types in a line of apidiff differ only in an internal package's path.
func onlyMoved(line string) bool {
	m := typeChange.FindStringSubmatch(line)
	return m != nil && m[1] != m[2] && internalPath.ReplaceAllString(m[1], "internal.") == internalPath.ReplaceAllString(m[2], "internal.")
}
