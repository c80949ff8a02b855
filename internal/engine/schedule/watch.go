package schedule

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/schema/foreign"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// The most that is hashed of one watched path.
const (
	maxWatchedFiles = 10_000
	maxWatchedBytes = 4 << 30
)

// watch notes the files that a program is pointed at but not given. They cannot
// be in the key, since the program may be the one that writes them. So after it
// has run, finish puts in the action those that it left alone, and a warning.
func watch(dir string, call *graph.Call) (finish func(*store.Action)) {
	kind, ok := foreign.Of(call.Args)
	if !ok {
		return func(*store.Action) {}
	}
	strays := kind.Strays(dir, call.Args)
	before := make([]fingerprint, len(strays))
	for i, s := range strays {
		if s.Watched {
			before[i] = fingerprintOf(s.Path, true)
		}
	}
	return func(action *store.Action) {
		var followed, unfollowed []string
		for i, s := range strays {
			switch place := s.Path + " (in " + s.Where + ")"; {
			case before[i].content != "" && before[i].touched == fingerprintOf(s.Path, false).touched:
				if action.Watched == nil {
					action.Watched = map[string]pipeline.Hash{}
				}
				switch action.Watched[s.Path] = before[i].content; {
				case !s.Inside:
					action.Notes = append(action.Notes, place+" is not stored with the run; a change to it reruns the stage.")
				case before[i].files == 0: // it may be only the start of a name
					unfollowed = append(unfollowed, place)
				default:
					followed = append(followed, place)
				}
			case s.Inside:
				unfollowed = append(unfollowed, place)
			}
		}
		warn := func(places []string, consequence string) {
			if places != nil {
				action.Warnings = append(action.Warnings, fmt.Sprintf("The program is pointed into the pipeline's folder, at %s. %s List what it reads in files, and what it writes in keep, and use their names there.", words.List(places, 5), consequence))
			}
		}
		warn(followed, "A change there reruns the stage, but the run does not store it and cannot be replayed without it.")
		warn(unfollowed, "A change there may rerun nothing.")
	}
}

// changed lists the watched paths that are no longer as they were.
func changed(action store.Action) (paths []string) {
	for _, path := range slices.Sorted(maps.Keys(action.Watched)) {
		if fingerprintOf(path, true).content != action.Watched[path] {
			paths = append(paths, path)
		}
	}
	return paths
}

// fingerprint is of a file, of a folder's files, or of the absence of either. It
// is empty if they cannot be read or are too many.
type fingerprint struct {
	content pipeline.Hash
	touched pipeline.Hash // of the names and times
	files   int64
}

func fingerprintOf(root string, read bool) fingerprint {
	content, touched := sha256.New(), sha256.New()
	var files, size int64
	if target, err := filepath.EvalSymlinks(root); err == nil {
		root = target
	}
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, _ error) error {
		info, err := os.Stat(path)
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil || !info.Mode().IsRegular() {
			return err
		}
		if files, size = files+1, size+info.Size(); files > maxWatchedFiles || size > maxWatchedBytes {
			return errors.New("too much to watch")
		}
		fmt.Fprintln(touched, path, info.Size(), info.ModTime().UnixNano())
		if fmt.Fprintln(content, path[len(root):], info.Size()); !read {
			return nil
		}
		f, err := os.Open(path)
		if err != nil {
			return err
		}
		_, err = io.Copy(content, f)
		return errors.Join(err, f.Close())
	})
	if err != nil {
		return fingerprint{}
	}
	return fingerprint{pipeline.Hash(hex.EncodeToString(content.Sum(nil))), pipeline.Hash(touched.Sum(nil)), files}
}
