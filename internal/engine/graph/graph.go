// Package graph is a loaded pipeline as the runner sees it: stages with their
// edges, and a scope that evaluates arguments as results arrive.
package graph

import (
	"reflect"

	"github.com/pecten-engine/pecten/pipeline"
)

// Pipeline is a checked pipeline with its inputs read.
type Pipeline struct {
	Nodes     []*Node // in dependency order: a node comes after those that it needs
	Variables []Variable
	Inputs    []*Input
	Remotes   []*Remote
	// Findings are the warnings of loading, with their repeats and with those that are accepted.
	Findings Diagnostics
	// Acceptances are those that are known before any stage runs.
	Acceptances Acceptances
	// Snapshot is every file read so far. Evaluating a stage may add to it.
	Snapshot func() Snapshot
	// NewScope starts an evaluation in which no stage has results yet.
	NewScope func() Scope
}

// Warnings are the warnings of loading that are not accepted.
func (p *Pipeline) Warnings() Diagnostics {
	open, _ := p.Acceptances.Split(p.Findings)
	return open
}

// Node is a stage instance, or a value that waits for stages: a local, an
// output, a check, or all the instances of a block.
type Node struct {
	Address string
	Needs   []*Node
	Stage   *Stage // nil unless the node is a stage instance
}

// Stage is one instance of a stage block.
type Stage struct {
	Address   string // stage.fit["MA"]
	Kind      *pipeline.Kind
	Range     Range
	Resources Resources
	Inputs    []string // the addresses of the inputs that it refers to, also through locals
	Figures   bool     // whether the report draws the kind's figures for it
}

// Scope evaluates one pass over a pipeline. It is safe for concurrent use, if
// each stage is resolved only after its needs are published or given up.
type Scope interface {
	// Resolve evaluates a stage's arguments.
	Resolve(*Stage) (*Call, Diagnostics)
	// Publish makes a stage's results known.
	Publish(*Stage, Tables)
	// Conclude evaluates the outputs, checks, texts and figures whose nodes are done.
	Conclude(done func(*Node) bool) (Conclusion, Diagnostics)
}

// Tables gives tables by name. A cached one is decoded only if it is asked for,
// which most are not in a run that is up to date.
type Tables map[string]func() *pipeline.Table

// Get returns a table, or nil if there is none of that name.
func (t Tables) Get(name string) *pipeline.Table {
	if get := t[name]; get != nil {
		return get()
	}
	return nil
}

// Add adds a table that is already in memory.
func (t Tables) Add(name string, table *pipeline.Table) {
	t[name] = func() *pipeline.Table { return table }
}

// Call is a stage's evaluated arguments.
type Call struct {
	Args      reflect.Value
	Arguments []Argument
	Structure Origins     // of its for_each, and those of its modules and dynamic blocks
	Accept    *Acceptance // nil if the stage accepts nothing
	// Pending names the arguments that wait for unpublished results. If there
	// are any, Args must not be used.
	Pending []string
	// Locate turns an error from the stage into diagnostics that point into the HCL.
	Locate func(error) Diagnostics
}

// Argument is one line of a stage's key, with where it came from.
type Argument struct {
	Name  string   `json:"name"`
	Value string   `json:"value"`
	Range Range    `json:"at,omitzero"`     // zero for a default
	Notes []string `json:"notes,omitempty"` // such as which of its columns are not read
	Origins
}

// Variable is a variable's value in one run.
type Variable struct {
	Name        string   `json:"name"`
	Value       string   `json:"value"`  // as HCL
	SetBy       string   `json:"set_by"` // "default", "--var" or a file's name
	SE          *float64 `json:"se,omitempty"`
	Description string   `json:"description,omitempty"`
	Range       Range    `json:"at"`
}

// Input is an input block and the table that it read.
type Input struct {
	Address   string            `json:"address"`
	Paths     []string          `json:"paths"`
	Source    string            `json:"source,omitempty"`
	Simulated bool              `json:"simulated"`
	Notes     []string          `json:"notes,omitempty"`          // how the files were read
	Variables []string          `json:"variables,omitempty"`      // that its settings use
	Settings  Origins           `json:"setting_origins,omitzero"` // the cells of other inputs that they use
	Range     Range             `json:"at"`
	Table     *pipeline.Table   `json:"-"`
	Units     map[string]string `json:"-"` // that the headers suggest, by column
}

// Snapshot is all that is needed to load a pipeline again, by the paths that
// the pipeline used.
type Snapshot struct {
	Sources map[string][]byte   // the *.hcl files
	Files   map[string][]byte   // inputs and scripts
	Globs   map[string][]string // what each pattern matched
}
