package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/term"

	"github.com/pecten-engine/pecten/internal/words"
)

// filtered rewrites what passes through it. Both of the app's streams are filtered,
// so that control characters in a user's text never reach the terminal.
type filtered struct {
	to      io.Writer
	rewrite func(string) string
}

func (f filtered) Write(p []byte) (int, error) {
	if _, err := io.WriteString(f.to, f.rewrite(string(p))); err != nil {
		return 0, err
	}
	return len(p), nil
}

// escapeControls escapes the control characters that the JSON encoder leaves as they
// are: DEL and those above it. The JSON keeps its meaning.
func escapeControls(json string) string {
	var b strings.Builder
	b.Grow(len(json))
	for _, r := range json {
		if r > ' ' && words.IsControl(r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return words.PrintableLines(b.String())
}

// terminal is the terminal behind one of the app's streams, or nil.
func terminal(w io.Writer) *os.File {
	if f, ok := unfiltered(w).(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return f
	}
	return nil
}

func unfiltered(w io.Writer) io.Writer {
	if f, ok := w.(filtered); ok {
		return f.to
	}
	return w
}

func (a *app) jsonOut() io.Writer { return filtered{unfiltered(a.Stdout), escapeControls} }

// dataOut is where a stored file or a table is written. It is filtered only on a
// terminal, so that a pipe or a file gets the exact bytes.
func (a *app) dataOut() io.Writer {
	if terminal(a.Stdout) != nil {
		return a.Stdout
	}
	return unfiltered(a.Stdout)
}

// pathArgument writes a path for a hint, so that it is not taken for a flag.
func pathArgument(path, placeholder string) string {
	path = filepath.Clean(path)
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	return words.Argument(path, placeholder)
}
