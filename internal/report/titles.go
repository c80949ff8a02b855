package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// titles turns addresses and labels into a reader's words.
type titles struct {
	graph.Layout
	instances map[string]int // how many each block has
	// blocks has the set of blocks for each [titles.heading]. Where several share a
	// heading, their exhibits need the blocks' names to tell them apart.
	blocks map[string]map[string]bool
}

func newTitles(run *engine.Result) *titles {
	t := &titles{Layout: run.Layout, instances: map[string]int{}, blocks: map[string]map[string]bool{}}
	for _, s := range run.Record.Stages {
		t.instances[graph.Block(s.Address)]++
	}
	for _, f := range run.UserFigures {
		t.instances[graph.Block(f.Address)]++
	}
	for _, l := range run.UserTables {
		t.instances[graph.Block(l.Address)]++
	}
	for address, kind := range run.Shown {
		add := func(title string) {
			heading := t.heading(address, title)
			if t.blocks[heading] == nil {
				t.blocks[heading] = map[string]bool{}
			}
			t.blocks[heading][graph.Block(address)] = true
		}
		for _, f := range kind.Figures {
			add(f.Title)
		}
		for _, l := range kind.Tables {
			add(l.Title)
		}
	}
	return t
}

// heading identifies what a stage's figure or table would be called without its block's name.
func (t *titles) heading(address, title string) string { return title + "\n" + t.of(address, false) }

// humanise turns second_opinion into "Second opinion".
func humanise(name string) string {
	runes := []rune(strings.ReplaceAll(name, "_", " "))
	if len(runes) > 0 {
		runes[0] = unicode.ToUpper(runes[0])
	}
	return string(runes)
}

// label returns the user's name for a label, or else the label itself.
func (t *titles) label(text string) string { return cmp.Or(t.Names[text], text) }

// key gives the title of a for_each key, from the user's name for the whole key or for
// each of its words. unit is the first such name, and is empty if there is none.
func (t *titles) key(key string) (title, unit string) {
	if name := t.Names[key]; name != "" {
		return name, name
	}
	parts := strings.Fields(key)
	for i, word := range parts {
		parts[i] = t.label(word)
		unit = cmp.Or(unit, t.Names[word])
		if t.Names[word] != "" && i < len(parts)-1 {
			parts[i] += ","
		}
	}
	return humanise(strings.Join(parts, " ")), unit
}

// nearest returns the most specific of a map's addresses that covers the given one, or "".
// Keys without a dot are labels and not addresses.
func nearest(byAddress map[string]string, address string) (best string) {
	for _, subject := range slices.Sorted(maps.Keys(byAddress)) {
		if len(subject) > len(best) && strings.Contains(subject, ".") && graph.Within(address, subject) {
			best = subject
		}
	}
	return best
}

// of returns the words that tell a stage from the others: the user's name for it, and
// then its keys. With withBlock, the block's name is used if the user gave none. The key
// of a block's only instance is left out, unless the user has named that key.
func (t *titles) of(address string, withBlock bool) string {
	named := nearest(t.Names, address)
	parts := []string{t.Names[named]}
	if named == "" && withBlock {
		parts[0] = t.block(graph.Block(address))
	}
	keys := graph.Keys(address)
	for _, key := range graph.Keys(named) { // the user's name already stands for these
		if i := slices.Index(keys, key); i >= 0 {
			keys = slices.Delete(keys, i, i+1)
		}
	}
	for _, key := range keys {
		if title, unit := t.key(key); unit != "" || t.instances[graph.Block(address)] > 1 {
			parts = append(parts, title)
		}
	}
	return words.Join(", ", parts...)
}

// block returns a block's own name. If another block has the same name, it starts with those of the modules.
func (t *titles) block(address string) string {
	_, own := graph.SplitModule(address)
	for other := range t.instances {
		if _, rest := graph.SplitModule(other); rest == own && other != address {
			own = address
			break
		}
	}
	return humanise(strings.ReplaceAll(graph.Short(own), ".", " "))
}

// caveat summarises flags as "simulated; warning from Fit, Georges Bank".
func (t *titles) caveat(flags graph.Flags) string {
	var simulated string
	var stages []string
	for _, f := range flags {
		if f.Simulated {
			simulated = "simulated"
			continue
		}
		if title := t.of(f.From, true); !slices.Contains(stages, title) {
			stages = append(stages, title)
		}
	}
	return words.Join("; ", simulated, words.Enclose("warning from ", strings.Join(stages, " and "), ""))
}

// subject returns the words that follow the title of a stage's figure or table. unit names the fold that it goes in.
func (t *titles) subject(address, title string) (subject, unit string) {
	isShared := len(t.blocks[t.heading(address, title)]) > 1
	subject = t.of(address, isShared)
	for _, key := range graph.Keys(address) {
		_, named := t.key(key)
		unit = cmp.Or(unit, named)
	}
	return subject, cmp.Or(unit, t.Names[nearest(t.Names, address)], subject)
}

// section returns the section that the user has moved an address to, or else its own.
func (t *titles) section(address, own string) string {
	return cmp.Or(t.Sections[nearest(t.Sections, address)], own, "Figures")
}

// Caveat summarises flags, for the template.
func (p *page) Caveat(flags graph.Flags) string { return p.titles.caveat(flags) }

// Heading is a finding's summary. That of a stage's warning names the stage by its title.
func (p *page) Heading(d graph.Diagnostic) string {
	if d.IsFromStage() {
		return p.titles.of(d.Address, true) + ": " + finding.Summary(d.Code)
	}
	return d.Summary
}
