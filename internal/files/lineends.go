package files

import (
	"bytes"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// WithLF gives a text the line ends of Linux and macOS.
func WithLF(text []byte) []byte { return bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")) }

// WithCRLF gives a text the line ends of Windows.
func WithCRLF(text []byte) []byte {
	return bytes.ReplaceAll(WithLF(text), []byte("\n"), []byte("\r\n"))
}

// LineEnds names the line ends of a text: LF, CRLF, or "mixed" if it has both.
func LineEnds(text []byte) string {
	switch bytes.Count(text, []byte("\r\n")) {
	case 0:
		return "LF"
	case bytes.Count(text, []byte("\n")):
		return "CRLF"
	}
	return "mixed"
}

// LineEndChange says how two texts differ, if they differ only in their line ends. Otherwise it is empty.
func LineEndChange(before, after []byte) string {
	if bytes.Equal(before, after) || !bytes.Equal(WithLF(before), WithLF(after)) {
		return ""
	}
	return "only the line ends differ: " + LineEnds(before) + " -> " + LineEnds(after)
}

// KeepLineEnds is the advice for files whose line ends git has changed.
const KeepLineEnds = "Git on Windows changes line ends unless a file named .gitattributes has the line `* -text`. Add that, then delete the changed files and check them out again."

// LineEndAdvice explains why a file does not have the SHA-256 that is expected, if
// the file would have it with other line ends. Otherwise it is empty.
func LineEndAdvice(data []byte, sha256 string) string {
	for _, other := range [][]byte{WithLF(data), WithCRLF(data)} {
		if strings.EqualFold(string(pipeline.HashBytes(other)), sha256) {
			return "Only its line ends differ: they are " + LineEnds(data) + ", and the expected hash is for " + LineEnds(other) + ". " + KeepLineEnds
		}
	}
	return ""
}
