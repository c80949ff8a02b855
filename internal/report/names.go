package report

import (
	"path"
	"regexp"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

// fileNames hands out names that are safe and distinct on every file system.
type fileNames map[string]bool

var unsafeCharacters = regexp.MustCompile(`[^A-Za-z0-9_.+-]+`)

// safeName turns stage.fit["GB open"].years into fit-GB_open.years.
func safeName(address string) string {
	if root := graph.Root(address); root == "stage" || root == "output" {
		address = graph.Short(address)
	}
	name := strings.NewReplacer(`["`, "-", `"]`, "").Replace(address)
	name = strings.TrimLeft(unsafeCharacters.ReplaceAllString(name, "_"), ".")
	return strings.TrimRight(name[:min(len(name), 120)], ".")
}

// take returns a new name for an address. Names that differ only in case count as the same.
func (taken fileNames) take(folder, address string) string {
	name := folder + safeName(address)
	if dir, base := path.Split(name); disk.IsDevice(base) { // aux.index becomes _aux.index
		name = dir + "_" + base
	}
	if taken[strings.ToLower(name)] {
		name += "~" + pipeline.HashBytes([]byte(address)).Short()
	}
	taken[strings.ToLower(name)] = true
	return name
}
