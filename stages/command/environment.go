package command

import (
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
)

const onWindows = runtime.GOOS == "windows"

// ownVariables are those of the stage's env. Windows ignores the case of their names, so there they are in upper case.
func ownVariables(a *Args) map[string]string {
	if !onWindows {
		return a.Env
	}
	env := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(a.Env)) {
		env[strings.ToUpper(name)] = a.Env[name]
	}
	return env
}

// variables are all the environment variables that the program gets, by name.
func (f folder) variables(a *Args) map[string]string {
	dirs := []string{filepath.Dir(a.Program.Path), "/usr/local/bin", "/usr/bin", "/bin"}
	env := map[string]string{"HOME": f.tmp, "TMPDIR": f.tmp, "TZ": "UTC", "LC_ALL": "C.UTF-8"}
	if onWindows {
		root := os.Getenv("SystemRoot")
		dirs = []string{dirs[0], filepath.Join(root, "System32"), root}
		env = windowsVariables(root, f.tmp)
	}
	env["PATH"] = strings.Join(dirs, string(os.PathListSeparator))
	maps.Copy(env, ownVariables(a))
	return env
}

// windowsVariables are those that programs expect of Windows, which is installed in root. The user's
// own folders are all the empty folder tmp, so that no program loads what is not in its key.
func windowsVariables(root, tmp string) map[string]string {
	env := map[string]string{
		"SYSTEMROOT":             root,
		"WINDIR":                 root,
		"SYSTEMDRIVE":            filepath.VolumeName(root),
		"COMSPEC":                shellIn(root),
		"PATHEXT":                strings.ToUpper(strings.Join(disk.ProgramEndings, ";")),
		"PROCESSOR_ARCHITECTURE": strings.ToUpper(runtime.GOARCH),
		"TZ":                     "UTC",
	}
	for _, name := range []string{"HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA", "TEMP", "TMP", "TMPDIR"} {
		env[name] = tmp
	}
	return env
}

func shellIn(root string) string { return filepath.Join(root, "System32", "cmd.exe") }

// environment lists the variables as NAME=VALUE, in order.
func (f folder) environment(a *Args) (list []string) {
	env := f.variables(a)
	for _, name := range slices.Sorted(maps.Keys(env)) {
		list = append(list, name+"="+env[name])
	}
	return list
}
