package store

import (
	"fmt"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

// KeyOf is the SHA-256 of labelled, printable lines. The stage's name and place
// are not among them.
//
//	kind casa
//	code 5be1…
//	arg natural_mortality = 0.2
//	arg survey["dredge"].index = table:09af…
func KeyOf(kind string, code pipeline.Hash, arguments []graph.Argument) Key {
	b := fmt.Appendf(make([]byte, 0, 2048), "kind %s\ncode %s\n", kind, code)
	for _, a := range arguments {
		b = append(b, "arg "+a.Name+" = "+a.Value+"\n"...)
	}
	return Key(pipeline.HashBytes(b))
}
