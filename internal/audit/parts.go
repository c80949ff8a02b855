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
			declared.variable, declared.Meaning = &v, v.Value
		}
	}
	for _, in := range r.Inputs {
		if in.Table, err = p.Catalog.GetTable(in.Stored); err != nil {
			return nil, err
		}
		// The table stands in for the block, which then needs no variable.
		_, own := graph.SplitModule(in.Address)
		block := &part{Definition: source.Definition{Text: fmt.Sprintf("input %q {}\n", strings.TrimPrefix(own, "input."))}}
		if all[graph.Block(in.Address)] = block; graph.Block(in.Address) != in.Address { // one instance of a module
			block = &part{}
			all[in.Address] = block
		}
		block.Meaning, block.input = string(in.Stored.Hash), &in.Input
	}
	for path, hash := range scripts(r.Record) {
		all["file."+path] = &part{Definition: source.Definition{Meaning: string(hash)}, file: append([]byte{}, snapshot.Files[path]...)}
	}
	return all, nil
}

// scripts are a run's files, but for those that were only read as inputs.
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

// isArgument holds for a file that some stage was given as it is.
func isArgument(r *store.Record, file store.Object) bool {
	mention := "file:" + string(file)
	return slices.ContainsFunc(r.Stages, func(s store.Stage) bool {
		return slices.ContainsFunc(s.Arguments, func(a graph.Argument) bool { return strings.Contains(a.Value, mention) })
	})
}

// with is the pipeline with some parts taken from another.
func (all parts) with(other parts, addresses []string) parts {
	mixed := maps.Clone(all)
	for _, address := range addresses {
		if mixed[address] = other[address]; other[address] == nil {
			delete(mixed, address)
		}
		if graph.Root(address) == "module" && (all[address] == nil || other[address] == nil) { // it comes or goes whole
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

func (all parts) options(dir source.Dir) source.Request {
	opt := source.Request{Inputs: map[string]*graph.Input{}, Modules: map[string][]byte{}}
	files := map[string][]byte{}
	for _, address := range slices.Sorted(maps.Keys(all)) {
		switch part := all[address]; {
		case part.variable != nil:
			opt.Recorded = append(opt.Recorded, *part.variable)
		case part.input != nil:
			opt.Inputs[address] = part.input
		case part.file != nil:
			files[strings.TrimPrefix(address, "file.")] = part.file
		}
		if graph.Root(address) == "module" && opt.Modules[address] == nil {
			opt.Modules[address] = []byte{}
		}
		opt.Modules[moduleOf(address)] = append(opt.Modules[moduleOf(address)], all[address].Text...)
	}
	opt.Source = source.Stored{Snapshot: graph.Snapshot{Sources: map[string][]byte{"bridge.hcl": opt.Modules[""]}, Files: files}, Dir: dir}
	return opt
}
