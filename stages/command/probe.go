package command

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// maxProbe bounds what a probe prints, since each run's record holds it.
const maxProbe = 1 << 20

// probeKey is the same for stages whose probes must print the same.
func probeKey(a *Args) string {
	key := fmt.Sprintf("probe %q %q %q %q", a.Probe, a.Program.Name, a.Program.Path, a.Env)
	for _, name := range slices.Sorted(maps.Keys(a.Files)) {
		key += fmt.Sprintf(" %q %s", name, pipeline.HashBytes(a.Files[name].Data))
	}
	return key
}

// probe runs the probe as the program would be run, but without the tables, and
// returns what it printed on standard output and standard error.
func probe(ctx context.Context, a Args) (string, error) {
	f, err := newFolder()
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(f.base) }()
	name := a.Probe[0]
	a.Args, a.Tables = a.Probe[1:], nil
	if err := f.fill(&a); err != nil {
		return "", err
	}
	path := lookPath(&a, name)
	if _, given := a.Files[filepath.ToSlash(filepath.Clean(name))]; given {
		path = filepath.Join(f.dir, name)
	} else if name == a.Program.Name {
		path = f.executable(&a)
	}
	if path == "" {
		return "", pipeline.Invalidf("probe", "Cannot find the probe", "%q is not the stage's program, one of its files, or on its PATH, which is %s.", name, f.variables(&a)["PATH"])
	}
	err = f.execute(ctx, &a, name, path)
	printed := strings.ReplaceAll(f.readLog(), f.base, "…") // the folder is new each time
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil:
		return "", pipeline.At("probe", pipeline.Failf("Probe failed", "%s%s", pipeline.Problems(err)[0].Detail, words.Enclose("\nThe end of what it printed:\n", words.Tail(printed, 20), "")))
	case len(printed) > maxProbe:
		return "", pipeline.Invalidf("probe", "Probe prints too much", "It printed more than 1 MiB. Have it print versions or a checksum.")
	case strings.TrimSpace(printed) == "":
		return "", pipeline.Invalidf("probe", "Probe prints nothing", "Only what %s prints is in the key, so it could never rerun the stage. Have it print versions or a checksum.", name)
	}
	return strings.TrimRight(printed, "\r\n"), nil
}
