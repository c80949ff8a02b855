package disk

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"time"

	"golang.org/x/sys/windows"
)

// isShared is false, because Windows itself gives a new file the rights of its folder.
func isShared(string) bool { return false }

// Share has nothing to do, for the same reason.
func Share(string) {}

// SharingAdvice says how to open a folder to a colleague.
const SharingAdvice = "If a colleague made it, ask them to give you the Modify permission on it."

// isInUse reports whether a file is open anywhere. It asks for the right to remove the file, and shares nothing.
func isInUse(path string) bool {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return false
	}
	handle, err := windows.CreateFile(name, windows.DELETE, 0, nil, windows.OPEN_EXISTING, windows.FILE_FLAG_OPEN_REPARSE_POINT, 0)
	if err == nil {
		_ = windows.CloseHandle(handle)
	}
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}

// patience is how long to wait for a program that opens files briefly, such as a virus scanner.
const patience = 2 * time.Second

// InUse lists the files below a folder that another program keeps open.
func InUse(dir string) (paths []string) {
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && isInUse(path) {
			paths = append(paths, path)
		}
		return nil
	})
	for deadline := time.Now().Add(patience); len(paths) > 0 && time.Now().Before(deadline); {
		time.Sleep(50 * time.Millisecond)
		paths = slices.DeleteFunc(paths, func(path string) bool { return !isInUse(path) })
	}
	return paths
}
