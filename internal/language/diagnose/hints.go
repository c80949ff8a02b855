package diagnose

import (
	"regexp"

	"github.com/pecten-engine/pecten/internal/words"
)

// syntaxHints explain the mistakes that come from habits of R, spreadsheets and Windows.
// Each pattern is matched against the line that has the error.
var syntaxHints = []struct {
	pattern func() *regexp.Regexp
	hint    string
}{
	{words.Pattern(`=\s*-?\d+,\d+\s*}?\s*$`), "Write a number with a decimal point and no commas, as in 1234.5."},
	{words.Pattern(`[\w)]\s*(\^|\*\*)\s*[\w(-]`), "Write a power as pow(x, 2)."},
	{words.Pattern(`"[^"]*\\[^"\\nrt]`), "Write a path with forward slashes, on Windows too."},
	{words.Pattern(`^\s*\w+\s*<-`), "Write = in place of <-."},
}

// syntaxHint is advice for a line that cannot be parsed. It is empty if there is none.
func syntaxHint(line string) string {
	for _, h := range syntaxHints {
		if h.pattern().MatchString(line) {
			return h.hint
		}
	}
	return ""
}
