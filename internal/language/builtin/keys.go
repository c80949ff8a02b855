package builtin

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// useAsKeys warns if one of the named columns of the call's tables has a number that its file
// writes in several ways, such as 7.1 and 7.10. The reader gives such a column those spellings as aliases.
func (c *call) useAsKeys(names ...string) {
	for _, t := range c.tables {
		if t == nil {
			continue
		}
		for _, name := range names {
			if warning := describeMergedKey(t.Column(name)); warning != "" {
				mergedKey.About(name).Warnf(c.warnings(), "%s", warning)
				return
			}
		}
	}
}

// describeMergedKey describes the first number of a column that has several spellings. It is empty if there is none.
func describeMergedKey(c *pipeline.Column) string {
	if c == nil || c.Type() != pipeline.Number || len(c.Aliases()) == 0 {
		return ""
	}
	spellings := map[string][]string{}
	for spelling, number := range c.Aliases() {
		spellings[number] = append(spellings[number], spelling)
	}
	for row := range c.Len() {
		if all := spellings[c.Text(row)]; all != nil {
			slices.Sort(all)
			return fmt.Sprintf("%q is used as a key, but its file has %s, which were read as one number (see %v).\nOn its input, give the column the type \"text\" in types if they are different labels, or \"number\" to confirm.",
				c.Name, words.List(all, 3), c.Place(row))
		}
	}
	return ""
}
