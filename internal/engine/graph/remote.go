package graph

import "github.com/pecten-engine/pecten/internal/files/remote"

// Remote is a remote block: files that `pecten fetch` puts into a folder.
type Remote struct {
	Address string
	URL     string
	Into    string // on this machine
	Files   []remote.File
	Range   Range
}
