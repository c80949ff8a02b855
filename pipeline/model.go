package pipeline

import (
	"encoding/json"
	"fmt"
)

// Model is a value that one stage publishes for others to compute with: a
// fit's resolved arguments and data, say, or a growth curve. It is stored and
// hashed like a table, and HCL can only pass it on.
type Model struct {
	Kind string          `json:"kind"`
	Data json.RawMessage `json:"data"`
}

// NewModel encodes v as JSON, which keeps every float64 exactly and refuses NaN.
func NewModel[T any](kind string, v T) (Model, error) {
	data, err := json.Marshal(v)
	if err != nil {
		return Model{}, fmt.Errorf("encoding the %s model: %w", kind, err)
	}
	return Model{Kind: kind, Data: data}, nil
}

// OpenModel decodes a model that must be of the given kind.
func OpenModel[T any](kind string, m Model) (T, error) {
	var v T
	if m.Kind != kind {
		detail := fmt.Sprintf("This is a %s model, but a %s model is needed.", m.Kind, kind)
		return v, &Problem{Code: "argument.wrong-model", Summary: "Wrong kind of model", Detail: detail, Invalid: true}
	}
	if err := json.Unmarshal(m.Data, &v); err != nil {
		return v, fmt.Errorf("decoding the %s model: %w", kind, err)
	}
	return v, nil
}

// File is an argument that HCL gives as a path. The engine reads the file once
// and keeps it with the run; its name and content are in the stage's key. A
// stage may also give files as results, which HCL can pass on in place of paths.
type File struct {
	Name string // the last element of the path
	Data []byte
}

// Program is an argument that HCL gives as a command name or a path. The hash
// of the executable is in the stage's key, with its name. One that lies in the
// pipeline's folder is kept with the run.
type Program struct {
	Name string // as the HCL gives it
	Path string
	Hash Hash
	// Stored is the executable's content, when an earlier run is replayed and the
	// file at Path is no longer the one that it kept.
	Stored string
}
