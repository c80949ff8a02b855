package build

import (
	"maps"
	"os"
	"os/exec"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pecten-engine/pecten/pipeline"
)

// small is a module with two models, which register with fit, and three other kinds.
func small() map[string]string {
	imports := func(folders ...string) (text string) {
		for _, folder := range folders {
			text += "import \"" + module + "/" + folder + "\"\n"
		}
		return text
	}
	files := map[string]string{
		"go.mod":                "module m\n\ngo 1.26.0\n",
		"internal/schema/a.go":  "package schema\nconst n = 1\n",
		"internal/cli/a.go":     "package cli\nimport \"github.com/spf13/cobra\"\nconst n = 1\n",
		"minimize/a.go":         "package minimize\nimport \"gonum.org/v1/gonum/mat\"\nconst n = 1\n",
		"minimize/dot_amd64.s":  "MOVQ $1, AX\n",
		"fit/a.go":              "package fit\n" + imports("minimize") + "var openers = map[string]func(){}\nfunc Register(f func()) { openers[\"\"] = f }\nfunc find() func() { return openers[\"\"] }\nfunc Open() { find()() }\nfunc Run() {}\n",
		"casa/a.go":             "package casa\n" + imports("fit") + "func init() { fit.Register(Open) }\nfunc Open() { fit.Run() }\nconst n = 1\n",
		"klamz/a.go":            "package klamz\n" + imports("fit") + "func init() { enrol() }\nfunc enrol() { fit.Register(func() {}) }\nconst n = 1\n",
		"retro/a.go":            "package retro\nimport f \"" + module + "/fit\"\nfunc run() { f.Open() }\nconst n = 1\n",
		"expand/a.go":           "package expand\n\n// A comment.\nconst n = 1\n",
		"expand/a_test.go":      "package expand\nconst m = 1\n",
		"tides/a.go":            "package tides\nimport _ \"embed\"\n//go:embed data/_ports.csv\nvar ports string\n",
		"tides/data/_ports.csv": "1\n",
	}
	for _, name := range carriers {
		files[name] = "package p\nconst n = 1\n"
	}
	return files
}

func smallBuild() *debug.BuildInfo {
	return &debug.BuildInfo{GoVersion: "go1.26.1", Settings: []debug.BuildSetting{{Key: "GOAMD64", Value: "v1"}, {Key: "vcs.revision", Value: "a"}}, Deps: []*debug.Module{
		{Path: "golang.org/x/text", Sum: "a"}, {Path: "gonum.org/v1/gonum", Sum: "a"}, {Path: "github.com/spf13/cobra", Sum: "a"},
	}}
}

func digests(t *testing.T, files map[string]string, b *debug.BuildInfo) map[string]pipeline.Hash {
	t.Helper()
	source := fstest.MapFS{}
	for name, text := range files {
		source[name] = &fstest.MapFile{Data: []byte(text)}
	}
	tree, err := readTree(source, b)
	if err != nil {
		t.Fatal(err)
	}
	all := map[string]pipeline.Hash{}
	for _, kind := range []string{"casa", "expand", "klamz", "retro", "tides"} {
		all[kind], _ = tree.reach([]string{kind})
	}
	return all
}

func TestAnEditChangesTheKindsThatReachIt(t *testing.T) {
	const all, fits = "casa expand klamz retro tides", "casa klamz retro"
	before := digests(t, small(), smallBuild())
	check := func(what string, files map[string]string, b *debug.BuildInfo, want string) {
		after := digests(t, files, b)
		changed := slices.DeleteFunc(slices.Sorted(maps.Keys(after)), func(kind string) bool { return after[kind] == before[kind] })
		if got := strings.Join(changed, " "); got != want {
			t.Errorf("%s changes %q, want %q", what, got, want)
		}
	}
	for _, c := range [][4]string{
		{"expand/a.go", "1", "2", "expand"},
		{"expand/a.go", "A comment.", "Another,\n// longer.", ""},
		{"expand/a.go", "n = 1\n", "n   =  1 // why\n\n", ""},
		{"expand/a.go", "// A comment.", "//go:nosplit", "expand"},
		{"expand/a.go", "\n\n", "\nimport \"" + module + "/not/embedded\"\n", "expand"},
		{"expand/a_test.go", "1", "2", ""},
		{"casa/a.go", "n = 1", "n = 2", "casa retro"},
		{"klamz/a.go", "n = 1", "n = 2", "klamz retro"},
		{"retro/a.go", "n = 1", "n = 2", "retro"},
		{"minimize/a.go", "n = 1", "n = 2", fits},
		{"minimize/dot_amd64.s", "1", "2", fits},
		{"tides/data/_ports.csv", "1", "2", "tides"},
		{"internal/cli/a.go", "n = 1", "n = 2", ""},
		{"internal/cli/a.go", "const n = 1", "func init() { cobra.Use() }", all},
		{"internal/schema/a.go", "1", "2", all},
		{carriers[0], "1", "2", all},
		{"go.mod", "1.26", "1.27", all},
	} {
		files := small()
		files[c[0]] = strings.Replace(files[c[0]], c[1], c[2], 1)
		check(c[0]+" with "+c[2], files, smallBuild(), c[3])
	}
	for i, want := range []string{all, fits, ""} {
		b := smallBuild()
		b.Deps[i].Sum = "b"
		check(b.Deps[i].Path, small(), b, want)
	}
	for i, want := range []string{all, ""} {
		b := smallBuild()
		b.Settings[i].Value = "b"
		check(b.Settings[i].Key, small(), b, want)
	}
	b := smallBuild()
	b.GoVersion = "go1.26.2"
	check("the compiler", small(), b, all)
}

// The go command is the independent account of what imports what.
func TestReachAgreesWithTheGoCommand(t *testing.T) {
	list := exec.Command("go", "list", "-deps", "-f", "{{.ImportPath}} {{join .Deps \" \"}}", "./cmd/pecten")
	list.Dir = "../.."
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	tree, err := readTree(os.DirFS("../.."), smallBuild())
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		packages := strings.Fields(line)
		folder, own := folderOf(packages[0])
		if !own {
			for _, imported := range packages[1:] {
				if tierOf(imported) > tierOf(packages[0]) {
					t.Errorf("%s imports %s, so take that out of the tiers", packages[0], imported)
				}
			}
		}
		if !strings.HasPrefix(folder, "stages/") {
			continue
		}
		if _, ok := tree.reach([]string{folder}); !ok {
			t.Fatalf("the source cannot tell what %s reaches, so any edit reruns it", folder)
		}
		reached, _ := tree.closure([]string{folder})
		for _, imported := range packages {
			if name, own := folderOf(imported); own && reached[name] == nil {
				t.Errorf("%s imports %s, which is not in its key", folder, name)
			}
		}
		for _, engine := range []string{"internal/cli", "internal/report", "internal/report/figure", "hcl", "runner"} {
			if reached[engine] != nil {
				t.Errorf("an edit to %s reruns %s", engine, folder)
			}
		}
	}
	for _, c := range []struct {
		kind, other string
		want        bool
	}{
		{"diagnostics", "casa", true}, {"diagnostics", "klamz", true}, {"combine", "casa", true}, {"decision", "delaydiff", true},
		{"casa", "klamz", false}, {"klamz", "casa", false}, {"command", "internal/fit", false}, {"expand", "command", false},
	} {
		if reached, _ := tree.closure([]string{"stages/" + c.kind}); (reached["stages/"+c.other] != nil) != c.want {
			t.Errorf("that %s reaches %s should be %v", c.kind, c.other, c.want)
		}
	}
}

func TestAKindFromElsewhereIsKeyedByTheExecutable(t *testing.T) {
	kind := pipeline.Define(pipeline.Spec{Name: "expand"}, func(*pipeline.Env, struct{}) (r struct{}, err error) { return r, nil })
	code, err := Code(kind)
	if executable, _ := Executable(); err != nil || packagesOf(kind) != nil || code != executable {
		t.Errorf("its code is %s, and the executable's %s (%v)", code, executable, err)
	}
}

func TestADamagedMemoIsIgnored(t *testing.T) {
	body := `{"x":"1"}`
	Recall([]byte(string(seal([]byte(body))) + "\n" + strings.Replace(body, "1", "2", 1)))
	if strings.Contains(string(Memo()), `"x"`) {
		t.Error("a damaged memo was adopted")
	}
	if Recall([]byte(string(seal([]byte(body))) + "\n" + body)); !strings.Contains(string(Memo()), `"x":"1"`) {
		t.Error("a sound memo was not adopted")
	}
	if buildID([]byte("\xff Go build ID: \"redacted\""+strings.Repeat(" ", 100))) != nil {
		t.Error("an ID that was set by hand was trusted")
	}
}
