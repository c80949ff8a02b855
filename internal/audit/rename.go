package audit

import (
	"cmp"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/language"
	"github.com/pecten-engine/pecten/internal/words"
)

// version is a run with the definitions in its sources, by address.
type version struct {
	*store.Record
	definitions map[string]source.Definition
	checks      map[string]source.Definition // kept apart, because no number depends on them
	folders     map[string]string            // of the module blocks, by address
}

// placeOf names a definition by its folder and its address there, so that it has one name in all the calls of a module.
func (v version) placeOf(address string) string {
	_, own := graph.SplitModule(address)
	return path.Join(v.folders[moduleOf(address)], own)
}

// align reads two runs. In a copy of the earlier one, it gives everything that was
// renamed its later name. A new name is then no change, and cannot hide one.
func align(c *store.Catalog, a, b *store.Record) (from, to version, renamed []Moved, err error) {
	earlier := *a
	earlier.Stages = slices.Clone(a.Stages)
	earlier.Inputs = slices.Clone(a.Inputs)
	earlier.Variables = slices.Clone(a.Variables)
	if from, err = readVersion(c, &earlier); err != nil {
		return from, to, nil, err
	}
	if to, err = readVersion(c, b); err != nil {
		return from, to, nil, err
	}
	for { // one rename may reveal another, as a stage's does for the variable that it uses
		found := findRenames(from, to)
		if found == nil {
			return from, to, renamed, nil
		}
		for _, m := range found {
			from.rename(m)
		}
		renamed = append(renamed, found...)
	}
}

func readVersion(c *store.Catalog, r *store.Record) (version, error) {
	snapshot, err := c.GetSnapshot(store.Snapshot{Sources: r.Snapshot.Sources})
	if err != nil {
		return version{}, err
	}
	outline, err := language.OutlineOf(snapshot.Sources)
	return version{Record: r, definitions: outline.Definitions, checks: outline.Checks, folders: outline.Folders}, err
}

// findRenames pairs declarations that only one of the runs has. It returns the
// pairs of one sort: modules if there are any, otherwise stages, and so on.
func findRenames(a, b version) []Moved {
	removed, added := a.lackedBy(b), b.lackedBy(a)
	if removed == nil || added == nil {
		return nil
	}
	finder := renameFinder{a: a, b: b, usesA: a.uses(), usesB: b.uses()}
	for _, root := range []string{"module", "stage", "input", "local", "var"} {
		var candidates []candidate
		for _, from := range removed {
			for _, to := range added {
				if graph.Root(from) != root || graph.Root(to) != root {
					continue
				}
				if score, ok := finder.likeness(from, to); ok {
					candidates = append(candidates, candidate{Moved: Moved{From: from, To: to}, score: score})
				}
			}
		}
		if candidates != nil {
			return bestPairs(candidates)
		}
	}
	return nil
}

// candidate is a possible rename. A higher score makes it more likely.
type candidate struct {
	Moved
	score float64
}

// bestPairs accepts the candidates from the best down, using each declaration once.
func bestPairs(candidates []candidate) (accepted []Moved) {
	slices.SortStableFunc(candidates, func(x, y candidate) int { return cmp.Compare(y.score, x.score) })
	for _, c := range candidates {
		if !slices.ContainsFunc(accepted, func(m Moved) bool { return m.From == c.From || m.To == c.To }) {
			accepted = append(accepted, c.Moved)
		}
	}
	return accepted
}

// renameFinder compares the declarations of an earlier run, a, with those of a later one, b.
type renameFinder struct {
	a, b         version
	usesA, usesB map[string][]string
}

// likeness scores two declarations of one sort, from 0 to 2, by their uses and their
// tokens. ok is false if the second cannot be the first under a new name.
func (f renameFinder) likeness(from, to string) (score float64, ok bool) {
	root := graph.Root(from)
	isModuleVariable := root == "var" && moduleOf(from) != "" // its name is also in the module's callers
	if moduleOf(from) != moduleOf(to) || isModuleVariable {
		return 0, false
	}
	before := strings.Fields(f.a.definitions[from].Meaning)
	after := strings.Fields(f.b.definitions[to].Meaning)
	sharedTokens := overlap(before, after)
	sharedUses := overlap(f.usesA[from], f.usesB[to])

	// At most one token differs. The further half allows for rounding error.
	n := float64(len(after))
	differsOnlyInName := len(before) == len(after) && sharedTokens*n > n-1.5
	switch root {
	case "stage":
		ok = kindOf(before) == kindOf(after)
	case "var":
		ok = sharedUses > 0
	case "input":
		ok = sharedUses > 0 || differsOnlyInName || sameData(f.a.input(from), f.b.input(to))
	default:
		ok = sharedUses > 0 || differsOnlyInName
	}
	return sharedUses + sharedTokens, ok
}

// kindOf finds the kind among the tokens of a stage block. Its labels may or may not have quotes.
func kindOf(tokens []string) string {
	labels := tokens[1:] // after the word "stage"
	return labels[slices.IndexFunc(labels, func(token string) bool { return token != `"` })]
}

// lackedBy lists the addresses that v defines and other does not.
func (v version) lackedBy(other version) (addresses []string) {
	for _, address := range slices.Sorted(maps.Keys(v.definitions)) {
		if _, has := other.definitions[address]; !has {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// input returns the first instance of an input block, or nil.
func (v version) input(block string) *store.Input {
	if i := slices.IndexFunc(v.Inputs, func(in store.Input) bool { return graph.Block(in.Address) == block }); i >= 0 {
		return &v.Inputs[i]
	}
	return nil
}

func sameData(a, b *store.Input) bool {
	return a != nil && b != nil && (a.Stored.Hash == b.Stored.Hash || slices.Equal(a.Paths, b.Paths))
}

// uses lists the references to each declaration, by its address. A reference is
// described by the definition that contains it and the two tokens before it.
func (v version) uses() map[string][]string {
	places := map[string][]string{}
	for address, d := range v.definitions {
		prefix, _ := graph.SplitModule(address)
		tokens := strings.Fields(d.Meaning)
		for i := 2; i+2 < len(tokens); i++ {
			if tokens[i+1] == "." {
				used := prefix + tokens[i] + "." + tokens[i+2]
				places[used] = append(places[used], address+" "+tokens[i-2]+tokens[i-1])
			}
		}
	}
	return places
}

// overlap is the share of two lists' items that both have (Dice's coefficient).
func overlap(a, b []string) float64 {
	unmatched := map[string]int{}
	for _, item := range a {
		unmatched[item]++
	}
	shared := 0
	for _, item := range b {
		if unmatched[item] > 0 {
			unmatched[item]--
			shared++
		}
	}
	return 2 * float64(shared) / float64(max(len(a)+len(b), 1))
}

// reference matches a reference such as var.m. Its groups are the root, the dot with any spaces, and the name.
var reference = words.Pattern(`\b(module|stage|input|local|var|output)(\s*\.\s*)([\pL\d_-]+)`)

// rename rewrites a declaration's name, the references to it, and the addresses in the record.
func (v version) rename(m Moved) {
	r := newRenamer(m)
	r.applyTo(v.definitions, m)
	r.applyTo(v.checks, m)
	for _, address := range slices.Collect(maps.Keys(v.folders)) {
		v.folders[r.address(address)] = v.folders[address]
	}
	for i := range v.Stages {
		v.Stages[i].Address = r.address(v.Stages[i].Address)
	}
	for i := range v.Inputs {
		v.Inputs[i].Address = r.address(v.Inputs[i].Address)
	}
	for i := range v.Variables {
		v.Variables[i].Name = strings.TrimPrefix(r.address("var."+v.Variables[i].Name), "var.")
	}
}

// applyTo makes the move in the addresses and texts of some definitions.
func (r renamer) applyTo(definitions map[string]source.Definition, m Moved) {
	for _, address := range slices.Collect(maps.Keys(definitions)) {
		d := definitions[address]
		if address == m.From {
			for _, text := range []*string{&d.Text, &d.Meaning, &d.Written} {
				*text = r.declaration(*text)
			}
		}
		if moduleOf(address) == moduleOf(m.From) {
			for _, text := range []*string{&d.Text, &d.Meaning, &d.Written, &d.Besides} {
				*text = r.references(*text)
			}
		}
		delete(definitions, address)
		definitions[r.address(address)] = d
	}
}

// renamer replaces one name in addresses and in source text.
type renamer struct {
	root, oldName, newName string
	// Each pattern has two groups: the text before the old name, and that after it.
	inAddress, inDeclaration *regexp.Regexp
}

func newRenamer(m Moved) renamer {
	names := strings.Split(m.From, ".")
	parents, oldName := names[:len(names)-1], names[len(names)-1]
	const optionalKey = `(?:\["(?:[^"\\]|\\.)*"\])?` // such as ["MA"], after a module's name
	parentPattern := strings.Join(parents, optionalKey+`\.`)
	return renamer{
		root:          graph.Root(m.From),
		oldName:       oldName,
		newName:       m.To[strings.LastIndex(m.To, ".")+1:],
		inAddress:     regexp.MustCompile(`^(` + parentPattern + `\.)` + regexp.QuoteMeta(oldName) + `($|[.\[])`),
		inDeclaration: regexp.MustCompile(`(?s)^(.*?["\s])` + regexp.QuoteMeta(oldName) + `(\s*"?\s*[={])`),
	}
}

func (r renamer) address(address string) string {
	return r.inAddress.ReplaceAllString(address, "${1}"+r.newName+"${2}")
}

// declaration renames a block's last label, or a local.
func (r renamer) declaration(text string) string {
	return r.inDeclaration.ReplaceAllString(text, "${1}"+r.newName+"${2}")
}

func (r renamer) references(text string) string {
	return reference().ReplaceAllStringFunc(text, func(ref string) string {
		match := reference().FindStringSubmatch(ref)
		root, dot, name := match[1], match[2], match[3]
		if root == r.root && name == r.oldName {
			return root + dot + r.newName
		}
		return ref
	})
}
