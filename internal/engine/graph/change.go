package graph

import (
	"cmp"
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

var contentHash = words.Pattern(`\b(table|model|file|program):([0-9a-f]{12})[0-9a-f]{52}`)

// Abbreviate shortens the hashes in an argument's value.
func Abbreviate(value string) string { return contentHash().ReplaceAllString(value, "$1:$2") }

func (c Change) String() string {
	switch {
	case c.Old == "":
		return fmt.Sprintf("%s added: %s", c.Name, Abbreviate(c.New))
	case c.New == "":
		return c.Name + " removed"
	case strings.HasPrefix(c.Old, `"`) && strings.Contains(c.Old+c.New, `\n`) && onlyIn(c.Old, c.New)+onlyIn(c.New, c.Old) != "":
		return fmt.Sprintf("%s %s -> %s", c.Name, cmp.Or(onlyIn(c.Old, c.New), "nothing"), cmp.Or(onlyIn(c.New, c.Old), "nothing"))
	case onlyFiles(c.Old) && onlyFiles(c.New) && c.filesMoved() != "":
		return c.Name + " " + c.filesMoved()
	case contentHash().ReplaceAllString(c.Old, "") != contentHash().ReplaceAllString(c.New, ""):
		return fmt.Sprintf("%s %s -> %s", c.Name, Abbreviate(c.Old), Abbreviate(c.New))
	case c.Files() != nil:
		return fmt.Sprintf("%s changed: %s", c.Name, words.List(c.Files(), 5))
	case len(c.Tables) > 0:
		return fmt.Sprintf("%s changed (from %s)", c.Name, strings.Join(c.Tables, ", "))
	}
	return c.Name + " changed"
}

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

// onlyFiles holds for a map of files, which a folder may make long.
func onlyFiles(value string) bool {
	return strings.HasPrefix(value, "{") && strings.Trim(namedFile().ReplaceAllString(value, ""), "{}, ") == ""
}

// filesMoved reads "changed: a; removed: b".
func (c Change) filesMoved() string {
	now, before := c.Files(), Change{Old: c.New, New: c.Old}.Files()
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
func onlyIn(quoted, other string) string {
	text, _ := strconv.Unquote(quoted)
	other, _ = strconv.Unquote(other)
	shared := map[string]bool{"": true}
	for line := range strings.Lines(other) {
		shared[strings.TrimSpace(line)] = true
	}
	var lines []string
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); !shared[line] {
			lines = append(lines, strconv.Quote(line))
		}
	}
	return words.List(lines, 5)
}
