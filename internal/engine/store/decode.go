package store

import (
	"encoding/json"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// decodeAction reads what json.Marshal wrote.
func decodeAction(body []byte) (Action, error) {
	if results := onlyResults(string(body)); results != nil {
		return Action{Results: results}, nil
	}
	var action Action
	err := json.Unmarshal(body, &action)
	return action, err
}

// onlyResults reads the commonest action without reflection, which is faster:
// one that has results with plain names, and nothing else. It is nil for any other.
//
//	{"results":{"years":{"hash":"09af…","object":"5be1….arrow","rows":30},…}}
func onlyResults(body string) map[string]Table {
	c := cursor{rest: body}
	results := map[string]Table{}
	c.expect(`{"results":{"`)
	for {
		name := c.plainText()
		c.expect(`":{"hash":"`)
		hash := c.plainText()
		c.expect(`","object":"`)
		object := c.plainText()
		c.expect(`","rows":`)
		digits, after, _ := strings.Cut(c.rest, "}")
		rows, err := strconv.Atoi(digits)
		if c.failed || err != nil {
			return nil
		}
		results[name] = Table{Hash: pipeline.Hash(hash), Object: Object(object), Rows: rows}
		c.rest = after
		if c.rest == "}}" {
			return results
		}
		c.expect(`,"`)
	}
}

// cursor reads JSON of a known form from left to right.
type cursor struct {
	rest   string // what is still to be read
	failed bool   // some expected text was not there
}

// expect skips a text that must come next.
func (c *cursor) expect(text string) {
	rest, found := strings.CutPrefix(c.rest, text)
	c.rest = rest
	c.failed = c.failed || !found
}

// plainText reads up to the first quote or other character that JSON may escape.
func (c *cursor) plainText() string {
	end := 0
	for end < len(c.rest) && unescaped[c.rest[end]] {
		end++
	}
	text := c.rest[:end]
	c.rest = c.rest[end:]
	return text
}
