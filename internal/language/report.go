package language

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/decode"
	"github.com/pecten-engine/pecten/internal/words"
)

type reportBlock struct {
	Title    string              `arg:"title,optional"`
	Names    map[string]string   `arg:"names,optional"`
	Lead     []string            `arg:"lead,optional"`
	Sections map[string][]string `arg:"sections,optional"`
}

// layout merges the report blocks. What a caller says takes precedence over what its modules say.
func (s *scope) layout() (all graph.Layout, diags graph.Diagnostics) {
	blocks := slices.DeleteFunc(slices.Clone(s.order), func(d *decl) bool { return d.root != reportRoot || d.broken })
	// A caller's prefix is shorter than those of its modules.
	slices.SortStableFunc(blocks, func(a, b *decl) int { return cmp.Compare(len(a.module.prefix), len(b.module.prefix)) })
	setsLead := map[*module]bool{} // such a module decides the lead for all that it calls
	for _, d := range blocks {
		block, dec, _ := decodeBlock[reportBlock](s, d)
		if d.waits {
			dec.Refuse(d.site().At, finding.NotKnownYet, `A report block must be known before any stage runs. Write an address in quotes, as "stage.fit".`)
		}
		if dec.Complete() {
			layout := s.layoutOf(d, block, dec)
			setsLead[d.module] = layout.Lead != nil
			for caller := d.module.parent(); caller != nil; caller = caller.parent() {
				if setsLead[caller] {
					layout.Lead = nil
				}
			}
			all = all.Under(layout)
		}
		diags = append(diags, dec.Diags...)
	}
	return all, diags
}

// layoutOf converts one report block, with full addresses. It adds its errors to the decoder.
func (p *program) layoutOf(d *decl, block reportBlock, dec *decode.Decoder) graph.Layout {
	fullAddress := func(argument, written string) string {
		address := d.module.prefix + graph.Canonical(written)
		if known, ok := p.coversReportItem(address); !ok {
			hint := cmp.Or(words.Suggest(address, known), " There are "+words.List(known, 12)+".")
			dec.Refuse(dec.Locate(argument).At, finding.UnknownAddress, "%q is not a stage, a figure or a table.%s", written, hint)
		}
		return address
	}
	layout := graph.Layout{Title: block.Title, Names: map[string]string{}, Sections: map[string]string{}}
	for _, key := range slices.Sorted(maps.Keys(block.Names)) {
		if isAddress(key) {
			layout.Names[fullAddress("names", key)] = block.Names[key]
		} else {
			layout.Names[key] = block.Names[key]
		}
	}
	if block.Lead != nil { // an empty list says that nothing leads
		layout.Lead = []string{}
	}
	for _, written := range block.Lead {
		layout.Lead = append(layout.Lead, fullAddress("lead", written))
	}
	for _, section := range slices.Sorted(maps.Keys(block.Sections)) {
		for _, written := range block.Sections[section] {
			address := fullAddress("sections", written)
			if first, isRepeat := layout.Sections[address]; isRepeat {
				dec.Refuse(dec.Locate("sections").At, finding.RepeatedName, "%q is already in the section %q.", written, first)
			}
			layout.Sections[address] = section
		}
	}
	return layout
}

// isAddress reports whether a key of the argument names is an address. Any other key is a label in a table.
func isAddress(key string) bool {
	return strings.HasPrefix(key, stageRoot+".") || strings.HasPrefix(key, moduleRoot+".")
}

// coversReportItem reports whether an address covers anything that the report could
// show. If it does not, known lists the addresses that may have been meant.
func (p *program) coversReportItem(address string) (known []string, ok bool) {
	var items []string // of the stage block that the address names
	for _, d := range p.order {
		if d.hasUnknownContents() && graph.Within(address, d.address()) {
			return nil, true
		}
		if d.stage == nil && d.root != figureRoot && d.root != tableRoot {
			continue
		}
		if graph.Within(d.address(), address) {
			return nil, true
		}
		known = append(known, d.address())
		if d.stage != nil && graph.Block(d.address()) == graph.Block(address) {
			items = append(items, d.stage.reportItems(graph.Owner(address))...)
		}
	}
	if items != nil {
		known = items
	}
	return known, slices.ContainsFunc(items, func(item string) bool { return graph.Within(item, address) })
}

// hasUnknownContents reports whether addresses inside a block cannot be checked. That is so
// after an error, and for a module without instances, which a variable may have turned off.
func (d *decl) hasUnknownContents() bool {
	if d.root == moduleRoot {
		return d.call == nil || len(d.call.instances) == 0
	}
	return d.root == stageRoot && d.stage == nil
}

// reportItems lists the addresses of a block's instances, and of their figures and tables.
// If a variable has turned the block off, any key is accepted, so the wanted instance is assumed.
func (b *stageBlock) reportItems(wantedInstance string) (items []string) {
	var owners []string
	for _, in := range b.instances {
		owners = append(owners, in.address())
	}
	if owners == nil {
		owners = []string{wantedInstance}
	}
	for _, owner := range owners {
		items = append(items, owner)
		for _, f := range b.kind.Figures {
			items = append(items, owner+"."+f.Name)
		}
		for _, t := range b.kind.Tables {
			items = append(items, owner+"."+t.Name)
		}
	}
	return items
}
