package command

import (
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema/foreign"
	"github.com/pecten-engine/pecten/pipeline"
)

// found gives the lines that inspect adds to the key, by name and without their quotes.
func found(t *testing.T, m *foreign.Machine, a Args) map[string]string {
	t.Helper()
	lines, err := inspect(m, reflect.ValueOf(a))
	if err != nil {
		t.Fatal(err)
	}
	values := map[string]string{}
	for _, line := range lines {
		values[line.Name], _ = strconv.Unquote(line.Value)
	}
	return values
}

func withProbe(steps ...string) Args {
	a := program("exit 9")
	a.Probe = append([]string{a.Program.Name, asProgram}, steps...)
	return a
}

func TestAProbeGetsTheFilesAndVariables(t *testing.T) {
	temp := useTempDir(t)
	a := withProbe("show versions.txt", "getenv K", "complain TMB 1.9")
	a.Files = map[string]pipeline.File{"versions.txt": file("mgcv 1.8\n")}
	a.Env = map[string]string{"K": "5"}
	if got := found(t, &foreign.Machine{Context: t.Context()}, a)["found.probe"]; got != "mgcv 1.8\n5\nTMB 1.9" {
		t.Errorf("the probe gave %q", got)
	}
	if left := must(os.ReadDir(temp)); len(left) > 0 {
		t.Errorf("the folder %v was left behind", left)
	}
}

func TestAProbeThatPrintsItsFolderGivesTheSameKey(t *testing.T) {
	a := withProbe("getenv TMPDIR", "getenv TMP")
	got := strings.TrimSpace(must(probe(t.Context(), a)))
	if want := filepath.Join("…", "tmp"); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAProbeRunsOncePerRunAndNotInAPlan(t *testing.T) {
	dir := t.TempDir()
	a := withProbe("show " + writeFile(dir, "version", "1.0"))
	if value, listed := found(t, &foreign.Machine{}, a)["found.probe"]; !listed || value != "" {
		t.Errorf("a plan should have the line without a value, but has %q", value)
	}
	firstRun := &foreign.Machine{Context: t.Context()}
	expect := func(m *foreign.Machine, want string) {
		t.Helper()
		if got := found(t, m, a)["found.probe"]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	expect(firstRun, "1.0")
	writeFile(dir, "version", "2.0")
	a.Args = []string{"another stage"}
	expect(firstRun, "1.0")
	expect(&foreign.Machine{Context: t.Context()}, "2.0")
	a.Env = map[string]string{"K": "1"} // the probe could print something else for this stage
	expect(firstRun, "2.0")
}

func TestProbesThatAreRefused(t *testing.T) {
	long := withProbe("show long.txt")
	long.Files = map[string]pipeline.File{"long.txt": file(strings.Repeat("x", maxProbe+1))}
	absent := program()
	absent.Probe = []string{"no-such-probe"}
	slow := withProbe("hang")
	slow.Timeout = 0.1
	for name, c := range map[string]struct {
		args   Args
		detail string
	}{
		"fails":    {withProbe("complain no package TMB", "exit 1"), "no package TMB"},
		"slow":     {slow, "timeout of 0.1 s"},
		"silent":   {withProbe("print  "), "could never rerun"},
		"too long": {long, "1 MiB"},
		"absent":   {absent, "no-such-probe"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := inspect(&foreign.Machine{Context: t.Context()}, reflect.ValueOf(c.args))
			if p := checkProblem(t, err, "command.probe-failed", c.detail); p.Argument != "probe" {
				t.Errorf("the error points at %q", p.Argument)
			}
		})
	}
}

func TestTheInterpreterAndLibrariesAreInTheKey(t *testing.T) {
	dir := resolve(t.TempDir())
	short := func(text string) string { return pipeline.HashBytes([]byte(text)).Short() }
	const description, record = "Package: gear\nVersion: 1.2\n", "numpy/core.py,sha256=a,1\n"
	interpreter := writeFile(dir, "venv/bin/python", "an interpreter")
	writeFile(dir, "venv/pyvenv.cfg", "")
	writeFile(dir, "venv/lib/python3.11/site-packages/numpy-2.0.dist-info/RECORD", record)
	writeFile(dir, "venv/lib/python3.11/site-packages/numpy/core.py", "covered by the RECORD")
	writeFile(dir, "r/gear/DESCRIPTION", description)
	writeFile(dir, "python/growth.py", "k = 0.4")
	writeFile(dir, "python/notes.txt", "not code")
	a := Args{
		Program: pipeline.Program{Name: "model", Path: writeFile(dir, "bin/model", "#!"+interpreter+" -u\n")},
		Env:     map[string]string{"R_LIBS": filepath.Join(dir, "r"), "PYTHONPATH": filepath.Join(dir, "python"), "R_LIBS_USER": "relative"},
	}
	want := map[string]string{
		"found.folder":      "bin", // since the name does not say where it is
		"found.interpreter": interpreter + " " + short("an interpreter"),
		"found.R_LIBS":      "gear 1.2 " + short(description),
		"found.PYTHONPATH":  "growth.py " + short("growth.py "+short("k = 0.4")+"\n"),
		"found.environment": "numpy-2.0 " + short(record),
	}
	if diff := cmp.Diff(want, found(t, &foreign.Machine{Dir: dir}, a)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestStrayPaths(t *testing.T) {
	top := resolve(t.TempDir())
	dir := filepath.Join(top, "pipeline")
	inside := writeFile(dir, "my data/k.txt", "5")
	absent := filepath.Join(dir, "absent.csv")
	outside := writeFile(top, "pipeline-2012/k.txt", "6") // its name starts like the pipeline's
	tool := writeFile(top, "tools/admb", "")
	model := writeFile(top, "model", "")
	script := func(name, text string) Args { return Args{Files: map[string]pipeline.File{name: file(text)}} }
	for name, c := range map[string]struct {
		args Args
		want []foreign.Stray
	}{
		"a variable": {
			Args{Env: map[string]string{"K": inside}},
			[]foreign.Stray{{Path: inside, Where: `env["K"]`, Inside: true, Watched: true}},
		},
		"a file that is not there yet": {
			Args{Args: []string{"--out=" + absent + ",more"}},
			[]foreign.Stray{{Path: absent, Where: "args", Inside: true, Watched: true}},
		},
		"the folder itself": {
			Args{Args: []string{dir}},
			[]foreign.Stray{{Path: dir, Where: "args", Inside: true}},
		},
		"a file elsewhere, twice": {
			Args{Args: []string{"-I" + outside, "k=" + outside}},
			[]foreign.Stray{{Path: outside, Where: "args", Watched: true}},
		},
		"a script": {
			script("fit.R", "# was "+absent+"\nk <- scan('"+inside+"') / 2\nsource('"+outside+"')\n"),
			[]foreign.Stray{
				{Path: inside, Where: "fit.R line 2", Inside: true, Watched: true},
				{Path: outside, Where: "fit.R line 3", Watched: true},
			},
		},
		"a data file": {
			script("files.csv", outside+"\n"+inside+"\n"),
			[]foreign.Stray{{Path: inside, Where: "files.csv line 2", Inside: true, Watched: true}},
		},
		"a cell": {
			Args{Tables: map[string]*pipeline.Table{"t.csv": stagetest.CSV(t, "n,path\n1,"+inside+"\n")}},
			[]foreign.Stray{{Path: inside, Where: "column path of t.csv", Inside: true, Watched: true}},
		},
		"a program on the PATH": {
			Args{Args: []string{"admb -est"}, Env: map[string]string{"PATH": filepath.Dir(tool)}},
			[]foreign.Stray{{Path: tool, Where: "args", Watched: true}},
		},
		"a compiled file":          {script("fit.so", "\x00"+inside), nil},
		"a library":                {Args{Env: map[string]string{"R_LIBS": dir}}, nil},
		"the program and a folder": {Args{Args: []string{model, top}}, nil},
	} {
		c.args.Program = pipeline.Program{Name: "model", Path: model}
		if diff := cmp.Diff(c.want, strays(dir, reflect.ValueOf(c.args))); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}
