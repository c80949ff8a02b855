package language

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// use is a declaration that an evaluation needs. It may need only some instances
// of a block with for_each, and then it does not matter if the others fail or are not done.
type use struct {
	decl    *decl
	only    []*instance // nil for all the instances of a stage block
	outputs []*decl     // of a module block: the outputs that are needed
}

// usesOf turns references into one use for each declaration. each is that of the referring instance, if any.
func (s *scope) usesOf(refs []reference, each cty.Value) []use {
	var uses []use
	for _, ref := range refs {
		if !slices.ContainsFunc(uses, func(u use) bool { return u.decl == ref.to }) {
			uses = append(uses, use{decl: ref.to})
		}
	}
	var keyContext *hcl.EvalContext // made when it is first needed
	for i := range uses {
		u := &uses[i]
		isRepeatedStage := u.decl.stage != nil && u.decl.stage.repeated
		if !isRepeatedStage && u.decl.call == nil {
			continue
		}
		if keyContext == nil {
			keyContext = s.contextForKeys(uses, each)
		}
		if isRepeatedStage {
			u.narrowStage(refs, keyContext)
		} else {
			u.narrowModule(refs, keyContext)
		}
	}
	return uses
}

// contextForKeys is the context in which a key such as stage.fit[each.key] is evaluated. It has no stages and no modules.
func (s *scope) contextForKeys(uses []use, each cty.Value) *hcl.EvalContext {
	others := slices.DeleteFunc(slices.Clone(uses), func(u use) bool { return u.decl.root == stageRoot || u.decl.root == moduleRoot })
	ctx, _ := s.context(others, each) // each declaration has reported its own errors
	return ctx
}

// narrowStage limits the use to the instances that the references name, if all their keys are known.
func (u *use) narrowStage(refs []reference, ctx *hcl.EvalContext) {
	for _, ref := range refs {
		if ref.to != u.decl {
			continue
		}
		in := u.decl.stage.instanceFor(ref.key, ctx)
		if in == nil {
			u.only = nil
			return
		}
		u.only = append(u.only, in)
	}
}

// narrowModule lists the instances and the outputs that the references may mean.
func (u *use) narrowModule(refs []reference, ctx *hcl.EvalContext) {
	for _, ref := range refs {
		if ref.to == u.decl {
			u.only = append(u.only, ref.moduleInstances(ctx)...)
			u.outputs = append(u.outputs, ref.outputs(ctx)...)
		}
	}
}

// needs lists the nodes that must be done before the uses have values.
func needs(uses []use) []*graph.Node {
	var nodes []*graph.Node
	for _, u := range uses {
		if u.decl.root == moduleRoot {
			for _, output := range u.outputs {
				nodes = append(nodes, needs([]use{{decl: output}})...)
			}
			continue
		}
		for _, one := range u.only {
			nodes = append(nodes, one.node)
		}
		if u.only == nil && u.decl.waits && u.decl.node != nil {
			nodes = append(nodes, u.decl.node)
		}
	}
	return nodes
}

// cellsRead counts the cells of the inputs and results that the uses lead to, each once.
func (s *scope) cellsRead(uses []use, seen map[*decl]bool, counted map[*instance]bool) (cells float64) {
	for _, u := range uses {
		switch d := u.decl; {
		case d.root == moduleRoot:
			for _, output := range u.outputs {
				cells += s.cellsRead([]use{{decl: output}}, seen, counted)
			}
		case d.root == stageRoot && d.stage != nil:
			instances := u.only
			if instances == nil {
				instances = d.stage.instances
			}
			for _, in := range instances {
				if !counted[in] {
					counted[in] = true
					cells += value.CountCells(s.resultsOf(in))
				}
			}
		case seen[d]:
		case d.root == inputRoot:
			seen[d] = true
			cells += value.CountCells(d.value)
		default:
			seen[d] = true
			cells += s.cellsRead(d.uses, seen, counted)
			if d.argument != nil {
				cells += s.cellsRead(d.argument.uses, seen, counted)
			}
		}
	}
	return cells
}
