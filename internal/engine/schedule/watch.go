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

// A path with more files or bytes than this is not watched.
const (
	maxWatchedFiles = 10_000
	maxWatchedBytes = 4 << 30
)

// pathWatch follows the files that a program is pointed at but not given. They
// cannot be in the key, since the program may be the one that writes them. So
// they are hashed before it runs, and those that it leaves alone are recorded
// with its results.
type pathWatch struct {
	strays []foreign.Stray
	before []fingerprint // for each stray; empty if it is not watched
}

// watchPaths starts the watch, before the stage runs. It is empty for a stage that starts no program.
func watchPaths(dir string, call *graph.Call) pathWatch {
	kind, ok := foreign.Of(call.Args)
	if !ok {
		return pathWatch{}
	}
	strays := kind.Strays(dir, call.Args)
	before := make([]fingerprint, len(strays))
	for i, s := range strays {
		if s.Watched {
			before[i] = fingerprintOf(s.Path, true)
		}
	}
	return pathWatch{strays, before}
}

// finish records in the action the paths that the program left alone, and warns
// of any path into the pipeline's folder.
func (w pathWatch) finish(action *store.Action) {
	var followed, unfollowed []string
	for i, s := range w.strays {
		before := w.before[i]
		place := s.Path + " (in " + s.Where + ")"
		leftAlone := before.content != "" && before.times == fingerprintOf(s.Path, false).times
		if !leftAlone {
			if s.Inside {
				unfollowed = append(unfollowed, place)
			}
			continue
		}
		if action.Watched == nil {
			action.Watched = map[string]pipeline.Hash{}
		}
		action.Watched[s.Path] = before.content
		switch {
		case !s.Inside:
			action.Notes = append(action.Notes, place+" is not stored with the run; a change to it reruns the stage.")
		case before.files == 0: // the path may be only the start of a name that the program completes
			unfollowed = append(unfollowed, place)
		default:
			followed = append(followed, place)
		}
	}
	warn := func(subject string, places []string, consequence string) {
		if places != nil {
			strayPath.About(subject).Warnf(&action.Remarks, "The program is pointed into the pipeline's folder, at %s. %s\n"+
				"List what it reads in files, and what it writes in keep, and use their names there.", words.List(places, 5), consequence)
		}
	}
	warn("watched", followed, "A change there reruns the stage, but the run does not store it and cannot be replayed without it.")
	warn("unwatched", unfollowed, "A change there may rerun nothing.")
}

// changedPaths lists the watched paths that have changed since the action was stored.
func changedPaths(action store.Action) (paths []string) {
	for _, path := range slices.Sorted(maps.Keys(action.Watched)) {
		if fingerprintOf(path, true).content != action.Watched[path] {
			paths = append(paths, path)
		}
	}
	return paths
}

// fingerprint identifies the state of a file, of a folder's files, or of a path
// that does not exist. It is empty if the files cannot be read or are too many.
type fingerprint struct {
	content pipeline.Hash // of the files' names, sizes and bytes
	times   pipeline.Hash // of their names, sizes and modification times
	files   int64
}

// fingerprintOf takes a path's fingerprint. Its content is meaningful only if readContent is set.
func fingerprintOf(root string, readContent bool) fingerprint {
	content, times := sha256.New(), sha256.New()
	var files, size int64
	if target, err := filepath.EvalSymlinks(root); err == nil {
		root = target
	}
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, _ error) error {
		info, err := os.Stat(path)
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		if err != nil || !info.Mode().IsRegular() {
			return err
		}
		files++
		size += info.Size()
		if files > maxWatchedFiles || size > maxWatchedBytes {
			return errors.New("too much to watch")
		}
		fmt.Fprintln(times, path, info.Size(), info.ModTime().UnixNano())
		fmt.Fprintln(content, path[len(root):], info.Size())
		if !readContent {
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
	return fingerprint{
		content: pipeline.Hash(hex.EncodeToString(content.Sum(nil))),
		times:   pipeline.Hash(times.Sum(nil)),
		files:   files,
	}
}
