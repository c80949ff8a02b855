package command

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/finding"
)

// resultNames lists the files that the program must leave.
func resultNames(a *Args) []string {
	names := slices.Clone(a.Keep)
	for _, t := range a.Results {
		names = append(names, t.File)
	}
	return names
}

// checkDistinct refuses two results whose names differ only in case, if the drive takes them
// for one file. The program has then written one over the other.
func checkDistinct(root *os.Root, a *Args) error {
	first := map[string]string{} // by the name in lower case
	for _, name := range resultNames(a) {
		name = path.Clean(name)
		other, isTaken := first[strings.ToLower(name)]
		if !isTaken {
			first[strings.ToLower(name)] = name
		}
		if !isTaken || other == name {
			continue
		}
		one, oneErr := root.Stat(name)
		two, twoErr := root.Stat(other)
		if oneErr == nil && twoErr == nil && os.SameFile(one, two) {
			return finding.RepeatedName.Failf("%s and %s are one file on this system, which ignores case.\nGive them different names, or spell them alike if they are meant to be one.", other, name)
		}
	}
	return nil
}

// otherSystemAdvice looks for signs that a stage which has failed was written on another system. It is empty if there are none.
func otherSystemAdvice(a *Args) string {
	program := []byte(a.Program.Stored)
	if len(program) == 0 {
		program, _ = os.ReadFile(a.Program.Path)
	}
	if !disk.RunsHere(program) {
		return a.Program.Name + " is a program for another operating system. Put a build for this one in its place."
	}
	if onWindows {
		return ""
	}
	given := slices.Sorted(maps.Keys(a.Files))
	for _, name := range slices.Concat(given, slices.Sorted(maps.Keys(a.Tables)), resultNames(a)) {
		if strings.Contains(name, `\`) {
			return fmt.Sprintf("The name %s has a backslash, which separates folders only on Windows. Write / in its place.", name)
		}
	}
	const crlf = " has the line ends of Windows (CRLF), which a shell cannot read. " + files.KeepLineEnds
	if bytes.HasPrefix(program, []byte("#!")) && files.LineEnds(program) == "CRLF" {
		return a.Program.Name + crlf
	}
	for _, name := range given {
		if path.Ext(name) == ".sh" && files.LineEnds(a.Files[name].Data) == "CRLF" {
			return name + crlf
		}
	}
	return ""
}
