package build

import (
	"runtime/debug"
	"strings"
	"testing"
	"testing/fstest"
)

// program is the source of a small module, and how it was compiled.
type program struct {
	files    fstest.MapFS
	compiled *debug.BuildInfo
}

func newProgram() program {
	p := program{files: fstest.MapFS{}, compiled: &debug.BuildInfo{
		Path:      commandPath,
		GoVersion: "go1.26.0",
		Deps:      []*debug.Module{{Path: "gonum.org/v1/gonum", Version: "v0.17.0", Sum: "h1:a"}},
		Settings:  []debug.BuildSetting{{Key: "GOARCH", Value: "amd64"}, {Key: "vcs.revision", Value: "a"}},
	}}
	for _, name := range []string{"go.mod", "fit/fit.go", "fit/dot_amd64.s", "fit/fit_test.go", "fit/testdata/a.csv", "tides/data/_ports.csv"} {
		p.write(name, "1")
	}
	return p
}

func (p program) write(name, text string) { p.files[name] = &fstest.MapFile{Data: []byte(text)} }

func TestWhichChangesGiveAnotherDigest(t *testing.T) {
	for name, c := range map[string]struct {
		change  func(program)
		differs bool
	}{
		"Go code":          {func(p program) { p.write("fit/fit.go", "2") }, true},
		"assembly":         {func(p program) { p.write("fit/dot_amd64.s", "2") }, true},
		"an embedded file": {func(p program) { p.write("tides/data/_ports.csv", "2") }, true},
		"a new empty file": {func(p program) { p.write("fit/new.go", "") }, true},
		"a module":         {func(p program) { p.compiled.Deps[0].Sum = "h1:b" }, true},
		"the compiler":     {func(p program) { p.compiled.GoVersion = "go1.27.0" }, true},
		"the platform":     {func(p program) { p.compiled.Settings[0].Value = "arm64" }, true},
		"the commit":       {func(p program) { p.compiled.Settings[1].Value = "b" }, false},
		"a test":           {func(p program) { p.write("fit/fit_test.go", "2") }, false},
		"a test's data":    {func(p program) { p.write("fit/testdata/a.csv", "2") }, false},
	} {
		p := newProgram()
		before, err := sourceDigest(p.files, p.compiled)
		if err != nil {
			t.Fatal(err)
		}
		c.change(p)
		after, err := sourceDigest(p.files, p.compiled)
		if err != nil || (after != before) != c.differs {
			t.Errorf("%s: the digest went from %s to %s (error: %v)", name, before.Short(), after.Short(), err)
		}
	}
}

func TestCodeOutsideTheSourceIsNoticed(t *testing.T) {
	if !isBuiltFromSourceAlone(newProgram().compiled) {
		t.Error("the pecten command should be identified by its source")
	}
	for name, change := range map[string]func(*debug.BuildInfo){
		"another program":   func(b *debug.BuildInfo) { b.Path = "example.org/mypecten" },
		"a replaced module": func(b *debug.BuildInfo) { b.Deps[0].Replace = &debug.Module{Path: "../gonum"} },
		"a vendored module": func(b *debug.BuildInfo) { b.Deps[0].Sum = "" },
		"no module list":    func(b *debug.BuildInfo) { b.Deps = nil },
	} {
		compiled := newProgram().compiled
		change(compiled)
		if isBuiltFromSourceAlone(compiled) {
			t.Errorf("%s should be identified by its executable", name)
		}
	}
}

func TestOnlyTheGoCommandsBuildIDIsTrusted(t *testing.T) {
	id := strings.Repeat("aaaaaaaaaabbbbbbbbbb/", 4)[:83]
	if got := buildID([]byte("start" + textMarker + id + "\"\n")); string(got) != id {
		t.Errorf("found %q, want %q", got, id)
	}
	if got := buildID([]byte(textMarker + "redacted\"" + strings.Repeat(" ", 100))); got != nil {
		t.Errorf("trusted %q, which was set by hand", got)
	}
}
