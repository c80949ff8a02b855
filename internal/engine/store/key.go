package store

import (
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
	b := make([]byte, 0, 1024)
	add := func(parts ...string) {
		for _, part := range parts {
			b = append(b, part...)
		}
	}
	add("kind ", kind, "\ncode ", string(code), "\n")
	for i := range arguments {
		add("arg ", arguments[i].Name, " = ", arguments[i].Value, "\n")
	}
	return Key(pipeline.HashBytes(b))
}
