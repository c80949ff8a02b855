package graph

import (
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// Select returns the nodes that the targets need, in order; all of them if
// there are no targets. A target is a stage block, an instance or an output.
func (p *Pipeline) Select(targets []string) ([]*Node, error) {
	if len(targets) == 0 {
		return p.Nodes, nil
	}
	byAddress := make(map[string]*Node, len(p.Nodes))
	addresses := make([]string, len(p.Nodes))
	for i, n := range p.Nodes {
		byAddress[n.Address], addresses[i] = n, n.Address
	}
	wanted := map[*Node]bool{}
	for _, target := range targets {
		target = Canonical(target)
		n := byAddress[target]
		for _, root := range []string{"stage.", "output."} {
			if n == nil {
				n = byAddress[root+target]
			}
		}
		if n == nil {
			return nil, Invalidf("Unknown target", "The pipeline has no %s.%s", target, words.Suggest(target, addresses))
		}
		want(n, wanted)
	}
	var nodes []*Node
	for _, n := range p.Nodes {
		if wanted[n] {
			nodes = append(nodes, n)
		}
	}
	return nodes, nil
}

func want(n *Node, wanted map[*Node]bool) {
	if !wanted[n] {
		wanted[n] = true
		for _, need := range n.Needs {
			want(need, wanted)
		}
	}
}

// Canonical restores the quotes that a shell takes from stage.fit["MA"].
func Canonical(address string) string {
	before, rest, found := strings.Cut(address, "[")
	key, after, closed := strings.Cut(rest, "]")
	if !found || !closed || strings.HasPrefix(key, `"`) {
		return address
	}
	return before + `["` + strings.Trim(key, "'") + `"]` + after
}
