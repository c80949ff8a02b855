package pecten_test

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten"
)

// files lists the project's files with an ending, and reads them.
func files(t *testing.T, ending string) map[string]string {
	t.Helper()
	texts := map[string]string{}
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != "." && (entry.Name()[0] == '.' || entry.Name() == "results") {
			return fs.SkipDir
		}
		if err == nil && strings.HasSuffix(path, ending) {
			var data []byte
			data, err = os.ReadFile(path)
			texts[filepath.ToSlash(path)] = string(data)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return texts
}

type block struct{ language, file, text string }

var fence = regexp.MustCompile("(?ms)^ *```(\\w*)(?: file=(\\S+))?\n(.*?)^ *```$")

func blocks(page string) (all []block) {
	for _, m := range fence.FindAllStringSubmatch(page, -1) {
		all = append(all, block{m[1], m[2], m[3]})
	}
	return all
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o777)); err != nil {
		t.Fatal(err)
	}
}

func call(t *testing.T, args ...string) (output string, code int) {
	t.Helper()
	var out bytes.Buffer
	code = pecten.Run(t.Context(), args, &out, &out)
	return out.String(), code
}

func squeeze(text string) string { return strings.Join(strings.Fields(text), " ") }

// A block of HCL or Go is lines of one of the project's files, or else a whole
// pipeline that validates beside its page's file=NAME blocks.
func TestDocsCode(t *testing.T) {
	programs, name := t.TempDir(), "Rscript"
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	write(t, filepath.Join(programs, name), "") // validate finds it, and does not run it
	t.Setenv("PATH", programs+string(os.PathListSeparator)+os.Getenv("PATH"))
	sources := map[string][]string{}
	for _, language := range []string{"hcl", "go"} {
		for _, text := range files(t, "."+language) {
			sources[language] = append(sources[language], squeeze(text))
		}
	}
	for path, page := range files(t, ".md") {
		for _, b := range blocks(page) {
			if sources[b.language] == nil || slices.ContainsFunc(sources[b.language], func(s string) bool { return strings.Contains(s, squeeze(b.text)) }) {
				continue
			}
			dir := t.TempDir()
			for _, other := range blocks(page) {
				if other.file != "" && other.language != "hcl" {
					write(t, filepath.Join(dir, other.file), other.text)
				}
			}
			if b.file != "" {
				dir = filepath.Dir(filepath.Join(dir, b.file))
			}
			write(t, filepath.Join(dir, "main.hcl"), b.text)
			if out, code := call(t, "validate", dir); code != 0 {
				t.Errorf("%s: this block is in no file of the project, and does not validate:\n%s\n%s", path, b.text, out)
			}
		}
	}
}

var (
	word    = regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)
	invoked = regexp.MustCompile("(?m)(?:^|`|&& )(?:\\w+=\\S+ )?(go run \\./cmd/pecten|pecten|task|go test|go generate) ((?:[^`\n#&|>\\\\]|\\\\\n)+)")
)

func arguments(line string) []string {
	args := word.FindAllString(strings.ReplaceAll(line, "\\\n", " "), -1)
	for i := range args {
		if quote := args[i][:1]; quote == "'" || quote == `"` {
			args[i] = strings.Trim(args[i], quote)
		}
	}
	return args
}

// Every command has its flags, task or package. TestTutorial runs the tutorial's.
func TestDocsCommands(t *testing.T) {
	tasks := files(t, "Taskfile.yml")["Taskfile.yml"]
	for path, page := range files(t, ".md") {
		for _, m := range invoked.FindAllStringSubmatch(page, -1) {
			args := arguments(m[2])
			switch {
			case len(args) == 0 || args[0] == "COMMAND" || args[0] == "table": // placeholders, and the hash's first line
			case m[1] == "task" && !strings.Contains(tasks, "\n  "+args[0]+":\n"):
				t.Errorf("%s: there is no task %s", path, args[0])
			case strings.HasSuffix(m[1], "pecten"):
				if out, code := call(t, append(args, "--help")...); code != 0 || !strings.Contains(out, "pecten "+args[0]) {
					t.Errorf("%s: pecten %s: %s", path, m[2], out)
				}
			}
			for _, arg := range args {
				if _, err := os.Stat(strings.TrimSuffix(arg, "...")); err != nil && (strings.HasPrefix(arg, "./") || strings.HasPrefix(arg, "examples/")) {
					t.Errorf("%s: %v", path, err)
				}
			}
		}
	}
}

// docs/commands.md has a row for each command, with the flags that its help lists.
func TestDocsListEveryFlag(t *testing.T) {
	page := files(t, "commands.md")["docs/commands.md"]
	help, _ := call(t, "--help")
	commands := regexp.MustCompile(`(?m)^  (\w+)  +[A-Z]`).FindAllStringSubmatch(help, -1)
	if len(commands) == 0 {
		t.Fatalf("found no command in\n%s", help)
	}
	for _, c := range commands {
		row := regexp.MustCompile("(?m)^\\| \\[?`" + c[1] + "[ `].*").FindString(page)
		if row == "" {
			t.Errorf("there is no row for %s", c[1])
		}
		help, _ = call(t, c[1], "--help")
		own, _, _ := strings.Cut(help, "Global Flags:")
		for _, flag := range regexp.MustCompile(`(?m)^ +(?:-\w, )?(--[\w-]+)`).FindAllStringSubmatch(own, -1) {
			if flag[1] != "--help" && !strings.Contains(row, "`"+flag[1]+"`") {
				t.Errorf("the row of %s lacks %s", c[1], flag[1])
			}
		}
	}
}

var (
	link        = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]+))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\d_ -]`)
)

func TestDocsLinks(t *testing.T) {
	pages := files(t, ".md")
	for path, page := range pages {
		for _, m := range link.FindAllStringSubmatch(fence.ReplaceAllString(page, ""), -1) {
			target := path
			if m[1] != "" {
				target = filepath.ToSlash(filepath.Join(filepath.Dir(path), m[1]))
			}
			found := m[2] == "" || slices.ContainsFunc(heading.FindAllStringSubmatch(pages[target], -1), func(h []string) bool {
				return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == m[2]
			})
			if _, err := os.Stat(target); err != nil || !found {
				t.Errorf("%s links to %s, which is not there", path, m[0])
			}
		}
	}
}

// The tutorials' files are written and their commands run, in order. Each line of
// a text block must be in the output of the commands before it, but for its numbers.
func TestTutorials(t *testing.T) {
	pages, number := files(t, ".md"), regexp.MustCompile(`[-+]?\d[\d,.]*|[|<>]+ *$`)
	shape := func(text string) string { return squeeze(number.ReplaceAllString(text, "")) }
	for _, path := range []string{"docs/tutorial.md", "docs/first-pipeline.md", "docs/first-survey.md"} {
		if len(blocks(pages[path])) == 0 {
			t.Fatalf("%s is missing, or has no commands", path)
		}
		t.Chdir(t.TempDir())
		printed := ""
		for _, b := range blocks(pages[path]) {
			if b.file != "" {
				write(t, b.file, b.text)
			} else if b.language == "sh" {
				printed = ""
			}
			for line := range strings.Lines(b.text) {
				switch args := arguments(line); {
				case b.language == "text" && !strings.Contains(shape(printed), shape(strings.Trim(line, "…\n"))):
					t.Errorf("%s shows %q, but the output is\n%s", path, line, printed)
				case b.language != "sh":
				case args[0] == "cd":
					t.Chdir(args[1])
				case args[0] != "pecten":
					if out, err := exec.CommandContext(t.Context(), "sh", "-c", line).CombinedOutput(); errors.Is(err, exec.ErrNotFound) {
						t.Skip("The tutorial edits its files with sh.")
					} else if err != nil {
						t.Fatalf("%s: %s: %v\n%s", path, line, err, out)
					}
				default:
					out, code := call(t, args[1:]...)
					printed += out
					if code != 0 {
						t.Fatalf("%s: %s: exit %d\n%s", path, line, code, out)
					}
				}
			}
		}
	}
}
