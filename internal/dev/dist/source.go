package main

import (
	"debug/buildinfo"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/internal/dev/release"
)

// keptSettings say where Go finds and keeps things, and how much of the machine it uses.
var keptSettings = []string{
	"GOAUTH", "GOCACHE", "GOCACHEPROG", "GOINSECURE", "GOMAXPROCS", "GOMEMLIMIT", "GOMODCACHE", "GONOPROXY",
	"GONOSUMDB", "GOPATH", "GOPRIVATE", "GOPROXY", "GOSUMDB", "GOTMPDIR", "GOTOOLCHAIN", "GOVCS",
}

// fixEnvironment returns every other setting of Go to its default, whether a variable or `go env -w` has set it.
func fixEnvironment() error {
	out, err := release.Output(".", "go", append([]string{"env", "-json"}, keptSettings...)...)
	if err != nil {
		return err
	}
	settings := map[string]string{"GOENV": "off", "GOWORK": "off", "CGO_ENABLED": "0"}
	if err := json.Unmarshal(out, &settings); err != nil {
		return err
	}
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		if strings.HasPrefix(name, "GO") || strings.HasPrefix(name, "CGO_") {
			err = errors.Join(err, os.Unsetenv(name))
		}
	}
	for name, value := range settings {
		err = errors.Join(err, os.Setenv(name, value))
	}
	// Git sets these for a hook. They would send the commands for the new clone to the user's repository.
	return errors.Join(err, os.Unsetenv("GIT_DIR"), os.Unsetenv("GIT_WORK_TREE"), os.Unsetenv("GIT_INDEX_FILE"))
}

// source is the folder that is built.
type source struct {
	dir, commit string
	modified    bool
}

func output(dir, program string, args ...string) (string, error) {
	out, err := release.Output(dir, program, args...)
	return strings.TrimSpace(string(out)), err
}

// checkOut makes a new clone of the current commit in dir. The user's own folder will not do, because Pecten
// embeds its source: a file that git ignores, or other line ends, would change the binary.
// If there are uncommitted changes, the user's folder is the source after all.
func checkOut(dir string) (source, error) {
	if _, err := os.Stat(".git"); err != nil {
		return source{}, fmt.Errorf("run this at the top of a git clone, so that the binaries can name their commit: %w", err)
	}
	commit, err := output(".", "git", "rev-parse", "HEAD")
	if err != nil {
		return source{}, err
	}
	changes, err := output(".", "git", "status", "--porcelain")
	if err != nil {
		return source{}, err
	}
	if changes != "" {
		fmt.Fprintln(os.Stderr, "dist: there are uncommitted changes, so the version ends in +dirty")
		return source{dir: ".", commit: commit, modified: true}, nil
	}
	_, err = output(".", "git", "clone", "--quiet", "--no-checkout", "--config=core.autocrlf=false", "--config=core.eol=lf", ".", dir)
	if err != nil {
		return source{}, err
	}
	_, err = output(dir, "git", "checkout", "--quiet", "--detach", commit)
	return source{dir: dir, commit: commit}, err
}

// binary is the command, built for one platform.
type binary struct {
	*debug.BuildInfo
	OS, Arch, Commit string
	path             string
	committed        time.Time
}

// compile builds the command into a folder. GOOS and GOARCH stay set for the go commands that follow.
func (s source) compile(platform, into string) (binary, error) {
	b := binary{Commit: s.commit, path: filepath.Join(into, "pecten")}
	b.OS, b.Arch, _ = strings.Cut(platform, "/")
	if b.OS == "windows" {
		b.path += ".exe"
	}
	if err := errors.Join(os.Setenv("GOOS", b.OS), os.Setenv("GOARCH", b.Arch)); err != nil {
		return b, err
	}
	_, err := output(s.dir, "go", "build", "-buildvcs=true", "-trimpath", "-mod=readonly", "-ldflags=-s", "-o", b.path, "./cmd/pecten")
	if err != nil {
		return b, err
	}
	if b.BuildInfo, err = buildinfo.ReadFile(b.path); err != nil {
		return b, err
	}
	stamp := map[string]string{}
	for _, setting := range b.Settings {
		stamp[setting.Key] = setting.Value
	}
	if stamp["vcs.revision"] != s.commit || stamp["vcs.modified"] != strconv.FormatBool(s.modified) {
		return b, fmt.Errorf("the go command did not record commit %.12s and its state in the binary, as happens in a linked "+
			"worktree; commit your changes, or build in an ordinary clone", s.commit)
	}
	b.committed, err = time.Parse(time.RFC3339, stamp["vcs.time"])
	return b, err
}
