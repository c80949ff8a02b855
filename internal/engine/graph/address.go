package graph

import (
	"slices"
	"strconv"
	"strings"
)

// step is one name of an address, with its key as written: fit and ["MA"].
type step struct{ name, key string }

// steps takes an address apart at the dots that are outside its keys.
func steps(address string) (all []step) {
	for rest, more := address, true; more; {
		end := strings.IndexAny(rest, ".[")
		if end < 0 {
			return append(all, step{name: rest})
		}
		one := step{name: rest[:end]}
		if rest = rest[end:]; rest[0] == '[' {
			quoted, _ := strconv.QuotedPrefix(rest[1:])
			end = len(rest)
			if i := strings.Index(rest[1+len(quoted):], "]"); i >= 0 {
				end = len(quoted) + i + 2
			}
			one.key, rest = rest[:end], rest[end:]
		}
		if rest, more = strings.CutPrefix(rest, "."); !more {
			one.key += rest
		}
		all = append(all, one)
	}
	return all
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

// SplitModule parts module.advice["x"].stage.sym into module.advice["x"]. and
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
// module.advice["x"].stage.sym reads advice["x"].sym.
func Short(address string) string {
	all := steps(address)
	var kept []step
	for i, last := 0, moduleSteps(all); i < len(all); i++ {
		if i > last || i%2 == 1 || i == len(all)-1 {
			kept = append(kept, all[i])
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

// Qualify completes an address that names nothing as it stands. It gives
// module.advice.msy its "output", and stage.sym the prefix of the only module that has one.
func Qualify(address string, known []string) string {
	names := func(subject string) bool {
		return slices.ContainsFunc(known, func(k string) bool { return Within(k, subject) })
	}
	if names(address) {
		return address
	}
	if prefix, rest := SplitModule(address); prefix != "" && names(prefix+"output."+rest) {
		return prefix + "output." + rest
	}
	var prefixes []string
	for _, k := range known {
		if prefix, rest := SplitModule(k); prefix != "" && Within(rest, address) && !slices.Contains(prefixes, prefix) {
			if prefixes = append(prefixes, prefix); len(prefixes) > 1 {
				return address
			}
		}
	}
	return strings.Join(prefixes, "") + address
}

// Canonical restores the quotes that a shell takes from stage.fit["MA"].
func Canonical(address string) string {
	all := steps(address)
	for i, s := range all {
		if key, closed := strings.CutSuffix(s.key, "]"); closed && !strings.HasPrefix(key, `["`) {
			all[i].key = `["` + strings.Trim(key[1:], "'") + `"]`
		}
	}
	return joinSteps(all)
}
