package audit

import (
	"bytes"
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// Edit is a definition or a file that differs.
type Edit struct {
	Name   string   `json:"name"`            // an address or a path
	Change string   `json:"change"`          // added, removed or altered
	Lines  []string `json:"lines,omitempty"` // as in a unified diff, without the lines that are the same
}

// compareDefinitions lists the edits that could change a number. A variable's value is compared by itself.
func (d *Diff) compareDefinitions(a, b version) {
	for _, address := range slices.Sorted(maps.Keys(b.definitions)) {
		before, kept := a.definitions[address]
		after := b.definitions[address]
		if kept && before.Meaning+before.Besides != after.Meaning+after.Besides && !strings.HasPrefix(address, "var.") {
			lines := changedLines([]byte(before.Written), []byte(after.Written))
			lines = slices.DeleteFunc(lines, func(line string) bool { return line[0] == '@' }) // they would count from the block
			d.Definitions, d.Edits = append(d.Definitions, address), append(d.Edits, Edit{address, "altered", lines})
		}
	}
	only := func(in, notIn version, change string) {
		for _, address := range in.lackedBy(notIn) {
			// Other sorts have their own lists, and a module comes or goes whole.
			if _, stays := notIn.definitions[moduleOf(address)]; (graph.Root(address) == "local" || graph.Root(address) == "module") && (stays || moduleOf(address) == "") {
				d.Edits = append(d.Edits, Edit{Name: address, Change: change})
			}
		}
	}
	only(b, a, "added")
	only(a, b, "removed")
}

// compareFiles lists the scripts and other files of stages that differ.
func (d *Diff) compareFiles(c *store.Catalog, a, b *store.Record) error {
	before, after, all := scripts(a), scripts(b), map[string]store.Object{}
	maps.Copy(all, before)
	maps.Copy(all, after)
	for _, path := range slices.Sorted(maps.Keys(all)) {
		switch was, is := a.Snapshot.Files[path], b.Snapshot.Files[path]; {
		case was == is:
		case was == "" && ranUnstored(a, path) || is == "" && ranUnstored(b, path): // its hash is among the arguments
		case was == "":
			d.Files = append(d.Files, Edit{Name: path, Change: "added"})
		case is == "":
			d.Files = append(d.Files, Edit{Name: path, Change: "removed"})
		default:
			both, err := c.GetSnapshot(store.Snapshot{Files: map[string]store.Object{"was": was, "is": is}})
			if err != nil {
				return err
			}
			d.Files = append(d.Files, Edit{path, "altered", changedLines(both.Files["was"], both.Files["is"])})
		}
	}
	return nil
}

// ranUnstored holds for a program of a run whose build did not store programs.
func ranUnstored(r *store.Record, program string) bool {
	mention := strconv.Quote(filepath.Base(program)) + " program:"
	return slices.ContainsFunc(r.Stages, func(s store.Stage) bool {
		return s.Code == "" && slices.ContainsFunc(s.Arguments, func(a graph.Argument) bool { return strings.HasPrefix(a.Value, mention) })
	})
}

// maxCompared is the size of the largest file whose lines are compared, in bytes.
const maxCompared = 4 << 20

// changedLines gives none for a file that is large or is not text.
func changedLines(before, after []byte) (lines []string) {
	for _, text := range [][]byte{before, after} {
		if len(text) > maxCompared || bytes.IndexByte(text, 0) >= 0 {
			return nil
		}
	}
	all := strings.Split(string(diff.Diff("a", before, "b", after)), "\n")
	for _, line := range all[min(3, len(all)):] { // after the heading
		if line != "" && strings.Contains("@+-", line[:1]) {
			lines = append(lines, strings.ToValidUTF8(strings.TrimRight(line, "\r"), string(utf8.RuneError)))
		}
	}
	return lines
}

// Caveat is a stage's flag or warning, or a failed check, that only one of two runs has.
type Caveat struct {
	From   string `json:"from"`
	Text   string `json:"text"`
	Change string `json:"change"` // added or removed
}

func (d *Diff) compareCaveats(a, b *store.Record) {
	movedTo := map[string]string{}
	for _, m := range d.StagesMoved {
		movedTo[m.From] = m.To
	}
	list := func(r *store.Record, names map[string]string) (all []Caveat) {
		for _, s := range r.Stages {
			for _, text := range slices.Concat(s.Flags, acceptances(&s), s.Warnings) {
				if !slices.Contains(d.Untargeted, s.Address) {
					all = append(all, Caveat{From: cmp.Or(names[s.Address], s.Address), Text: text})
				}
			}
		}
		for _, check := range r.Checks {
			if !check.Passed {
				all = append(all, Caveat{From: "check." + check.Name, Text: "It fails."})
			}
		}
		return all
	}
	// A finding is the same one while only its figures move.
	name := func(c *Caveat) string { return c.From + " " + numeral.ReplaceAllString(c.Text, "") }
	before, after := list(a, movedTo), list(b, nil)
	only := func(in, notIn []Caveat, change string) {
		left := map[string]int{}
		for _, c := range notIn {
			left[name(&c)]++
		}
		for _, c := range in {
			if left[name(&c)]--; left[name(&c)] < 0 {
				d.Caveats = append(d.Caveats, Caveat{c.From, c.Text, change})
			}
		}
	}
	only(after, before, "added")
	only(before, after, "removed")
}
