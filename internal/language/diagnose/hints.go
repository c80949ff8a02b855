package diagnose

import "regexp"

// syntaxHints explain the mistakes that come from habits of R, spreadsheets and Windows.
// Each pattern is matched against the line that has the error.
var syntaxHints = []struct {
	pattern *regexp.Regexp
	hint    string
}{
	{regexp.MustCompile(`=\s*-?\d+,\d+\s*}?\s*$`), "Write a number with a decimal point and no commas, as in 1234.5."},
	{regexp.MustCompile(`[\w)]\s*(\^|\*\*)\s*[\w(-]`), "Write a power as pow(x, 2)."},
	{regexp.MustCompile(`"[^"]*\\[^"\\nrt]`), "Write a path with forward slashes, on Windows too."},
	{regexp.MustCompile(`^\s*\w+\s*<-`), "Write = in place of <-."},
}

// syntaxHint is advice for a line that cannot be parsed. It is empty if there is none.
func syntaxHint(line string) string {
	for _, h := range syntaxHints {
		if h.pattern.MatchString(line) {
			return h.hint
		}
	}
	return ""
}
