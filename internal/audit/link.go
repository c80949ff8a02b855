package audit

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// One edit can change several parts of a pipeline: every input that reads the edited file,
// or every call of the edited module. This file links such changes, so that a bridge applies
// them as one step and never runs a pipeline in which one file has two contents.

// cause is something that the user edited. Changes that share a cause are linked.
type cause struct {
	definition string // as [version.placeOf] names it
	file       string
	// content is one change in the file. The sheets of a workbook are edited apart,
	// so two inputs of one file are linked only if their tables changed alike.
	content string
}

// linker finds the causes of the changes from one run to another.
type linker struct {
	earlier, later version
	from, goal     parts
	referred       map[string]bool // what the outputs refer to, other than through the settings of inputs
}

// link replaces the changes that share a cause by one change, or by its two halves.
func (l linker) link(all []*change) (linked []*change) {
	for _, group := range l.groups(all) {
		isUnsplit := slices.ContainsFunc(group, func(c *change) bool { return c.half == "" })
		if isUnsplit {
			linked = append(linked, l.combine(group, ""))
			continue
		}
		for _, half := range []string{revisedRows, newRows} {
			members := slices.DeleteFunc(slices.Clone(group), func(c *change) bool { return c.half != half })
			if len(members) > 0 {
				linked = append(linked, l.combine(members, half))
			}
		}
	}
	return l.attachFileChoices(linked)
}

// attachFileChoices removes the change of a variable or a local that only chooses the files of inputs.
// Alone it would seem to have no effect, so it is applied and named with the change of each of those inputs.
func (l linker) attachFileChoices(all []*change) []*change {
	byAddress := map[string]*change{}
	for _, c := range all {
		if c.members == nil && moduleOf(c.address) == "" && graph.Root(c.address) != "input" && !l.referred[c.address] {
			byAddress[c.address] = c
		}
	}
	attached := map[*change]bool{}
	for i, c := range all {
		first := expand([]*change{c})[0]
		before, after := l.inputs(first.address)
		if before == nil {
			continue
		}
		for _, address := range l.changedSettings(before, after) {
			choice := byAddress[address]
			if choice == nil || slices.Equal(before.Paths, after.Paths) {
				continue
			}
			attached[choice] = true
			members := append(expand(all[i:i+1]), choice)
			all[i] = &change{address: c.address, half: c.half, files: c.files, members: members, text: all[i].text + " (" + choice.text + ")"}
		}
	}
	return slices.DeleteFunc(all, func(c *change) bool { return attached[c] })
}

// inputs returns the two versions of an input. Both are nil unless each run has an input at that address.
func (l linker) inputs(address string) (before, after *graph.Input) {
	was, is := l.from[address], l.goal[address]
	if was == nil || is == nil || was.input == nil || is.input == nil {
		return nil, nil
	}
	return was.input, is.input
}

// groups sorts the changes into groups that share causes, directly or through another change.
func (l linker) groups(all []*change) [][]*change {
	linkedTo := upTo(len(all)) // an earlier member of each change's group, or the change itself
	firstOfGroup := func(i int) int {
		for linkedTo[i] != i {
			i = linkedTo[i]
		}
		return i
	}
	firstWith := map[cause]int{}
	for i, c := range all {
		for _, why := range l.causesOf(c.address) {
			other, isShared := firstWith[why]
			if !isShared {
				firstWith[why] = i
				continue
			}
			a, b := firstOfGroup(i), firstOfGroup(other)
			linkedTo[max(a, b)] = min(a, b)
		}
	}
	groups := make([][]*change, len(all))
	for i, c := range all {
		first := firstOfGroup(i)
		groups[first] = append(groups[first], c)
	}
	return slices.DeleteFunc(groups, func(group []*change) bool { return group == nil })
}

// causesOf lists the edits that changed the part at an address.
func (l linker) causesOf(address string) []cause {
	if file, isFile := strings.CutPrefix(address, "file."); isFile {
		return []cause{{file: path.Clean(file)}}
	}
	before, after := l.inputs(address)
	if before == nil {
		return []cause{l.definitionCause(address)}
	}
	files := l.changedFiles(before, after)
	if files == nil { // the same files were read in another way
		causes := []cause{l.definitionCause(address)}
		for _, setting := range l.changedSettings(before, after) {
			causes = append(causes, l.causesOf(setting)...)
		}
		return causes
	}
	var causes []cause
	contents := contentChanges(before.Table, after.Table)
	for _, file := range files {
		if l.from["file."+file] != nil || l.goal["file."+file] != nil { // a stage also reads it as a whole
			causes = append(causes, cause{file: path.Clean(file)})
		}
		for _, content := range contents {
			causes = append(causes, cause{file: path.Clean(file), content: content})
		}
	}
	return causes
}

func (l linker) definitionCause(address string) cause {
	block := graph.Block(address)
	if _, isDefined := l.later.definitions[block]; isDefined {
		return cause{definition: l.later.placeOf(block)}
	}
	return cause{definition: l.earlier.placeOf(block)}
}

// changedFiles lists the files of an input that are new or were edited. If there are none, it lists those that it no longer reads.
func (l linker) changedFiles(before, after *graph.Input) (files []string) {
	for _, file := range after.Paths {
		if !slices.Contains(before.Paths, file) || l.earlier.Snapshot.Files[file] != l.later.Snapshot.Files[file] {
			files = append(files, file)
		}
	}
	if files != nil {
		return files
	}
	for _, file := range before.Paths {
		if !slices.Contains(after.Paths, file) {
			files = append(files, file)
		}
	}
	return files
}

// contentChanges describes each change to a table by its values alone, because two inputs may rename the columns.
func contentChanges(a, b *pipeline.Table) (changes []string) {
	d := DiffTables(a, b)
	for _, c := range d.Cells {
		changes = append(changes, c.Old+" -> "+c.New)
	}
	for _, row := range d.RowsAdded {
		changes = append(changes, "+ "+rowText(b, row.Row-1))
	}
	for _, row := range d.RowsRemoved {
		changes = append(changes, "- "+rowText(a, row.Row-1))
	}
	if changes == nil || d.ColumnsAltered != nil {
		changes = append(changes, "columns or order")
	}
	return changes
}

func rowText(t *pipeline.Table, row int) string {
	var cells []string
	for _, c := range t.Columns() {
		cells = append(cells, c.Text(row))
	}
	return strings.Join(cells, ",")
}

// changedSettings lists the variables, definitions and other inputs that an input's settings use, and that have changed.
func (l linker) changedSettings(before, after *graph.Input) (addresses []string) {
	used := map[string]bool{}
	l.findDefinitionsUsed(graph.Block(after.Address), used)
	for _, name := range slices.Concat(before.Variables, after.Variables) {
		used["var."+name] = true
	}
	for _, owner := range after.Settings.Owners() {
		used[owner] = true
	}
	for _, address := range slices.Sorted(maps.Keys(used)) {
		was, is := l.from[address], l.goal[address]
		if was != nil && is != nil && was.Meaning != is.Meaning {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// findDefinitionsUsed adds the locals that a definition refers to, directly or through
// other locals. For a module's variable it adds the variable and the module block.
func (l linker) findDefinitionsUsed(address string, used map[string]bool) {
	prefix, _ := graph.SplitModule(address)
	for _, match := range reference().FindAllStringSubmatch(l.later.definitions[address].Text, -1) {
		root, name := match[1], match[3]
		target := prefix + root + "." + name
		if root == "var" && prefix != "" {
			used[target] = true
			used[moduleOf(address)] = true
		}
		if root == "local" && !used[target] {
			used[target] = true
			l.findDefinitionsUsed(target, used)
		}
	}
}

// combine makes one change of several. It takes the place in the default order of the last of them.
func (l linker) combine(members []*change, half string) *change {
	if len(members) == 1 {
		return members[0]
	}
	last := slices.MaxFunc(members, func(a, b *change) int { return a.defaultRank() - b.defaultRank() })
	combined := &change{address: last.address, half: half, members: members}
	var texts []string
	for _, c := range members {
		subject := c.address
		if graph.Root(c.address) == "input" {
			subject = graph.Block(c.address)
		}
		if file := l.onlyFileOf(c.address); file != "" {
			subject = file
			combined.files = append(combined.files, file)
		}
		text := subject + strings.TrimPrefix(c.text, c.address)
		if !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	combined.text = words.List(texts, 3)
	return combined
}

// onlyFileOf is the file whose edit changed an input. It is empty unless there is exactly one.
func (l linker) onlyFileOf(address string) string {
	before, after := l.inputs(address)
	if before == nil {
		return ""
	}
	files := l.changedFiles(before, after)
	if len(files) != 1 {
		return ""
	}
	return files[0]
}
