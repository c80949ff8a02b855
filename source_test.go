package pecten

import (
	"io/fs"
	"os/exec"
	"path"
	"strings"
	"testing"
)

// A file that is compiled in but not embedded could change a result without changing any key.
func TestEveryCompiledFileIsInTheDigest(t *testing.T) {
	const module = "github.com/pecten-engine/pecten"
	const format = `{{.ImportPath}} {{join .GoFiles " "}} {{join .IgnoredGoFiles " "}} {{join .SFiles " "}} {{join .HFiles " "}} {{join .EmbedFiles " "}}`
	listed, err := exec.Command("go", "list", "-deps", "-f", format, "./cmd/pecten").Output()
	if err != nil {
		t.Fatal(err)
	}
	checked := 0
	for line := range strings.Lines(string(listed)) {
		fields := strings.Fields(line)
		folder, isOurs := strings.CutPrefix(fields[0], module)
		if !isOurs {
			continue
		}
		for _, file := range fields[1:] {
			name := path.Join(".", folder, file)
			if strings.HasPrefix(name, "examples/") {
				continue
			}
			checked++
			if _, err := fs.Stat(source, name); err != nil {
				t.Errorf("%s is not in the digest; add it to the go:embed line of source", name)
			}
		}
	}
	if checked < 500 {
		t.Errorf("only %d files were listed", checked)
	}
}
