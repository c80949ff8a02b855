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
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/dev/release"
	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// surface wants all that a pipeline or a script could name to be there still.
func (c *check) surface() error {
	for _, part := range []struct {
		what string
		list func(release.Version) (set, error)
	}{
		{"a kind, argument or column", c.kinds}, {"a command or flag", c.flags},
		{"a printed JSON field", c.printedFields}, {"a declared JSON field", declaredFields},
	} {
		old, err1 := part.list(c.old)
		now, err2 := part.list(c.now)
		if err := errors.Join(err1, err2); err != nil {
			return err
		}
		for name := range now {
			if within, _, required := strings.Cut(name, " requires "); required && old[within] && !old[name] {
				c.failf("newly, %s", name)
			}
		}
		maps.DeleteFunc(old, func(name string, _ bool) bool { return strings.Contains(name, " requires ") })
		c.missing(part.what, old, now)
	}
	return c.functions()
}

// member is an argument, a result or a column, as describe prints it.
type member struct {
	Name, Type, Unit            string
	Required                    bool
	Members, Arguments, Results []member
}

func (m member) list(path string, names set, given bool) {
	names[path] = true
	names[path+" in "+strconv.Quote(m.Unit)] = true
	names[path+" of type "+strings.TrimSuffix(m.Type, " or null")] = true
	if given && strings.HasSuffix(m.Type, " or null") {
		names[path+" may be null"] = true
	}
	for _, inner := range m.Members {
		inner.list(path+"."+inner.Name, names, given)
	}
	for _, inner := range m.Arguments {
		inner.list(path+"."+inner.Name, names, true)
	}
	for _, inner := range m.Results {
		inner.list(path+" result "+inner.Name, names, false)
	}
}

// requirements adds what must be given, by what holds it.
func (m member) requirements(path string, names set) {
	for _, inner := range slices.Concat(m.Members, m.Arguments) {
		if inner.Required {
			names[path+" requires "+inner.Name] = true
		}
		inner.requirements(path+"."+inner.Name, names)
	}
}

func (c *check) kinds(v release.Version) (set, error) {
	described, err := decode[struct{ Kinds []member }](v, c.scratch, "describe")
	names := set{}
	for _, kind := range described.Kinds {
		kind.list(kind.Name, names, false)
		kind.requirements(kind.Name, names)
	}
	return names, err
}

var (
	commandLine = regexp.MustCompile(`(?m)^  ([a-z]+)  `)
	flagLine    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)`)
)

func (c *check) flags(v release.Version) (set, error) {
	help, err := release.Output(c.scratch, v.Program, "--help")
	if err != nil {
		return nil, err
	}
	names := set{}
	for _, command := range commandLine.FindAllStringSubmatch(string(help), -1) {
		help, err := release.Output(c.scratch, v.Program, command[1], "--help")
		if err != nil {
			return nil, err
		}
		for _, flag := range flagLine.FindAllStringSubmatch(string(help), -1) {
			names[command[1]+" "+flag[1]], names[command[1]+" "+flag[2]] = true, true
		}
	}
	return names, nil
}

var functionName = regexp.MustCompile(`(?m)(?:^\s*|, )"([a-z_0-9]+)": `)

// functions calls each function that the release's language defined.
func (c *check) functions() error {
	var calls strings.Builder
	for _, file := range []string{"functions.go", "tablefunctions.go"} {
		text, err := os.ReadFile(filepath.Join(c.old.Root, "internal", "hcl", file))
		if err != nil {
			return err
		}
		for i, m := range functionName.FindAllStringSubmatch(string(text), -1) {
			fmt.Fprintf(&calls, "locals { %s%d = %s() }\n", file[:1], i, m[1])
		}
	}
	dir := filepath.Join(c.scratch, "functions")
	text := calls.String() + "locals { absent = no_such_function() }\n"
	if err := errors.Join(os.Mkdir(dir, 0o777), os.WriteFile(filepath.Join(dir, "main.hcl"), []byte(text), 0o666)); err != nil {
		return err
	}
	out, _ := release.Output(dir, c.now.Program, "validate", "--json") // the calls lack their arguments
	var printed struct{ Diagnostics graph.Diagnostics }
	if err := json.Unmarshal(out, &printed); err != nil {
		return err
	}
	i := slices.IndexFunc(printed.Diagnostics, func(d graph.Diagnostic) bool { return strings.Contains(d.Snippet, "no_such_function") })
	if i < 0 || calls.Len() == 0 {
		return errors.New("an unknown function was not reported, so no function was checked")
	}
	for j, d := range printed.Diagnostics {
		if j != i && d.Summary == printed.Diagnostics[i].Summary {
			c.failf("a function is gone: %s", d.Snippet)
		}
	}
	return nil
}
