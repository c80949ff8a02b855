package words

import (
	"regexp"
	"sync"
)

// Pattern compiles a regular expression when it is first used. Use it for one that
// would slow the start of every command: a long one, or one with counts or Unicode classes.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
