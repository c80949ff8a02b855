package language

import (
	"reflect"
	"strings"
	"sync"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// pendingResults stands for the results of a stage that has not run. A table has its declared columns
// and a model its declared kind, so that a wrong name, unit or model downstream is found before any fit.
func pendingResults(kind *pipeline.Kind) cty.Value {
	_, result := kind.Types()
	members := map[string]cty.Value{}
	for _, f := range schema.Fields(result) {
		members[f.Name] = cty.DynamicVal
		if schema.IsRows(f.Type) {
			if t, err := schema.WriteRows(reflect.Zero(f.Type)); err == nil {
				members[f.Name] = (&value.Table{Table: t, Pending: true}).Value()
			}
		}
		if f.Type == schema.ModelType && f.Model != "" {
			members[f.Name] = value.PendingModel(f.Model)
		}
	}
	return cty.ObjectVal(members)
}

// Publish implements [graph.Scope].
func (s *scope) Publish(stage *graph.Stage, tables graph.Tables) {
	s.results.Store(s.instances[stage], sync.OnceValue(func() cty.Value { return s.resultsValue(stage, tables) }))
}

// resultsValue is an object with a member for each of a stage's results.
func (s *scope) resultsValue(stage *graph.Stage, tables graph.Tables) cty.Value {
	_, result := stage.Kind.Types()
	members := map[string]cty.Value{}
	for _, f := range schema.Fields(result) {
		address := stage.Address + "." + f.Name
		switch {
		case f.Type == schema.ModelType:
			model, _ := schema.TableModel(tables.Get(f.Name))
			members[f.Name] = cty.CapsuleVal(value.ModelType, &model).Mark(value.TableMark(address))
		case f.Type.Kind() == reflect.Map: // its entries are stored as name.key
			entries := map[string]cty.Value{}
			for name, load := range tables {
				if key, ok := strings.CutPrefix(name, f.Name+"."); ok {
					entries[key] = value.SourceTable(load, nil, address+"."+key, false)
				}
			}
			members[f.Name] = cty.ObjectVal(entries)
		default:
			load := func() *pipeline.Table { return schema.WithLabelAliases(tables.Get(f.Name), stage.Kind, f.Name) }
			members[f.Name] = value.SourceTable(load, s.resultUnits(stage, f), address, false)
		}
	}
	return cty.ObjectVal(members)
}

// resultUnits are the units that the columns of a result take from the stage's arguments.
func (s *scope) resultUnits(stage *graph.Stage, result schema.Field) map[string]string {
	formulas := schema.UnitFormulas(result)
	if len(formulas) == 0 || s.inspecting {
		return nil
	}
	call, _ := s.Resolve(stage) // its diagnostics were reported before the stage ran
	if call == nil {
		return nil
	}
	return schema.UnitsFromArguments(formulas, call.Args)
}

// resultsOf returns the results of an instance, which are pending until it has published them.
func (s *scope) resultsOf(in *instance) cty.Value {
	stored, _ := s.results.Load(in)
	if results, ok := stored.(func() cty.Value); ok {
		return results()
	}
	return in.decl.stage.pending
}

// instancesValue is an object with the results of each instance under its key.
func (s *scope) instancesValue(instances []*instance) cty.Value {
	members := make(map[string]cty.Value, len(instances))
	for _, in := range instances {
		members[in.key] = s.resultsOf(in)
	}
	return cty.ObjectVal(members)
}
