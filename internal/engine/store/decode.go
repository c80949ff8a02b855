package store

import (
	"encoding/json"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// decodeAction reads what json.Marshal wrote. The results are most of it, so they
// are read without reflection if they can be, which is faster.
func decodeAction(body []byte) (Action, error) {
	results, rest := leadingResults(string(body))
	if rest == "}" {
		return Action{Results: results}, nil
	}
	if otherFields, found := strings.CutPrefix(rest, `,"`); found {
		body = []byte(`{"` + otherFields)
	}
	action := Action{Results: results}
	if err := json.Unmarshal(body, &action); err != nil {
		return Action{}, err
	}
	return action, nil
}

// leadingResults reads the results at the start of an action, and returns the text
// after them. It returns nothing unless they have this form, with plain names:
//
//	{"results":{"years":{"hash":"09af…","object":"5be1….arrow","rows":30},…}
func leadingResults(body string) (results map[string]Table, rest string) {
	c := cursor{rest: body}
	results = map[string]Table{}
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
			return nil, ""
		}
		results[name] = Table{Hash: pipeline.Hash(hash), Object: Object(object), Rows: rows}
		if rest, isLast := strings.CutPrefix(after, "}"); isLast {
			return results, rest
		}
		c.rest = after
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
