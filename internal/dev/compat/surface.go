package main

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/dev/release"
)

// surface checks that everything a pipeline or a script could name still exists.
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
