package command

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// maxProbe limits the bytes that a probe prints, since they go into each run's record.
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
	defer func() { _ = disk.RemoveAll(f.base) }()
	name := a.Probe[0]
	a.Args = a.Probe[1:]
	a.Tables = nil
	if err := f.fill(&a); err != nil {
		return "", err
	}
	path := f.findProbe(&a, name)
	if path == "" {
		return "", probeFailed.Invalidf("probe", "The probe %q is not the stage's program, one of its files, or on its PATH, which is %s.\n"+
			"Correct the name, list the file in files, or set PATH in env.", name, f.variables(&a)["PATH"])
	}
	err = f.execute(ctx, &a, name, path)
	printed := strings.ReplaceAll(f.readLog(), f.base, "…") // the folder is new each time
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil:
		tail := words.Enclose("\nThe end of what it printed:\n", words.Tail(printed, 20), "")
		return "", pipeline.At("probe", probeFailed.Failf("%s%s", pipeline.Problems(err)[0].Detail, tail))
	case len(printed) > maxProbe:
		return "", probeFailed.Invalidf("probe", "The probe printed more than 1 MiB.\nMake it print only versions or a checksum.")
	case strings.TrimSpace(printed) == "":
		return "", probeFailed.Invalidf("probe", "The probe %s printed nothing, so it could never rerun the stage.\nMake it print versions or a checksum.", name)
	}
	return strings.TrimRight(printed, "\r\n"), nil
}

// findProbe returns the path of the probe's program: one of the stage's files, the
// stage's own program, or one on its PATH. It is empty if there is none.
func (f folder) findProbe(a *Args, name string) string {
	for file := range a.Files {
		if commandName(file) == commandName(filepath.ToSlash(filepath.Clean(name))) {
			return filepath.Join(f.dir, name)
		}
	}
	if name == a.Program.Name {
		return f.executable(a)
	}
	return lookPath(a, name)
}
