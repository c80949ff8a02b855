package graph

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// Change is an argument that differs between two calls. An absent one is empty.
type Change struct {
	Name  string `json:"name"`
	Old   string `json:"old"`
	New   string `json:"new"`
	Range Range  `json:"at,omitzero"`
	Origins
}

// CompareArguments lists the arguments that differ.
func CompareArguments(before, after []Argument) []Change {
	old := make(map[string]Argument, len(before))
	for _, a := range before {
		old[a.Name] = a
	}
	var changes []Change
	for _, a := range after {
		if was := old[a.Name]; was.Value != a.Value {
			change := Change{Name: a.Name, Old: was.Value, New: a.Value, Range: a.Range, Origins: a.Origins}
			if a.Range == (Range{}) {
				change.Range = was.Range
			}
			changes = append(changes, change)
		}
		delete(old, a.Name)
	}
	for _, a := range before {
		if _, removed := old[a.Name]; removed {
			changes = append(changes, Change{Name: a.Name, Old: a.Value, Range: a.Range})
		}
	}
	return changes
}

// contentHash matches the hash that stands for a table, a model, a file or a
// program in an argument's value. Its groups are that word and the first 12 digits.
var contentHash = words.Pattern(`\b(table|model|file|program):([0-9a-f]{12})[0-9a-f]{52}`)

// Abbreviate shortens the hashes in an argument's value.
func Abbreviate(value string) string { return contentHash().ReplaceAllString(value, "$1:$2") }

// String describes the change in one line, such as "m 0.2 -> 0.25".
func (c Change) String() string {
	if c.Old == "" {
		return fmt.Sprintf("%s added: %s", c.Name, Abbreviate(c.New))
	}
	if c.New == "" {
		return c.Name + " removed"
	}
	if lines := c.describeLines(); lines != "" {
		return c.Name + " " + lines
	}
	if files := c.describeFiles(); files != "" {
		return c.Name + " " + files
	}
	onlyHashesDiffer := contentHash().ReplaceAllString(c.Old, "") == contentHash().ReplaceAllString(c.New, "")
	switch {
	case !onlyHashesDiffer:
		return fmt.Sprintf("%s %s -> %s", c.Name, Abbreviate(c.Old), Abbreviate(c.New))
	case c.Files() != nil:
		return fmt.Sprintf("%s changed: %s", c.Name, words.List(c.Files(), 5))
	case len(c.Tables) > 0:
		return fmt.Sprintf("%s changed (from %s)", c.Name, strings.Join(c.Tables, ", "))
	}
	return c.Name + " changed"
}

// describeLines lists the lines that a text of several lines has lost and gained.
// It is empty for any other value, and if the lines have only moved.
func (c Change) describeLines() string {
	if !strings.HasPrefix(c.Old, `"`) || !strings.Contains(c.Old+c.New, `\n`) {
		return ""
	}
	lost := onlyIn(c.Old, c.New)
	gained := onlyIn(c.New, c.Old)
	if lost == nil && gained == nil {
		return ""
	}
	return words.List(lost, 5) + " -> " + words.List(gained, 5)
}

// namedFile matches a file or a program in an argument's value: "name" file:HASH,
// or in a map "key" = "name" file:HASH. Its group is the first quoted text.
var namedFile = words.Pattern(`("(?:[^"\\]|\\.)*") (?:= "(?:[^"\\]|\\.)*" )?(?:file|program):[0-9a-f]{64}`)

// Files names the files and programs of the new value that the old one lacks, or has with other contents.
func (c Change) Files() (names []string) {
	old := map[string]bool{}
	for _, entry := range namedFile().FindAllString(c.Old, -1) {
		old[entry] = true
	}
	for _, m := range namedFile().FindAllStringSubmatch(c.New, -1) {
		if name, err := strconv.Unquote(m[1]); err == nil && !old[m[0]] {
			names = append(names, name)
		}
	}
	return names
}

// onlyFiles reports whether a value is a map of files. Such a map is too long
// to print if it comes from a folder.
func onlyFiles(value string) bool {
	return strings.HasPrefix(value, "{") && strings.Trim(namedFile().ReplaceAllString(value, ""), "{}, ") == ""
}

// describeFiles describes a change to a map of files as "changed: a; removed: b".
// It is empty for any other value.
func (c Change) describeFiles() string {
	if !onlyFiles(c.Old) || !onlyFiles(c.New) {
		return ""
	}
	reversed := Change{Old: c.New, New: c.Old}
	now := c.Files()
	before := reversed.Files()
	slices.Sort(now)
	slices.Sort(before)
	names := map[string][]string{}
	for _, name := range now {
		how := "added"
		if _, had := slices.BinarySearch(before, name); had {
			how = "changed"
		}
		names[how] = append(names[how], name)
	}
	for _, name := range before {
		if _, has := slices.BinarySearch(now, name); !has {
			names["removed"] = append(names["removed"], name)
		}
	}
	var parts []string
	for _, how := range []string{"changed", "added", "removed"} {
		if names[how] != nil {
			parts = append(parts, how+": "+words.List(names[how], 5))
		}
	}
	return strings.Join(parts, "; ")
}

// onlyIn lists the lines of one quoted text that another lacks.
func onlyIn(quoted, other string) []string {
	text, _ := strconv.Unquote(quoted)
	other, _ = strconv.Unquote(other)
	shared := map[string]bool{"": true}
	for line := range strings.Lines(other) {
		shared[strings.TrimSpace(line)] = true
	}
	var lines []string
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if !shared[line] {
			lines = append(lines, strconv.Quote(line))
		}
	}
	return lines
}
