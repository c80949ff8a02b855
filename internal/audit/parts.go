package audit

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

// part is a piece of a pipeline that a bridge can swap: a variable with its
// value, an input with its table, a script, a local, a stage block or an output.
type part struct {
	source.Definition
	variable *graph.Variable
	input    *graph.Input
	file     []byte
}

// parts is a pipeline by address. A script's address is file.PATH.
type parts map[string]*part

// takeApart splits a run's pipeline into its parts.
func (p *Replayer) takeApart(r version) (parts, error) {
	snapshot, err := p.Catalog.GetSnapshot(store.Snapshot{Files: r.Snapshot.Files})
	if err != nil {
		return nil, err
	}
	all := parts{}
	for address, d := range r.definitions {
		all[address] = &part{Definition: d}
	}
	for _, v := range r.Variables {
		if declared := all["var."+v.Name]; declared != nil {
			declared.variable = &v
			declared.Meaning = v.Value
		}
	}
	for _, in := range r.Inputs {
		if in.Table, err = p.Catalog.GetTable(in.Stored); err != nil {
			return nil, err
		}
		all.addInput(&in)
	}
	for path, hash := range scripts(r.Record) {
		content := append([]byte{}, snapshot.Files[path]...) // not nil, even for an empty file
		all["file."+path] = &part{Definition: source.Definition{Meaning: string(hash)}, file: content}
	}
	return all, nil
}

// addInput replaces an input's block by an empty one and the stored table. The
// input then depends on no variable and no file.
func (all parts) addInput(in *store.Input) {
	_, own := graph.SplitModule(in.Address)
	block := graph.Block(in.Address)
	all[block] = &part{Definition: source.Definition{Text: fmt.Sprintf("input %q {}\n", strings.TrimPrefix(own, "input."))}}
	if block != in.Address { // the instances of a module share the block, and each has its own table
		all[in.Address] = &part{}
	}
	all[in.Address].Meaning = string(in.Stored.Hash)
	all[in.Address].input = &in.Input
}

// borrowTables adds the inputs' tables for the instances of a module that only the other pipeline
// has. A table is then no change by itself: it is ready when a step adds its instance or its block.
func (all parts) borrowTables(other parts) {
	for address, p := range other {
		isOfInstance := p.input != nil && address != graph.Block(address)
		if isOfInstance && all[address] == nil {
			all[address] = p
		}
	}
}

// scripts returns a run's files, except those that were only read as inputs.
func scripts(r *store.Record) map[string]store.Object {
	files := maps.Clone(r.Snapshot.Files)
	for _, in := range r.Inputs {
		for _, path := range in.Paths {
			if !isArgument(r, r.Snapshot.Files[path]) {
				delete(files, path)
			}
		}
	}
	return files
}

// isArgument reports whether some stage was given the file itself as an argument.
func isArgument(r *store.Record, file store.Object) bool {
	mention := "file:" + string(file)
	return slices.ContainsFunc(r.Stages, func(s store.Stage) bool {
		return slices.ContainsFunc(s.Arguments, func(a graph.Argument) bool { return strings.Contains(a.Value, mention) })
	})
}

// with returns the pipeline with the parts at some addresses taken from another.
// A part that the other lacks is removed.
func (all parts) with(other parts, addresses []string) parts {
	mixed := maps.Clone(all)
	for _, address := range addresses {
		if other[address] == nil {
			delete(mixed, address)
		} else {
			mixed[address] = other[address]
		}
		inBoth := all[address] != nil && other[address] != nil
		if graph.Root(address) == "module" && !inBoth { // it is added or removed with all its contents
			maps.DeleteFunc(mixed, func(inner string, _ *part) bool { return graph.Within(inner, address) })
			for inner, part := range other {
				if graph.Within(inner, address) {
					mixed[inner] = part
				}
			}
		}
	}
	return mixed
}

// moduleOf is the address of the module block around a part, or empty.
func moduleOf(address string) string {
	prefix, _ := graph.SplitModule(graph.Block(address))
	return strings.TrimSuffix(prefix, ".")
}

// request puts the parts together again, as a pipeline that can be loaded.
func (all parts) request(dir source.Dir) source.Request {
	r := source.Request{Inputs: map[string]*graph.Input{}, Modules: map[string][]byte{}}
	files := map[string][]byte{}
	for _, address := range slices.Sorted(maps.Keys(all)) {
		part := all[address]
		switch {
		case part.variable != nil:
			r.Recorded = append(r.Recorded, *part.variable)
		case part.input != nil:
			r.Inputs[address] = part.input
		case part.file != nil:
			files[strings.TrimPrefix(address, "file.")] = part.file
		}
		if graph.Root(address) == "module" && r.Modules[address] == nil {
			r.Modules[address] = []byte{}
		}
		module := moduleOf(address)
		r.Modules[module] = append(r.Modules[module], part.Text...)
	}
	sources := map[string][]byte{"bridge.hcl": r.Modules[""]} // all that is outside the modules
	r.Source = source.Stored{Snapshot: graph.Snapshot{Sources: sources, Files: files}, Dir: dir}
	return r
}
