package build

import (
	"bytes"
	"fmt"
	"hash"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// Every result passes through these: the package that checks and prints the
// arguments and makes the tables, and the files that call a kind, share out its
// replicates and keep what it gave. The language is not among them, because a key
// holds the arguments as they are once decoded.
const everyKind = "internal/schema"

var carriers = []string{"runner/internal/schedule/compute.go", "runner/internal/slurm/order.go", "internal/engine/store/action.go"}

// tiers are modules that no module outside them, or in an earlier tier, imports.
// They count only for code that imports one of that tier or a later one. Any
// module that is not listed counts for every kind.
var tiers = [][]string{
	{"gonum.org/v1/gonum"},
	{
		"gonum.org/v1/plot", "codeberg.org/go-fonts/liberation", "codeberg.org/go-latex/latex", "codeberg.org/go-pdf/fpdf",
		"git.sr.ht/~sbinet/gg", "github.com/ajstarks/svgo", "github.com/golang/freetype",
		"github.com/spf13/cobra", "github.com/spf13/pflag", "github.com/schollz/progressbar/v3", "github.com/rs/zerolog",
		"github.com/gofrs/flock", "github.com/hashicorp/hcl/v2", "github.com/zclconf/go-cty",
	},
}

// tierOf counts from 1, and is 0 for a module or package that is in none.
func tierOf(path string) int {
	return 1 + slices.IndexFunc(tiers, func(tier []string) bool {
		return slices.ContainsFunc(tier, func(m string) bool { return path == m || strings.HasPrefix(path, m+"/") })
	})
}

func (t *tree) writeModules(sum hash.Hash, tier int) {
	for _, m := range t.build.Deps {
		if m.Path != module && tierOf(m.Path) <= tier {
			fmt.Fprintln(sum, m.Path, m.Version, m.Sum)
		}
	}
}

// reach is the digest of the packages, of all that they import, and of all that
// hooks itself into those. ok is false if the source cannot tell what that is.
func (t *tree) reach(folders []string) (digest pipeline.Hash, ok bool) {
	reached, ok := t.closure(folders)
	goMod, err := fs.ReadFile(t, "go.mod")
	if !ok || err != nil {
		return "", false
	}
	digest = hashOf(func(sum hash.Hash) {
		writeCompiler(sum, t.build)
		for line := range bytes.Lines(goMod) {
			if bytes.HasPrefix(line, []byte("go ")) { // the version of the language
				sum.Write(line)
			}
		}
		tier := 0
		for _, folder := range slices.Sorted(maps.Keys(reached)) {
			fmt.Fprintln(sum, folder, reached[folder].digest)
			for _, imported := range reached[folder].imports {
				tier = max(tier, tierOf(imported))
			}
		}
		t.writeModules(sum, tier)
		for _, name := range carriers {
			data, err := fs.ReadFile(t, name)
			ok = ok && err == nil
			writeFile(sum, name, (&pkg{uses: map[string]bool{}}).scan(file{name, data}))
		}
	})
	return digest, ok
}

func (t *tree) closure(folders []string) (reached map[string]*pkg, ok bool) {
	reached = map[string]*pkg{}
	for queue := append(slices.Clone(folders), everyKind); len(queue) > 0; {
		folder := queue[0]
		if queue = queue[1:]; reached[folder] == nil {
			read := t.packages[folder]
			if read == nil || read().opaque {
				return nil, false
			}
			reached[folder] = read()
			for _, imported := range read().imports {
				if folder, own := folderOf(imported); own {
					queue = append(queue, folder)
				}
			}
		}
		if len(queue) == 0 {
			for _, h := range t.hooks() {
				if reached[h.from] == nil && h.isUsed(folders, reached) {
					queue = append(queue, h.from)
				}
			}
		}
	}
	return reached, true
}

// folderOf is where an import is in this module, if it is.
func folderOf(imported string) (folder string, own bool) {
	if imported == module {
		return ".", true
	}
	return strings.CutPrefix(imported, module+"/")
}
