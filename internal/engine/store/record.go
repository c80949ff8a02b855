package store

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

// Status is what became of a stage.
type Status string

// The statuses of a stage.
const (
	Ran     Status = "ran"
	Cached  Status = "cached"
	Failed  Status = "failed"
	Skipped Status = "skipped"
)

// Outcome is what became of a run.
type Outcome string

// The outcomes of a run.
const (
	Succeeded    Outcome = "succeeded"
	Unsuccessful Outcome = "failed"
	Interrupted  Outcome = "interrupted"
)

// Record is everything about one run. Its JSON is part of the catalog's format:
// fields may be added, and none may change its meaning. Those of a [heading] come first.
type Record struct {
	ID       string     `json:"-"`
	Label    string     `json:"label,omitempty"`
	Name     string     `json:"name"`             // of the pipeline's folder
	Folder   string     `json:"folder,omitempty"` // the path of that folder from the catalog; see [Catalog.FolderOf]
	Started  time.Time  `json:"started"`
	Seconds  float64    `json:"seconds"`
	Outcome  Outcome    `json:"outcome"`
	Build    build.Info `json:"build"`
	Targets  []string   `json:"targets,omitempty"`
	Strict   bool       `json:"strict,omitempty"`    // an open finding would have failed the run
	Imported bool       `json:"imported,omitempty"`  // the sources came from an archive
	ReplayOf string     `json:"replay_of,omitempty"` // the run that they came from, if not from the folder
	Author

	Snapshot  Snapshot         `json:"snapshot"`
	Variables []graph.Variable `json:"variables"`
	Inputs    []Input          `json:"inputs"`
	Stages    []Stage          `json:"stages"`

	Outputs       []graph.Output   `json:"outputs"`
	ModuleOutputs []graph.Output   `json:"module_outputs,omitempty"`
	OutputTables  map[string]Table `json:"output_tables,omitempty"` // by the output's name
	Checks        []graph.Check    `json:"checks,omitempty"`
	Texts         []graph.Text     `json:"texts,omitempty"`
	Figures       []Figure         `json:"figures,omitempty"`
	// These are from loading and evaluating. Each stage has its own findings; see [Record.Findings].
	Diagnostics graph.Diagnostics `json:"diagnostics,omitempty"`
	Accepted    graph.Diagnostics `json:"accepted,omitempty"`

	// Notices tell what storing the record did, such as moving a label. They are not stored.
	Notices graph.Diagnostics `json:"-"`
}

// Input is an input with its table as read.
type Input struct {
	graph.Input
	Stored Table `json:"table"`
}

// Stage is one stage instance in a run.
type Stage struct {
	Address   string           `json:"address"`
	Kind      string           `json:"kind"`
	Status    Status           `json:"status"`
	Key       Key              `json:"key,omitempty"`
	Code      pipeline.Hash    `json:"code,omitempty"` // what stands for Pecten's code in the key; if empty, the build's digest
	Seconds   float64          `json:"seconds"`
	Range     graph.Range      `json:"at"`
	Arguments []graph.Argument `json:"arguments,omitempty"`
	Structure graph.Origins    `json:"structure,omitzero"` // what decided that it exists, and which dynamic blocks it has
	Action
	Carried graph.Flags `json:"carried_flags,omitempty"` // its own and those from upstream
}

// Done reports whether the stage has results.
func (s *Stage) Done() bool { return s.Status == Ran || s.Status == Cached }

// Origins is what the stage's arguments came from.
func (s *Stage) Origins() graph.Origins {
	var all graph.Origins
	for i := range s.Arguments {
		all.Gather(s.Arguments[i].Origins)
	}
	return all.Union(s.Structure)
}

// Figure is a user's figure with its tables.
type Figure struct {
	pipeline.Figure
	Stored map[string]Table `json:"stored"`
	graph.Origins
}

// Tables lists the inputs, the results and the outputs that are tables, by address.
func (r *Record) Tables() map[string]Table {
	tables := map[string]Table{}
	for _, in := range r.Inputs {
		tables[in.Address] = in.Stored
	}
	for _, s := range r.Stages {
		for name, ref := range s.Results {
			tables[s.Address+"."+name] = ref
		}
	}
	for name, ref := range r.OutputTables {
		tables["output."+name] = ref
	}
	return tables
}

// Objects lists the objects that the run needs, each with the paths and addresses that refer to it.
func (r *Record) Objects() map[Object][]string {
	uses := map[Object][]string{}
	for _, files := range []map[string]Object{r.Snapshot.Sources, r.Snapshot.Files} {
		for path, o := range files {
			uses[o] = append(uses[o], path)
		}
	}
	for address, ref := range r.Tables() {
		uses[ref.Object] = append(uses[ref.Object], address)
	}
	for _, f := range r.Figures {
		for ref := range maps.Values(f.Stored) {
			uses[ref.Object] = append(uses[ref.Object], "figure."+f.Name)
		}
	}
	for _, list := range uses {
		slices.SortFunc(list, strings.Compare)
	}
	return uses
}

// Flags maps each input and stage to the flags that its tables carry.
func (r *Record) Flags() FlagIndex {
	index := FlagIndex{}
	for _, in := range r.Inputs { // each after those that its settings use
		index[in.Address] = in.Flags().Union(index.Of(in.Settings.Owners()))
	}
	for _, s := range r.Stages {
		index[s.Address] = s.Carried
	}
	for _, o := range r.Outputs {
		index[o.Address()] = o.Flags
	}
	return index
}

// FlagIndex has flags by the address of an input or stage.
type FlagIndex map[string]graph.Flags

// Of is the union of the owners' flags.
func (x FlagIndex) Of(owners []string) graph.Flags {
	var all graph.Flags
	for _, owner := range owners {
		all = append(all, x[owner]...)
	}
	return all.Union(nil) // sorts them and drops repeats
}
