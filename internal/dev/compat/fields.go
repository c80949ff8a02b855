package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/dev/release"
)

// script has every command that prints JSON. It runs on the pipeline of the format 1
// fixture. The step "edit" is not a command: it changes that pipeline and its input.
var script = [][]string{
	{"version"}, {"describe", "expand"}, {"validate"}, {"fmt"}, {"graph"},
	{"run", "--label", "first"}, {"plan", "--var", "efficiency=0.5"},
	{"edit"}, {"run", "--var", "efficiency=0.5"}, {"runs"},
	{"show"}, {"show", "abundance"}, {"show", `stage.dredge["MA"].index`},
	{"why", "abundance"}, {"why", "abundance", "--prov"}, {"why", "var.efficiency"},
	{"why", "input.means", "--column", "n_per_tow", "--row", "1"},
	{"diff"}, {"bridge"}, {"verify", "--recompute"}, {"export", "run.zip"}, {"import", "run.zip"}, {"gc", "--dry-run"},
	{"init", "habcam", "copy"},
}

// laterScript has the commands that the first release did not have.
var laterScript = [][]string{{"label"}, {"label", "second"}, {"influence", "abundance"}, {"fetch"}}

// printedFields lists the paths in what each command prints, and in outputs.json.
func (c *check) printedFields(v release.Version) (set, error) {
	dir, err := os.MkdirTemp(c.scratch, "")
	if err != nil {
		return nil, err
	}
	fixture := filepath.Join(c.old.Root, "cmd", "pecten", "testdata", "format1", "catalog")
	write := func(name string, edit *strings.Replacer) error {
		data, err := release.Output(dir, c.old.Program, "show", name, "--catalog", fixture)
		return errors.Join(err, os.WriteFile(filepath.Join(dir, name), []byte(edit.Replace(string(data))), 0o666))
	}
	if err := errors.Join(write("main.hcl", strings.NewReplacer()), write("means.csv", strings.NewReplacer())); err != nil {
		return nil, err
	}
	paths := set{}
	commands := script
	if c.commit != release.First {
		commands = slices.Concat(script, laterScript)
	}
	for _, args := range commands {
		if args[0] == "edit" {
			newArea := write("main.hcl", strings.NewReplacer("= 1000", "= 1100"))
			newMean := write("means.csv", strings.NewReplacer(",200,", ",210,"))
			if err := errors.Join(newArea, newMean); err != nil {
				return nil, err
			}
			continue
		}
		printed, err := decode[any](v, dir, args...)
		if err != nil {
			return nil, err
		}
		walk(strings.Join(args, " ")+": ", printed, paths)
	}
	var outputs any
	data, err := os.ReadFile(filepath.Join(dir, "results", "outputs.json"))
	err = errors.Join(err, json.Unmarshal(data, &outputs))
	walk("outputs.json: ", outputs, paths)
	return paths, err
}

// Keys that hold a hash, a time or a serial number differ from run to run.
var digits = regexp.MustCompile(`[0-9a-f]{12,}|\d+`)

// walk adds the path and type of a decoded JSON value, and of all that it contains.
func walk(path string, value any, paths set) {
	paths[fmt.Sprintf("%s (%T)", path, value)] = true
	switch value := value.(type) {
	case map[string]any:
		for key, inner := range value {
			walk(path+"."+digits.ReplaceAllString(key, "N"), inner, paths)
		}
	case []any:
		for _, inner := range value {
			walk(path+"[]", inner, paths)
		}
	}
}

var jsonTag = regexp.MustCompile("`json:\"(\\w+)")

// declaredFields also covers the fields that are left out when empty, by their
// names alone. A stage's own fields are inside its model, which users do not read.
func declaredFields(v release.Version) (set, error) {
	names := set{}
	return names, fs.WalkDir(os.DirFS(v.Root), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (path == "stages" || entry.Name() == "projection" || entry.Name() == "slurm" || path != "." && entry.Name()[0] == '.'):
			return fs.SkipDir
		case !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		text, err := os.ReadFile(filepath.Join(v.Root, path))
		for _, m := range jsonTag.FindAllSubmatch(text, -1) {
			names[string(m[1])] = true
		}
		return err
	})
}
