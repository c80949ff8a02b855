// Package badrows reports the rows of a table that share a fault.
package badrows

import (
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// Error names the first few rows, and is nil if there are none. format has one verb, for their list.
func Error(code finding.Error, argument, format string, rows []string) error {
	if len(rows) == 0 {
		return nil
	}
	return code.Invalidf(argument, format, words.List(rows, 5))
}
