package disk

import (
	"bytes"
	"path"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// deviceName matches the names that Windows keeps for devices, with any extension.
var deviceName = words.Pattern(`(?i)^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)`)

// IsDevice reports whether Windows would take a file's name for a device, as it does aux.csv.
func IsDevice(name string) bool { return deviceName().MatchString(name) }

// FaultOnWindows says why Windows cannot have a file with this relative path. It is empty if it can.
func FaultOnWindows(file string) string {
	for name := range strings.FieldsFuncSeq(file, func(r rune) bool { return r == '/' || r == '\\' }) {
		switch {
		case name == "." || name == "..":
		case IsDevice(name):
			return name + " is the name of a device on Windows"
		case strings.ContainsAny(name, `<>:"|?*`):
			return `Windows allows none of < > : " | ? * in a name`
		case strings.HasSuffix(name, ".") || strings.HasSuffix(name, " "):
			return "Windows drops a dot or a space from the end of a name"
		}
	}
	return ""
}

// IsWithin reports whether a path is a folder or is below it. On Windows it ignores case.
func IsWithin(path, dir string) bool {
	relative, err := filepath.Rel(dir, path)
	return err == nil && relative != ".." && !strings.HasPrefix(relative, ".."+string(filepath.Separator))
}

// ProgramEndings are the endings that Windows tries after the name of a program, in its order.
var ProgramEndings = []string{".com", ".exe", ".bat", ".cmd"}

// isWindowsProgram reports whether a file has the two signatures of a compiled Windows program.
func isWindowsProgram(data []byte) bool {
	return bytes.HasPrefix(data, []byte("MZ")) && bytes.Contains(data[:min(len(data), 4096)], []byte("PE\x00\x00"))
}

// IsUnixProgram reports whether a file starts as a script does, or as a compiled program for Linux or macOS.
func IsUnixProgram(data []byte) bool {
	for _, start := range []string{"#!", "\x7fELF", "\xcf\xfa\xed\xfe", "\xca\xfe\xba\xbe"} {
		if bytes.HasPrefix(data, []byte(start)) {
			return true
		}
	}
	return false
}

// RunsHere is false for a program that was made for Windows on another system, and the reverse.
func RunsHere(program []byte) bool {
	if runtime.GOOS == "windows" {
		return !IsUnixProgram(program)
	}
	return !isWindowsProgram(program)
}

// ProgramName is the name under which a stored file can be started. Earlier releases
// stored a Windows program as the pipeline names it, which may be without .exe.
func ProgramName(name string, data []byte) string {
	ending := strings.ToLower(path.Ext(name))
	if isWindowsProgram(data) && ending != ".exe" && ending != ".com" {
		return name + ".exe"
	}
	return name
}
