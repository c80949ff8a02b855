package language_test

import (
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/toy"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language"
)

// evaluateWithLargeInput evaluates an expression in which local.t has 100,000
// cells. Those allow 1,000,000 more values than the limit of 2,000,000.
func evaluateWithLargeInput(expression string) (string, graph.Diagnostics) {
	main := "input \"t\" { path = \"t.csv\" }\nlocals {\n t = input.t\n bins = range(250)\n}\noutput \"x\" { value = " + expression + " }\n"
	if strings.Contains(expression, "module") {
		main += "module \"m\" {\n source = \"./m\"\n t = local.t\n}\n"
	}
	module := "variable \"t\" {}\nlocals {\n t = var.t\n bins = range(250)\n}\noutput \"size\" { value = " + binsForEachRow + " }\n"
	table := "a,b,c,d,e,f,g,h,i,j\n" + strings.Repeat("1,1,1,1,1,1,1,1,1,1\n", 10_000)
	p, diags := language.Load(source.Request{Kinds: toy.Kinds(), Source: source.Stored{Snapshot: graph.Snapshot{
		Sources: map[string][]byte{"main.hcl": []byte(main), "m/main.hcl": []byte(module)},
		Files:   map[string][]byte{"t.csv": []byte(table)},
	}}})
	if p == nil {
		return "", diags
	}
	c, diags := p.NewScope().Conclude(func(*graph.Node) bool { return true })
	if len(c.Outputs) == 0 {
		return "", diags
	}
	return string(c.Outputs[0].Value), diags
}

// binsForEachRow counts as 2,500,000 values, but takes little memory, because all its lists are the same one.
const binsForEachRow = `length([for n in range(length(local.t)) : local.bins])`

func TestLimitsGrowWithTheTablesRead(t *testing.T) {
	for expression, want := range map[string]string{
		binsForEachRow:  "10000",
		`module.m.size`: "10000",
		`length([for n in range(200) : range(n, n + 4, 2)][7])`: "2",
	} {
		if got, diags := evaluateWithLargeInput(expression); got != want || diags.HasErrors() {
			t.Errorf("%s is %q, want %q\n%v", expression, got, want, diags)
		}
	}
}

func TestWidenedLimitsStillApply(t *testing.T) {
	for expression, want := range map[string]string{
		`length([for n in range(10000) : local.bins])`:                               "the limit is 2,000,000. Look",
		`length([for n in column(local.t, "a") : range(2500)])`:                      "2,000,000, and 1,000,000 more for the tables",
		`length(rows(cross_join(local.t, table([for z in range(30) : { z = z }]))))`: "2,000,000, and 1,000,000 more for the tables",
		`length(setproduct(range(length(local.t)), local.bins))`:                     "1,000,000, and 500,000 more for the tables",
		`length([for n in range(100000) : range(30000)])`:                            "the limit is 2,000,000. Look",
		`length([for n in range(1000) : range(1000000)])`:                            "1,000,000,000 steps",
	} {
		if got, diags := evaluateWithLargeInput(expression); got != "" || !strings.Contains(diags.Error(), want) {
			t.Errorf("%s is %q, want an error with %q\n%v", expression, got, want, diags)
		}
	}
}
