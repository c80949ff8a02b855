// Package words phrases the lists and suggestions in messages.
package words

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agext/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// List joins items as "a, b and c", or "a, b and 7 more" if there are more than most items.
func List[T any](items []T, most int) string {
	texts := make([]string, 0, min(len(items), most)+1)
	for _, item := range items[:min(len(items), most)] {
		texts = append(texts, fmt.Sprint(item))
	}
	if len(items) > most {
		texts = append(texts, fmt.Sprintf("%d more", len(items)-most))
	}
	switch len(texts) {
	case 0:
		return "none"
	case 1:
		return texts[0]
	}
	return strings.Join(texts[:len(texts)-1], ", ") + " and " + texts[len(texts)-1]
}

// Count writes a number with its noun: "1 row" or "3 rows".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Suggest returns ` Did you mean "x"?` for the choice nearest to a misspelt
// name, and is empty if none is near.
func Suggest(name string, choices []string) string {
	if best := Nearest(name, choices); best != "" {
		return fmt.Sprintf(" Did you mean %q?", best)
	}
	return ""
}

// Nearest is the choice nearest to a misspelt name, or empty if none is near.
func Nearest(name string, choices []string) string {
	best := ""
	least := max(2, len(name)/3) + 1 // a choice must be nearer than this
	for _, choice := range choices {
		if d := Distance(name, choice); d < least && d < len(name) {
			best, least = choice, d
		}
	}
	return best
}

// Distance counts the typing mistakes that would turn one name into another.
func Distance(a, b string) int {
	d := levenshtein.Distance(Fold(a), Fold(b), nil)
	if d == 2 && slices.Equal(sortedBytes(a), sortedBytes(b)) {
		return 1 // two letters have changed places
	}
	return d
}

func sortedBytes(text string) []byte { return slices.Sorted(slices.Values([]byte(text))) }

// Fold removes the differences that are easy to overlook: case, spacing and the width of letters.
func Fold(label string) string {
	return strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(label)), " "))
}

// Join joins the parts that are not empty.
func Join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

// Enclose puts text between two others, unless it is empty.
func Enclose(before, text, after string) string {
	if text == "" {
		return ""
	}
	return before + text + after
}

// Tail is the last lines of a log, indented, with long ones cut.
func Tail(log string, n int) string {
	lines := strings.Split(strings.TrimSpace(log), "\n")
	lines = lines[max(len(lines)-n, 0):]
	for i, line := range lines {
		lines[i] = Enclose("  | ", fmt.Sprintf("%.300s", Printable(strings.TrimRight(line, "\r"))), "")
	}
	return strings.Join(lines, "\n")
}
