package words

import (
	"regexp"
	"sync"
)

// Pattern compiles an expression when it is first used. It is for those that would
// slow the start of every command: the long ones, and those with counts or Unicode classes.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
