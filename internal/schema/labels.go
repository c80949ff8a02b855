package schema

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// groupColumns are the columns of labels that mean the same in every table.
var groupColumns = []string{"region", "area", "stratum", "survey", "fleet"}

// noteLabels notes the labels of each table that no result has, if the results have that column.
// It gives no warning, because one table often serves the stages of several regions.
func (in *inventory) noteLabels(env *pipeline.Env, results map[string]*pipeline.Table) {
	for _, table := range in.tables {
		for _, name := range groupColumns {
			others := labelsIn(table.column(name))
			if others == nil {
				continue
			}
			covered := map[string]bool{}
			for _, result := range results {
				for _, label := range labelsIn(result.Column(name)) {
					covered[label] = true
				}
			}
			others = slices.DeleteFunc(others, func(label string) bool { return covered[label] })
			if len(covered) > 0 && len(others) > 0 {
				env.Notef("%s has rows whose %s is in none of the results: %s.", table.path, name, words.List(others, 20))
			}
		}
	}
}

// labelsIn lists the distinct labels of a column of text. c may be nil.
func labelsIn(c *pipeline.Column) (labels []string) {
	if c == nil || c.Type() != pipeline.Text {
		return nil
	}
	seen := map[string]bool{"": true}
	for row := range c.Len() {
		if label := c.Text(row); !seen[label] {
			seen[label] = true
			labels = append(labels, label)
		}
	}
	return labels
}
