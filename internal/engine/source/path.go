package source

import (
	"path"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// A run that was made on one system is replayed on another, so these functions read a path alike on all of them.

// Slashes puts / for each backslash.
func Slashes(name string) string { return strings.ReplaceAll(name, `\`, "/") }

var (
	absolutePath = words.Pattern(`^([A-Za-z]:)?[/\\]`)
	serverPath   = words.Pattern(`^//[^/]+/[^/]`)
)

// IsAbs reports whether a path is absolute on any system, as /data, C:/data and //server/data are.
func IsAbs(name string) bool { return absolutePath().MatchString(name) }

// Join is path.Join, but keeps both slashes before the name of a server.
func Join(elements ...string) string {
	joined := path.Join(elements...)
	if serverPath().MatchString(elements[0]) {
		return "/" + joined
	}
	return joined
}

// lookup finds a path among those that a run recorded. Earlier releases recorded a path on
// Windows with the backslashes that it was written with, and some paths with one slash before a server.
func lookup[T any](recorded map[string]T, name string) (T, bool) {
	value, found := recorded[name]
	if found {
		return value, true
	}
	for key, value := range recorded {
		if Slashes(key) == name || (serverPath().MatchString(name) && "/"+key == name) {
			return value, true
		}
	}
	return value, false
}
