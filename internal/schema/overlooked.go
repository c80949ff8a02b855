package schema

import (
	"fmt"
	"math"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// adviceOn says what to do about an unread column that the user probably meant
// the stage to read. It is empty for any other column.
func (u *columnUsage) adviceOn(c *pipeline.Column) string {
	for i := range u.fields {
		f := &u.fields[i]
		switch {
		case f.ignores(c.Name) && !addsNothing(u.table, c.Name, f.Name):
			return f.Instead + " Then leave the column out with select."
		case c.Name == f.Alias:
			return fmt.Sprintf("The table also has %q, which is another name for it. Leave one of them out with select.", f.Name)
		}
	}
	isResult := isResultColumn(c)
	for _, f := range u.absent {
		if f.Like == "-" {
			continue
		}
		switch {
		case f.withUnit(c.Name):
			return f.stageReads() + ". Give the column that name and unit, or leave it out with select."
		case f.resembles(c.Name):
			return f.stageReads() + ": " + f.Doc + " Give that column, or leave this one out with select."
		case isResult:
		case isNearMiss(c.Name, f.Name) || isNearMiss(c.Name, f.Alias):
			return f.stageReads() + ". Give the column that name, or leave it out with select."
		case isCV(f.Name) && (isCV(c.Name) || isSE(c.Name)) && !u.readsCV():
			return f.stageReads() + ", as a fraction of the value. Give that column, or leave this one out with select."
		}
	}
	if isResult {
		return ""
	}
	if f := u.describedColumn(c); f != nil {
		return f.stageReads() + ". If this column is that, give it that name. Otherwise leave it out with select."
	}
	if series := u.seriesOf(c.Name); series != nil {
		return fmt.Sprintf("It seems to belong with %s to %s, which are read. Rename it or add it to one of them so that it counts, or leave it out with select.",
			series[0], series[len(series)-1])
	}
	return ""
}

// stageReads starts the advice about an absent column.
func (f *Field) stageReads() string {
	return fmt.Sprintf("The stage reads %q%s", f.PreferredName(), words.Enclose(", in ", f.Unit, ""))
}

func isSE(name string) bool { return name == "se" || strings.HasSuffix(name, "_se") }

func (u *columnUsage) readsCV() bool {
	return slices.ContainsFunc(u.table.Names(), func(name string) bool { return u.read[name] && isCV(name) })
}

// isResultColumn reports whether a stage has named the column. Such a name is not a user's mistake.
func isResultColumn(c *pipeline.Column) bool {
	if c.Doc == "" {
		return false
	}
	if c.Len() == 0 {
		return true
	}
	origins := c.Origins(0)
	return len(origins) == 0 || origins[0].File == "" && origins[0].Column == c.Name
}

// isNearMiss reports whether a name differs from the wanted one only in case,
// separators, a plural or the order of its words, or by one typing mistake.
func isNearMiss(name, wanted string) bool {
	if isMistyped(name, wanted) {
		return true
	}
	if !hasFirstWord(name, wanted) {
		return false
	}
	a, b := singularWords(name), singularWords(wanted)
	if strings.Join(a, "") == strings.Join(b, "") {
		return true
	}
	slices.Sort(a)
	slices.Sort(b)
	return slices.Equal(a, b)
}

// describedColumn is the absent column whose name is within that of c, or nil. If there are several, it is the longest.
func (u *columnUsage) describedColumn(c *pipeline.Column) (longest *Field) {
	for _, f := range u.absent {
		// A name that was only asked for may be that of a label, as station is in station_depth.
		mayBeLabel := f.Role == "" && !strings.Contains(f.Name, "_")
		if !mayBeLabel && f.isDescribedBy(c.Name) && (longest == nil || len(f.Name) > len(longest.Name)) && hasAmounts(c) {
			longest = f
		}
	}
	return longest
}

var (
	// genericWords are in the names of many different quantities.
	genericWords = strings.Fields("value number weight height length width depth share bottom")
	// otherQuantity are the words that make a name that of something else, as in discards_cv.
	otherQuantity = strings.Fields("cv se sd var variance error low high lower upper lo hi lcl ucl ci id code flag year price value")
)

// isGeneric reports whether a name says too little to be recognised within another.
func isGeneric(name string) bool {
	return len(name) <= 4 || slices.Contains(genericWords, strings.TrimSuffix(name, "s"))
}

// isDescribedBy reports whether a name has all the words of this column of amounts, as dead_discards_t has for discards.
func (f *Field) isDescribedBy(name string) bool {
	if !f.isAmount() || f.Like == "-" {
		return false
	}
	return hasWordsOf(name, f.Name) || hasWordsOf(name, f.Alias)
}

func hasWordsOf(name, wanted string) bool {
	if isGeneric(wanted) || !hasFirstWord(name, wanted) {
		return false
	}
	others := singularWords(name)
	for _, word := range singularWords(wanted) {
		i := slices.Index(others, word)
		if i < 0 {
			return false
		}
		others = slices.Delete(others, i, i+1)
	}
	return !slices.ContainsFunc(others, func(word string) bool { return slices.Contains(otherQuantity, word) })
}

// hasFirstWord is a quick test that most unrelated names fail.
func hasFirstWord(name, wanted string) bool {
	firstWord, _, _ := strings.Cut(wanted, "_")
	return wanted != "" && strings.Contains(strings.ToLower(name), strings.TrimSuffix(firstWord, "s"))
}

func (f *Field) isAmount() bool { return Element(f.Type).Kind() == reflect.Float64 }

// hasAmounts reports whether a column has a number other than zero.
func hasAmounts(c *pipeline.Column) bool {
	if c.Type() != pipeline.Number {
		return false
	}
	for row := range c.Len() {
		if !c.IsNull(row) && c.Number(row) != 0 {
			return true
		}
	}
	return false
}

// singularWords splits a name into words in lower case, each without a final s.
func singularWords(name string) []string {
	parts := strings.Split(pipeline.ColumnName(name), "_")
	for i, word := range parts {
		if len(word) > 2 {
			parts[i] = strings.TrimSuffix(word, "s")
		}
	}
	return parts
}

// isMistyped reports whether one typing mistake turns the wanted name into name.
func isMistyped(name, wanted string) bool {
	isLong := len(wanted) > 4 // short names are often one letter apart
	extra := len(name) - len(wanted)
	return isLong && extra >= -1 && extra <= 1 && words.Distance(name, wanted) == 1
}

// unitWords end the names of columns such as landings_lb, or "Area (m2)".
var unitWords = strings.Fields("t mt kt tonnes tons kg g lb lbs pounds mm cm m km nm ft fm m2 km2 nm2 ha ml l millions thousands pct percent")

// withUnit reports whether a name is that of this column of numbers, followed by a unit, as in catch_kg_per_km2.
func (f *Field) withUnit(name string) bool {
	suffix, ok := strings.CutPrefix(name, f.Name+"_")
	if !ok || !f.isAmount() {
		return false
	}
	for word := range strings.SplitSeq(suffix, "_") {
		if word != "per" && !slices.Contains(unitWords, word) {
			return false
		}
	}
	return true
}

// resembles reports whether a name has one of the words of the tag like.
func (f *Field) resembles(name string) bool {
	if f.Like == "" {
		return false
	}
	like := strings.Split(f.Like, ",")
	return slices.ContainsFunc(strings.Split(name, "_"), func(word string) bool { return slices.Contains(like, word) })
}

// ignores reports whether a name fits a pattern of the tag ignores.
func (f *Field) ignores(name string) bool {
	return f.Ignores != "" && slices.ContainsFunc(strings.Split(f.Ignores, ","), func(pattern string) bool {
		fits, _ := path.Match(pattern, name)
		return fits
	})
}

// addsNothing reports whether the column named part is all zero, or is already
// included in the column named total: whether total = part, or total = part + rest for some column rest.
func addsNothing(t *pipeline.Table, part, total string) bool {
	if t.Len() == 0 {
		return false
	}
	if c := t.Column(part); c.Type() == pipeline.Number && !hasAmounts(c) || isSum(t, total, part, "") {
		return true
	}
	return slices.ContainsFunc(t.Names(), func(rest string) bool { return rest != part && isSum(t, total, part, rest) })
}

// isSum reports whether total = part + rest in every row, apart from rounding.
func isSum(t *pipeline.Table, total, part, rest string) bool {
	const rounding = 1e-3
	for row := range t.Len() {
		sum := amount(t, total, row)
		x := amount(t, part, row)
		gap := sum - amount(t, rest, row)
		if isClose := math.Abs(gap-x) <= min(rounding*sum, x/2); !isClose {
			return false
		}
	}
	return true
}

// amount is a cell as a number: zero for a null or an empty name, and NaN for text or a missing column.
func amount(t *pipeline.Table, name string, row int) float64 {
	c := t.Column(name)
	switch {
	case name == "":
		return 0
	case c == nil:
		return math.NaN()
	case c.IsNull(row):
		return 0
	case c.Type() != pipeline.Number:
		return math.NaN()
	}
	return c.Number(row)
}
