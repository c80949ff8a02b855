package audit

import (
	"bytes"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/files"
)

// Edit is a definition or a file that differs.
type Edit struct {
	Name     string   `json:"name"`                // an address or a path
	Change   string   `json:"change"`              // added, removed or altered
	Lines    []string `json:"lines,omitempty"`     // as in a unified diff, without the unchanged lines
	LineEnds string   `json:"line_ends,omitempty"` // in place of Lines, if nothing else differs

	place string // the same for one definition in all the calls of its module
}

// compareDefinitions lists the edits that could change a number. Variables are left
// out, because their values are compared separately.
func (d *Diff) compareDefinitions(a, b version) {
	for _, address := range slices.Sorted(maps.Keys(b.definitions)) {
		before, inBoth := a.definitions[address]
		after := b.definitions[address]
		if !inBoth || strings.HasPrefix(address, "var.") || before.Meaning+before.Besides == after.Meaning+after.Besides {
			continue
		}
		d.Definitions = append(d.Definitions, address)
		d.Edits = append(d.Edits, Edit{Name: address, Change: "altered", Lines: editedLines(before, after), place: b.placeOf(address)})
	}
	for _, address := range localsAndModulesOnlyIn(b, a) {
		d.Edits = append(d.Edits, Edit{Name: address, Change: "added", place: b.placeOf(address)})
	}
	for _, address := range localsAndModulesOnlyIn(a, b) {
		d.Edits = append(d.Edits, Edit{Name: address, Change: "removed", place: a.placeOf(address)})
	}
}

// editedLines has no line numbers, which would count from the start of the block and not of the file.
func editedLines(before, after source.Definition) []string {
	lines := changedLines([]byte(before.Written), []byte(after.Written))
	return slices.DeleteFunc(lines, func(line string) bool { return line[0] == '@' })
}

// compareChecks lists the checks that were edited or removed, since either can make a run pass.
func (d *Diff) compareChecks(a, b version) {
	for _, address := range slices.Sorted(maps.Keys(a.checks)) {
		before := a.checks[address]
		after, inBoth := b.checks[address]
		_, hasModule := b.definitions[moduleOf(address)]
		switch {
		case inBoth && before.Meaning != after.Meaning:
			d.Edits = append(d.Edits, Edit{Name: address, Change: "altered", Lines: editedLines(before, after), place: b.placeOf(address)})
		case !inBoth && (hasModule || moduleOf(address) == ""):
			d.Edits = append(d.Edits, Edit{Name: address, Change: "removed", place: a.placeOf(address)})
		}
	}
}

// localsAndModulesOnlyIn lists the locals and modules that v has and other lacks;
// the other sorts of definition have their own lists in a [Diff]. If other lacks
// a whole module, the module's contents are not listed.
func localsAndModulesOnlyIn(v, other version) (addresses []string) {
	for _, address := range v.lackedBy(other) {
		if root := graph.Root(address); root != "local" && root != "module" {
			continue
		}
		module := moduleOf(address)
		if _, otherHasModule := other.definitions[module]; module == "" || otherHasModule {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// compareFiles lists the scripts and other files of stages that differ.
func (d *Diff) compareFiles(c *store.Catalog, a, b *store.Record) error {
	all := map[string]store.Object{}
	maps.Copy(all, scripts(a))
	maps.Copy(all, scripts(b))
	for _, path := range slices.Sorted(maps.Keys(all)) {
		before, after := a.Snapshot.Files[path], b.Snapshot.Files[path]
		switch {
		case before == after:
		case before == "" && ranUnstored(a, path), after == "" && ranUnstored(b, path):
			// The program's hash is compared with the stage's arguments.
		case before == "":
			d.Files = append(d.Files, Edit{Name: path, Change: "added"})
		case after == "":
			d.Files = append(d.Files, Edit{Name: path, Change: "removed"})
		default:
			both, err := c.GetSnapshot(store.Snapshot{Files: map[string]store.Object{"was": before, "is": after}})
			if err != nil {
				return err
			}
			d.Files = append(d.Files, fileEdit(path, both.Files["was"], both.Files["is"]))
		}
	}
	return nil
}

// fileEdit compares two versions of a file. Other line ends do not make a line a changed one.
func fileEdit(path string, before, after []byte) Edit {
	return Edit{
		Name: path, Change: "altered",
		Lines:    changedLines(files.WithLF(before), files.WithLF(after)),
		LineEnds: files.LineEndChange(before, after),
	}
}

// ranUnstored reports whether a run started a program but, being of the first release, did not store it.
func ranUnstored(r *store.Record, program string) bool {
	mention := strconv.Quote(filepath.Base(program)) + " program:"
	namesProgram := func(a graph.Argument) bool { return strings.HasPrefix(a.Value, mention) }
	return slices.ContainsFunc(r.Stages, func(s store.Stage) bool {
		return isFromFirstRelease(&s) && slices.ContainsFunc(s.Arguments, namesProgram)
	})
}

// maxCompared is the size of the largest file whose lines are compared, in bytes.
const maxCompared = 4 << 20

// changedLines returns a unified diff without its heading and its unchanged lines.
// It returns nil for a file that is large or is not text.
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
