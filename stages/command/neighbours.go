package command

import (
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/words"
)

// A script runs where it is kept, so it can reach the files beside it without naming that folder.

// neighbours lists the programs beside the stage's own, by name, if that is a program of the pipeline.
// Its folder is on the PATH, unless the stage sets another. Those that the stage declares are left out.
func neighbours(a *Args) map[string]string {
	isRelative := strings.ContainsAny(a.Program.Name, `/\`) && !filepath.IsAbs(a.Program.Name)
	isInEnvironment := libraries([]string{a.Program.Path}, nil) != nil // a virtual or conda environment is in the key
	if !isRelative || isInEnvironment || ownVariables(a)["PATH"] != "" {
		return nil
	}
	tools := toolsOn(filepath.Dir(a.Program.Path))
	for name := range a.Files {
		delete(tools, commandName(name))
	}
	return tools
}

// isProgram reports whether this system could start a file. On a shared drive, the mode of every file may say so.
func isProgram(path string) bool {
	if onWindows {
		return commandName(path) != strings.ToLower(path)
	}
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	start, _ := io.ReadAll(io.LimitReader(f, 4))
	return disk.IsUnixProgram(start)
}

// ownFolder matches the usual ways in which a batch file or a shell script names its own folder.
var ownFolder = words.Pattern(`(?i:%~dp0)\\?|\$\(dirname "?\$0"?\)"?/|\$\{0%/\*\}"?/`)

// withOwnFolder writes out the folder of a script wherever the script asks for it.
func withOwnFolder(script, path string) string {
	return ownFolder().ReplaceAllLiteralString(script, filepath.Dir(path)+string(filepath.Separator))
}
