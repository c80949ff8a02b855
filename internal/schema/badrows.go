package schema

import (
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// BadRows is an error that names the first few rows that share a fault, or nil
// if there are none. format has one verb, for their list.
func BadRows(argument, summary, format string, rows []string) error {
	if len(rows) == 0 {
		return nil
	}
	return pipeline.Invalidf(argument, summary, format, words.List(rows, 5))
}
