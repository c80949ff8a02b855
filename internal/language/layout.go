package language

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
)

type reportBlock struct {
	Title    string              `arg:"title,optional"`
	Names    map[string]string   `arg:"names,optional"`
	Lead     []string            `arg:"lead,optional"`
	Sections map[string][]string `arg:"sections,optional"`
}

// isAddress tells the keys of names that are stages from those that are labels.
func isAddress(key string) bool {
	return strings.HasPrefix(key, stageRoot+".") || strings.HasPrefix(key, moduleRoot+".")
}

// layout merges the report blocks. A caller's word goes before its modules'.
func (s *scope) layout() (all graph.Layout, diags graph.Diagnostics) {
	blocks := slices.DeleteFunc(slices.Clone(s.order), func(d *decl) bool { return d.root != reportRoot || d.broken })
	slices.SortStableFunc(blocks, func(a, b *decl) int { return cmp.Compare(len(a.in.prefix), len(b.in.prefix)) })
	leads := map[*module]bool{} // has chosen what leads, for itself and for all that it calls
	for _, d := range blocks {
		block, dec, _ := decodeBlock[reportBlock](s, d)
		if d.waits {
			dec.Invalid(d.site().At, "Setting depends on a stage", `A report block must be known before any stage runs. Write an address in quotes, as "stage.fit".`)
		}
		if !dec.Complete() {
			diags = append(diags, dec.Diags...)
			continue
		}
		whole := func(argument, written string) string {
			address := d.in.prefix + graph.Canonical(written)
			if known, ok := s.shows(address); !ok {
				dec.Invalid(dec.Locate(argument).At, "Unknown address", "%q is no stage, figure or table.%s", written, cmp.Or(words.Suggest(address, known), " There are "+words.List(known, 12)+"."))
			}
			return address
		}
		l := graph.Layout{Title: block.Title, Names: map[string]string{}, Sections: map[string]string{}}
		for _, key := range slices.Sorted(maps.Keys(block.Names)) {
			if isAddress(key) {
				l.Names[whole("names", key)] = block.Names[key]
			} else {
				l.Names[key] = block.Names[key]
			}
		}
		if block.Lead != nil { // an empty list says that nothing leads
			l.Lead = []string{}
		}
		for _, address := range block.Lead {
			l.Lead = append(l.Lead, whole("lead", address))
		}
		for _, section := range slices.Sorted(maps.Keys(block.Sections)) {
			for _, written := range block.Sections[section] {
				address := whole("sections", written)
				if first, twice := l.Sections[address]; twice {
					dec.Invalid(dec.Locate("sections").At, "Address stands twice", "%q is already in the section %q.", written, first)
				}
				l.Sections[address] = section
			}
		}
		leads[d.in] = l.Lead != nil
		for m := d.in.parent(); m != nil; m = m.parent() {
			if leads[m] {
				l.Lead = nil
			}
		}
		all, diags = all.Under(l), append(diags, dec.Diags...)
	}
	return all, diags
}

// shows reports whether an address covers anything that the report could show, and
// if not, what it might have meant. A block without instances takes any key, since
// a variable may have turned it off.
func (p *program) shows(address string) (known []string, ok bool) {
	var parts []string // of the block that the address names
	for _, d := range p.order {
		off := d.root == moduleRoot && (d.call == nil || len(d.call.instances) == 0) || d.root == stageRoot && d.stage == nil
		switch {
		case off && graph.Within(address, d.address()):
			return nil, true
		case d.stage == nil && d.root != figureRoot && d.root != tableRoot:
			continue
		case graph.Within(d.address(), address):
			return nil, true
		}
		if known = append(known, d.address()); d.stage == nil || graph.Block(d.address()) != graph.Block(address) {
			continue
		}
		owners := []string{graph.Owner(address)}
		if len(d.stage.instances) > 0 {
			owners = nil
		}
		for _, in := range d.stage.instances {
			owners = append(owners, in.address())
		}
		for _, owner := range owners {
			parts = append(parts, owner)
			for _, f := range d.stage.kind.Figures {
				parts = append(parts, owner+"."+f.Name)
			}
			for _, t := range d.stage.kind.Tables {
				parts = append(parts, owner+"."+t.Name)
			}
		}
	}
	if parts != nil {
		known = parts
	}
	return known, slices.ContainsFunc(parts, func(part string) bool { return graph.Within(part, address) })
}
