// Package command runs a lab's own program, such as an R script or an ADMB
// model, as a stage. The program sees only what the stage declares, so its
// results are cached and traced like any others.
package command

import (
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// Kind is the command stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "command", Cost: pipeline.Heavy, Foreign: true,
	Doc: "Runs your own program on tables and files, and reads back what it writes. " +
		"It runs with no shell, in a fresh folder, with a declared environment and a time limit. " +
		"The files' contents, the program's name and hash, the packages in the libraries that it is pointed at and what its probe prints are in the key.",
}, run)

// Args declare all that the program is given and all that it must leave.
type Args struct {
	Program pipeline.Program           `arg:"program" doc:"The executable: a name on the PATH, or a path from the pipeline's folder."`
	Args    []string                   `arg:"args,optional" doc:"Its arguments, passed as they are."`
	Version string                     `arg:"version,optional" doc:"Any text that stands for what the program loads, such as its packages' versions. Changing it reruns the stage."`
	Probe   []string                   `arg:"probe,optional" doc:"A program and its arguments that print what the program loads, such as its packages' versions. It runs in every run, with the same files and environment, and other output reruns the stage."`
	Tables  map[string]*pipeline.Table `arg:"tables,optional" doc:"Tables to write in the folder, by a file name that ends in .csv or .arrow."`
	Files   map[string]pipeline.File   `arg:"files,optional" doc:"Files to copy in, by their name in the folder: each the path of a file or a folder, or a file that another command left."`
	Env     map[string]string          `arg:"env,optional" doc:"Environment variables, beside or in place of PATH, HOME, TMPDIR, TZ and LC_ALL. None is inherited."`
	Timeout float64                    `arg:"timeout" default:"3600" above:"0" max:"1e7" unit:"s" doc:"Time limit. It is not in the key."`
	Results []Table                    `block:"result" doc:"A table that the program writes."`
	Keep    []string                   `arg:"keep,optional" doc:"Files that the program writes, to keep as they are."`
}

// Table is a table to read back.
type Table struct {
	Name    string            `label:"name" doc:"Its name in tables."`
	File    string            `arg:"file" doc:"The file in the folder, in any format that an input takes."`
	Types   map[string]string `arg:"types,optional" oneof:"number,text,date" doc:"Types by column, where they are not to be detected."`
	Units   map[string]string `arg:"units,optional" doc:"Units by column."`
	Missing []string          `arg:"missing,optional" doc:"Further cells that stand for a null."`
	Table   string            `arg:"table,optional" doc:"Which table of a file that holds several, such as derived_quantities of a Report.sso."`
}

// Result is what the program left.
type Result struct {
	Tables map[string]*pipeline.Table `out:"tables" doc:"The table of each result block, by its name."`
	Files  map[string]pipeline.File   `out:"files" doc:"The files in keep, by name."`
	Log    []Line                     `out:"log" doc:"What the program printed, on standard output and standard error; the last 16 MiB of a longer log."`
}

// Line is one line of the log.
type Line struct {
	Text string `col:"text" doc:"The line."`
}

// Check refuses file names that lead out of the folder or collide.
func (a *Args) Check() error {
	var errs []error
	given := map[string]bool{} // in lower case, since some file systems ignore case
	check := func(argument, name string, isGiven bool) {
		folded := strings.ToLower(filepath.Clean(name))
		switch fault := disk.FaultOnWindows(name); {
		case onWindows && fault != "" && !filepath.IsAbs(name):
			errs = append(errs, finding.OutOfRange.Invalidf(argument, "No file can be named %q here: %s.\nUse another name.", name, fault))
		case !filepath.IsLocal(name):
			errs = append(errs, outsideFolder.Invalidf(argument, "%q is outside the program's folder.\nUse a relative name without \"..\".", name))
		case given[folded]:
			errs = append(errs, finding.RepeatedName.Invalidf(argument,
				"%q is also a file that the program is given.\nUse another name, so that an input cannot be replaced or be mistaken for a result.", name))
		case isGiven:
			given[folded] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(a.Tables)) {
		check("tables", name, true)
		if filepath.Ext(name) != ".csv" && filepath.Ext(name) != ".arrow" {
			errs = append(errs, finding.OutOfRange.Invalidf("tables", "The format of the table %q is unknown.\nUse a name that ends in .csv or .arrow.", name))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(a.Files)) {
		check("files", name, true)
	}
	for _, t := range a.Results {
		check("result", t.File, false)
	}
	for _, name := range a.Keep {
		check("keep", name, false)
	}
	return errors.Join(errs...)
}
