package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/dev/release"
	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// Templates for a call on its own, and for a call on a table's column. %s is the function's name.
const (
	plainCall  = `%s()`
	columnCall = `mutate(table([{ x = 1 }]), { y = %s(x) })`
)

// functions checks that the language still has each function of the release. No
// command lists them, so it tries every quoted word of the release's language package.
func (c *check) functions() error {
	// The folder is the language package in the release's own source tree. The first
	// release kept it elsewhere, and had no functions of columns.
	folder, calls := "hcl/internal/language", []string{plainCall, columnCall}
	if c.commit == release.First {
		folder, calls = "internal/hcl", []string{plainCall}
	}
	candidates, err := quotedWords(filepath.Join(c.old.Root, folder))
	if err != nil {
		return err
	}
	for _, call := range calls {
		old, err1 := c.knownFunctions(c.old, call, candidates)
		now, err2 := c.knownFunctions(c.now, call, candidates)
		if err := errors.Join(err1, err2); err != nil {
			return err
		}
		c.missing("a function", old, now)
	}
	return nil
}

var quotedWord = regexp.MustCompile(`"([a-z][a-z_0-9]*)"`)

// quotedWords lists the words in quotes in a folder's Go files.
func quotedWords(folder string) ([]string, error) {
	files, err := filepath.Glob(filepath.Join(folder, "*.go"))
	if err != nil {
		return nil, err
	}
	found := set{}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		for _, match := range quotedWord.FindAllSubmatch(text, -1) {
			found[string(match[1])] = true
		}
	}
	return slices.Sorted(maps.Keys(found)), nil
}

// knownFunctions calls each name in a pipeline, and returns the calls that do
// not get the same error as a function that certainly does not exist.
func (c *check) knownFunctions(v release.Version, call string, names []string) (set, error) {
	names = slices.Concat([]string{"no_such_function"}, names)
	var source strings.Builder
	for i, name := range names {
		fmt.Fprintf(&source, "locals { call%d = %s }\n", i, fmt.Sprintf(call, name))
	}
	dir, err := c.folder(map[string]string{"main.hcl": source.String()})
	if err != nil {
		return nil, err
	}
	out, _ := release.Output(dir, v.Program, "validate", "--json") // it fails, since most calls are wrong
	var printed struct{ Diagnostics graph.Diagnostics }
	if err := json.Unmarshal(out, &printed); err != nil {
		return nil, err
	}
	summaryOnLine := map[int]string{}
	for _, d := range printed.Diagnostics {
		summaryOnLine[d.Range.Line] = d.Summary
	}
	unknownSummary := summaryOnLine[1] // line 1 calls no_such_function
	if unknownSummary == "" {
		return nil, errors.New("an unknown function was not reported, so no function was checked")
	}
	known := set{}
	for i, name := range names {
		if summaryOnLine[i+1] != unknownSummary {
			known[fmt.Sprintf(call, name)] = true
		}
	}
	// Most quoted words are not functions. If over three quarters seem to be, validate did not report every error.
	if len(known) > len(names)*3/4 {
		return nil, fmt.Errorf("%d of %d words seem to be functions, so errors are being left out", len(known), len(names))
	}
	return known, nil
}
