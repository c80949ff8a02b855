package graph

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
)

// An address names a block, an instance or a table. It is a series of steps
// joined by dots, such as module.advice["x"].stage.fit["MA"].years.

// step is one name of an address, with its key as written: fit and ["MA"].
type step struct{ name, key string }

// steps splits an address at the dots that are outside its keys.
func steps(address string) []step {
	var all []step
	rest := address
	for {
		nameEnd := strings.IndexAny(rest, ".[")
		if nameEnd < 0 {
			return append(all, step{name: rest})
		}
		one := step{name: rest[:nameEnd]}
		one.key, rest = cutKey(rest[nameEnd:])
		if !strings.HasPrefix(rest, ".") {
			one.key += rest // keeps any malformed ending, so that joinSteps restores the address
			return append(all, one)
		}
		all = append(all, one)
		rest = rest[len("."):]
	}
}

// cutKey cuts a key such as ["MA"] from the start of a text. The key is empty
// if there is none, and is the whole text if its bracket is never closed.
func cutKey(text string) (key, rest string) {
	if !strings.HasPrefix(text, "[") {
		return "", text
	}
	quoted, _ := strconv.QuotedPrefix(text[1:]) // it may contain a bracket
	afterQuote := 1 + len(quoted)
	closing := strings.Index(text[afterQuote:], "]")
	if closing < 0 {
		return text, ""
	}
	end := afterQuote + closing + 1
	return text[:end], text[end:]
}

func joinSteps(all []step) string {
	texts := make([]string, len(all))
	for i, s := range all {
		texts[i] = s.name + s.key
	}
	return strings.Join(texts, ".")
}

// moduleSteps counts the leading steps that name the modules around the rest.
func moduleSteps(all []step) (n int) {
	for n+2 < len(all) && all[n].name == "module" {
		n += 2
	}
	return n
}

// SplitModule splits module.advice["x"].stage.sym into module.advice["x"]. and
// stage.sym. The prefix is empty outside a module.
func SplitModule(address string) (prefix, rest string) {
	if !strings.HasPrefix(address, "module.") {
		return "", address
	}
	all := steps(address)
	rest = joinSteps(all[moduleSteps(all):])
	return address[:len(address)-len(rest)], rest
}

// Root is an address's first word after any modules, such as "stage".
func Root(address string) string {
	_, rest := SplitModule(address)
	root, _, _ := strings.Cut(rest, ".")
	return root
}

// Owner is the input or stage instance in a table's address.
func Owner(table string) string {
	all := steps(table)
	return joinSteps(all[:min(moduleSteps(all)+2, len(all))])
}

// Block is the block in an instance's address: no keys, and no result's name.
func Block(address string) string {
	all := steps(Owner(address))
	for i := range all {
		all[i].key = ""
	}
	return joinSteps(all)
}

// Keys lists the keys in an address, without their quotes.
func Keys(address string) (keys []string) {
	for _, s := range steps(address) {
		if key, err := strconv.Unquote(strings.Trim(s.key, "[]")); err == nil {
			keys = append(keys, key)
		}
	}
	return keys
}

// Short drops the words that say what each name is, so that
// module.advice["x"].stage.sym becomes advice["x"].sym.
func Short(address string) string {
	all := steps(address)
	root := moduleSteps(all)
	var kept []step
	for i, s := range all {
		// Up to the root, words such as "module" and "stage" alternate with names.
		isKeyword := i <= root && i%2 == 0 && i < len(all)-1
		if !isKeyword {
			kept = append(kept, s)
		}
	}
	return joinSteps(kept)
}

// Within reports whether an address is the subject or a part of it. A subject
// that leaves out a key means every instance.
func Within(address, subject string) bool {
	have, want := steps(address), steps(subject)
	return len(want) <= len(have) && slices.EqualFunc(have[:len(want)], want, func(a, b step) bool {
		return a.name == b.name && (b.key == "" || a.key == b.key)
	})
}

// Qualify completes an address that matches none of the known ones. It turns
// module.advice.msy into module.advice.output.msy. It puts a module's prefix
// before stage.sym, if exactly one module has such a stage.
func Qualify(address string, known []string) string {
	exists := func(subject string) bool {
		return slices.ContainsFunc(known, func(k string) bool { return Within(k, subject) })
	}
	if exists(address) {
		return address
	}
	if prefix, rest := SplitModule(address); prefix != "" && exists(prefix+"output."+rest) {
		return prefix + "output." + rest
	}
	module := ""
	for _, k := range known {
		prefix, rest := SplitModule(k)
		if prefix == "" || prefix == module || !Within(rest, address) {
			continue
		}
		if module != "" {
			return address // several modules have it
		}
		module = prefix
	}
	return module + address
}

// Canonical restores the quotes that a shell removes from stage.fit["MA"].
func Canonical(address string) string {
	all := steps(address)
	for i, s := range all {
		if key, closed := strings.CutSuffix(s.key, "]"); closed && !strings.HasPrefix(key, `["`) {
			all[i].key = `["` + strings.Trim(key[1:], "'") + `"]`
		}
	}
	return joinSteps(all)
}

// AsArgument writes an address for a hint. It leaves out the quotes of its keys, which shells treat differently, if [Canonical] restores them.
func AsArgument(address string) string {
	if bare := strings.ReplaceAll(address, `"`, ""); Canonical(bare) == address {
		address = bare
	}
	return words.Argument(address, "ADDRESS")
}
