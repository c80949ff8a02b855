package graph

import (
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// Select returns the nodes that the targets need, in order; all of them if
// there are no targets. A target is a stage block, an instance, a module or an output.
func (p *Pipeline) Select(targets []string) ([]*Node, error) {
	if len(targets) == 0 {
		return p.Nodes, nil
	}
	wanted := map[*Node]bool{}
	for _, target := range targets {
		named, err := p.Named(target)
		if err != nil {
			return nil, err
		}
		for _, n := range named {
			markWithNeeds(n, wanted)
		}
	}
	var nodes []*Node
	for _, n := range p.Nodes {
		if wanted[n] {
			nodes = append(nodes, n)
		}
	}
	return nodes, nil
}

// Named returns the nodes that one target names, without what they need.
func (p *Pipeline) Named(target string) (named []*Node, _ error) {
	addresses := make([]string, len(p.Nodes))
	for i, n := range p.Nodes {
		addresses[i] = n.Address
	}
	target = Canonical(target)
	for _, subject := range meanings(target, addresses) {
		for _, n := range p.Nodes {
			if Within(n.Address, subject) {
				named = append(named, n)
			}
		}
		if named != nil {
			return named, nil
		}
	}
	return nil, finding.UnknownAddress.Invalidf("", "The pipeline has no %s.%s", target, words.Suggest(target, addresses))
}

// meanings lists what a target may be short for, the likeliest first.
func meanings(target string, addresses []string) []string {
	all := []string{"stage." + target, "output." + target, "module." + target, Qualify("stage."+target, addresses)}
	if strings.Contains(target, ".") {
		return append([]string{Qualify(target, addresses)}, all...)
	}
	return all
}

// markWithNeeds marks a node as wanted, and all that it depends on.
func markWithNeeds(n *Node, wanted map[*Node]bool) {
	if !wanted[n] {
		wanted[n] = true
		for _, need := range n.Needs {
			markWithNeeds(need, wanted)
		}
	}
}
