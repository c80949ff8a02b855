package audit

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/language"
	"github.com/pecten-engine/pecten/internal/words"
)

// version is a run with its sources taken apart.
type version struct {
	*store.Record
	definitions map[string]source.Definition
}

// align reads two runs, and gives what was renamed its later name in a copy of
// the earlier one. A new name alone is then no change, and hides none.
func align(c *store.Catalog, a, b *store.Record) (from, to version, renamed []Moved, err error) {
	earlier := *a
	earlier.Stages, earlier.Inputs, earlier.Variables = slices.Clone(a.Stages), slices.Clone(a.Inputs), slices.Clone(a.Variables)
	from, to = version{Record: &earlier}, version{Record: b}
	for _, v := range []*version{&from, &to} {
		snapshot, err := c.GetSnapshot(store.Snapshot{Sources: v.Snapshot.Sources})
		if err == nil {
			v.definitions, err = language.Definitions(snapshot.Sources)
		}
		if err != nil {
			return from, to, nil, err
		}
	}
	for { // one rename may show the next, as a stage's does for the variable that it uses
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

// findRenames pairs declarations that only one run has, of the first sort that has such a pair.
func findRenames(a, b version) (found []Moved) {
	type candidate struct {
		Moved
		score float64
	}
	gone, come := a.lackedBy(b), b.lackedBy(a)
	if gone == nil || come == nil {
		return nil
	}
	usesA, usesB := a.uses(), b.uses()
	for _, root := range []string{"module", "stage", "input", "local", "var"} {
		var candidates []candidate
		for _, old := range gone {
			for _, now := range come {
				// A module's variable is also named by its callers.
				if graph.Root(old) != root || graph.Root(now) != root || moduleOf(old) != moduleOf(now) || (root == "var" && moduleOf(old) != "") {
					continue
				}
				was, is := strings.Fields(a.definitions[old].Meaning), strings.Fields(b.definitions[now].Meaning)
				inItsPlace := overlap(usesA[old], usesB[now])
				butForName := len(was) == len(is) && overlap(was, is)*float64(len(is)) > float64(len(is))-1.5
				alike := inItsPlace > 0 || (butForName && root != "var") || (root == "input" && sameData(a.input(old), b.input(now)))
				if root == "stage" {
					alike = kindOf(was) == kindOf(is)
				}
				if alike {
					candidates = append(candidates, candidate{Moved{old, now}, inItsPlace + overlap(was, is)})
				}
			}
		}
		slices.SortStableFunc(candidates, func(x, y candidate) int { return cmp.Compare(y.score, x.score) })
		for _, c := range candidates {
			if !slices.ContainsFunc(found, func(m Moved) bool { return m.From == c.From || m.To == c.To }) {
				found = append(found, c.Moved)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// kindOf takes the tokens of a stage block, whose labels may or may not have quotes.
func kindOf(tokens []string) string {
	return tokens[1+slices.IndexFunc(tokens[1:], func(token string) bool { return token != `"` })]
}

func (v version) lackedBy(other version) (addresses []string) {
	for _, address := range slices.Sorted(maps.Keys(v.definitions)) {
		if _, has := other.definitions[address]; !has {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

func (v version) input(block string) *store.Input {
	if i := slices.IndexFunc(v.Inputs, func(in store.Input) bool { return graph.Block(in.Address) == block }); i >= 0 {
		return &v.Inputs[i]
	}
	return nil
}

func sameData(a, b *store.Input) bool {
	return a != nil && b != nil && (a.Stored.Hash == b.Stored.Hash || slices.Equal(a.Paths, b.Paths))
}

// uses lists where each declaration is referred to: by whom, and after which two tokens.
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
	left, shared := map[string]int{}, 0
	for _, item := range a {
		left[item]++
	}
	for _, item := range b {
		if left[item]--; left[item] >= 0 {
			shared++
		}
	}
	return 2 * float64(shared) / float64(max(len(a)+len(b), 1))
}

var reference = words.Pattern(`\b(module|stage|input|local|var|output)(\s*\.\s*)([\pL\d_-]+)`)

// rename rewrites a declaration's name, the references to it, and the addresses in the record.
func (v version) rename(m Moved) {
	names := strings.Split(m.From, ".")
	old, now := names[len(names)-1], m.To[strings.LastIndex(m.To, ".")+1:]
	inAddress := regexp.MustCompile(`^(` + strings.Join(names[:len(names)-1], `(?:\["(?:[^"\\]|\\.)*"\])?\.`) + `\.)` + regexp.QuoteMeta(old) + `($|[.\[])`)
	readdress := func(address string) string { return inAddress.ReplaceAllString(address, "${1}"+now+"${2}") }
	header := regexp.MustCompile(`(?s)^(.*?["\s])` + regexp.QuoteMeta(old) + `(\s*"?\s*[={])`)

	for _, address := range slices.Collect(maps.Keys(v.definitions)) {
		d := v.definitions[address]
		for _, text := range []*string{&d.Text, &d.Meaning, &d.Written, &d.Besides} {
			if address == m.From && text != &d.Besides {
				*text = header.ReplaceAllString(*text, "${1}"+now+"${2}")
			}
			*text = reference().ReplaceAllStringFunc(*text, func(ref string) string {
				if part := reference().FindStringSubmatch(ref); part[1] == graph.Root(m.From) && part[3] == old && moduleOf(address) == moduleOf(m.From) {
					return part[1] + part[2] + now
				}
				return ref
			})
		}
		delete(v.definitions, address)
		v.definitions[readdress(address)] = d
	}
	for i := range v.Stages {
		v.Stages[i].Address = readdress(v.Stages[i].Address)
	}
	for i := range v.Inputs {
		v.Inputs[i].Address = readdress(v.Inputs[i].Address)
	}
	for i := range v.Variables {
		v.Variables[i].Name = strings.TrimPrefix(readdress("var."+v.Variables[i].Name), "var.")
	}
}
