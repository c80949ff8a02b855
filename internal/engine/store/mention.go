package store

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// remainingNames warns of the parts of an archive that have the user's or the host's name as a word.
func (c *Catalog) remainingNames(e exported) graph.Diagnostics {
	if e.Account() == "" {
		return nil
	}
	hasName := func(data []byte) bool { return containsWord(data, e.User) || containsWord(data, e.Host) }
	var places []string
	for o, uses := range e.Objects() {
		if hasName(c.readable(o)) {
			places = append(places, uses[0])
		}
	}
	slices.Sort(places)
	if hasName(e.data) {
		places = append(places, "the run's record")
	}
	if places == nil {
		return nil
	}
	f := nameRemains.Finding("The user or the host of %s is still named in %s.\n"+
		"If that must not be seen, remove it from the pipeline or from what its programs print, and run again.", e.Account(), words.List(places, 5))
	return graph.Diagnostics{graph.WarningOf(f)}
}

// readable is what a person could read in an object. Of a table that is its text, or the
// file that it stores. The bytes of its numbers would spell a short name by chance.
func (c *Catalog) readable(o Object) []byte {
	data, _ := c.Get(o) // exporting has just read it
	if isTable := strings.HasSuffix(string(o), ".arrow"); !isTable {
		return data
	}
	t, err := pipeline.ReadArrow(data, maxObject)
	if err != nil {
		return data
	}
	if file, isFile := schema.TableFile(t); isFile {
		return slices.Concat([]byte(file.Name+"\n"), file.Data)
	}
	var text bytes.Buffer
	for _, column := range t.Columns() {
		fmt.Fprintln(&text, column.Name, column.Unit, column.Doc)
		for row := 0; column.Type() == pipeline.Text && row < column.Len(); row++ {
			fmt.Fprintln(&text, column.Text(row))
		}
	}
	return text.Bytes()
}

// containsWord reports whether data has a word, in any case, with no letter or digit next to it.
func containsWord(data []byte, word string) bool {
	if word == "" || !bytes.Contains(bytes.ToLower(data), []byte(strings.ToLower(word))) { // far quicker than the pattern
		return false
	}
	return regexp.MustCompile(`(?i)(^|[^\pL\pN])` + regexp.QuoteMeta(word) + `($|[^\pL\pN])`).Match(data)
}
