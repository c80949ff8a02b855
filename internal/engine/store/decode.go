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

// onlyResults reads the commonest action without reflection: one that has results
// with plain names, and nothing else. It is nil for any other.
func onlyResults(rest string) map[string]Table {
	ok := true
	field := func(before string) (text string) {
		rest, ok = cutIf(ok, rest, before)
		end := 0
		for end < len(rest) && unescaped[rest[end]] {
			end++
		}
		text, rest = rest[:end], rest[end:]
		return text
	}
	results := map[string]Table{}
	for opening := `{"results":{"`; ; opening = `,"` {
		name := field(opening)
		hash := field(`":{"hash":"`)
		object := field(`","object":"`)
		rest, ok = cutIf(ok, rest, `","rows":`)
		count, after, _ := strings.Cut(rest, "}")
		rows, err := strconv.Atoi(count)
		if !ok || err != nil {
			return nil
		}
		results[name] = Table{pipeline.Hash(hash), Object(object), rows}
		if rest = after; rest == "}}" {
			return results
		}
	}
}

func cutIf(ok bool, text, prefix string) (string, bool) {
	rest, found := strings.CutPrefix(text, prefix)
	return rest, ok && found
}
