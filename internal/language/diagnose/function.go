package diagnose

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"

	"github.com/pecten-engine/pecten/internal/words"
)

// fromR says what to write instead of the functions that a user of R will try.
var fromR = map[string]string{
	"arrange":    "sort_by",
	"bind_rows":  "concat",
	"case_when":  "a ? x : b ? y : z",
	"difftime":   "elapsed",
	"group_by":   `summarise(t, ["key"], { … }), or give mutate or filter the keys as a third argument`,
	"if_else":    "condition ? a : b",
	"ifelse":     "condition ? a : b",
	"inner_join": "join(semi_join(left, right, keys), right, keys)",
	"is_na":      "x == null",
	"n":          "count()",
	"n_distinct": "count_distinct",
	"names":      "columns",
	"nrow":       "length",
	"paste":      `"${a} ${b}"`,
	"paste0":     `"${a}${b}"`,
	"pull":       "column",
	"replace_na": "coalesce",
	"summarize":  "summarise",
	"yday":       "day_of_year",
}

// unknownFunction says that a function does not exist. It suggests a similar name, or the equivalent of an R function.
func unknownFunction(name string, ctx *hcl.EvalContext) string {
	var names []string
	for ; ctx != nil; ctx = ctx.Parent() {
		names = append(names, slices.Sorted(maps.Keys(ctx.Functions))...)
	}
	hint := words.Suggest(name, names)
	if instead, ok := fromR[name]; ok {
		hint = " Write " + instead + "."
	}
	return fmt.Sprintf("There is no function named %q.%s", name, hint)
}
