package audit

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/toy"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
)

func newReplayer(t *testing.T) *Replayer {
	t.Helper()
	c, err := store.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return &Replayer{Catalog: c, Kinds: toy.Kinds(), Jobs: 1}
}

// run runs a pipeline that is given as its files.
func (p *Replayer) run(t *testing.T, files map[string]string) (*store.Record, error) {
	snapshot := graph.Snapshot{Sources: map[string][]byte{}, Files: map[string][]byte{}}
	for path, text := range files {
		if strings.HasSuffix(path, ".hcl") {
			snapshot.Sources[path] = []byte(text)
		} else {
			snapshot.Files[path] = []byte(text)
		}
	}
	loaded, err := p.load(source.Request{Source: source.Stored{Snapshot: snapshot}}, false)
	if err != nil {
		return nil, err
	}
	result, err := p.try(t.Context(), loaded, p.Catalog, engine.Settings{Jobs: 1})
	if err != nil {
		return nil, err
	}
	if result.Record.Outcome != store.Succeeded {
		return nil, result.Record.Diagnostics
	}
	return result.Record, nil
}

// A grammar has, for each type, its leaves and then its other forms. The types
// are <N>umber, <B>ool, <S>tring, <L>ist of numbers, <K> list of strings, <M>ap
// of numbers and <T>able. Every table has year, region, x and y, and no table function chooses rows by y.
type grammar map[string][2][]string

var expressions = grammar{
	"N": {{`1`, `2`, `var.a`, `var.b`, `cell(input.t, "y", { year = 2 })`, `row(input.u, { year = 6 }).x`}, {
		`(<N> + <N>)`, `(<N> * <N>)`, `(<B> ? <N> : <N>)`, `max(<N>, <N>)`, `max(0, <L>...)`, `sum(concat([0], <L>))`, `length(<L>)`, `length(<K>)`, `length(<M>)`,
		`length(<T>)`, `length(<S>)`, `[<N>, <N>][<N> % 2]`, `element(concat(<L>, [0]), <N>)`, `lookup(<M>, <S>, <N>)`, `try(<M>[<S>], <N>)`, `try(<L>[1], <N>)`,
		`try(<M>.A, 0)`, `length(<T>[*])`, `length(toset(<L>))`, `length(values({ a = <L> })[0])`, `try(min(<L>...), 0)`, `try([<L>[1], 1][1], 0)`,
		`length(jsonencode(<M>))`, `coalesce(<B> ? null : <N>, <N>)`, `{ A = <N>, B = <N> }[<B> ? "A" : "B"]`, `try(cell(<T>, "y", { year = <N> }), 0)`,
		`try(row(<T>, { region = <S>, year = 3 }).y, 0)`, `try(rows(<T>)[0].y, 0)`, `try(index(<L>, <N>), 9)`, `jsondecode(jsonencode({ v = <N> })).v`,
		`try(cell(sum_by(<T>, ["region"], ["y"]), "y", { region = "A" }), 0)`, `try(cell(summarise(<T>, [], { n = count() }), "n"), 0)`,
		`try(cell(summarise(<T>, ["region"], { y = max(y) + <N> }), "y", { region = <S> }), 0)`, `try(median(<L>), 0)`, `tonumber("${<N>}")`,
		`try(cell(distinct(<T>, ["region"]), "region", { region = "B" }) == "B" ? 1 : 0, 2)`, `length(columns(pivot_wider(select(<T>, ["year", "region", "y"]), "region", "y", 0)))`,
		`try(cell(pivot_wider(select(<T>, ["year", "region", "y"]), "region", "y", <N>), "A", { year = 2 }), 0)`,
		`sum(concat([0], column(pivot_longer(<T>, ["x", "y"], "name", "value"), "value")))`, `length(cross_join(select(<T>, ["x"]), select(<T>, ["y"])))`,
	}},
	"B": {{`true`, `var.on`, `(var.a > 1)`}, {
		`(<N> > <N>)`, `(<N> == <N>)`, `(<S> == <S>)`, `(<L> == <L>)`, `(<B> && <B>)`, `(<B> || <B>)`, `!<B>`, `contains(<L>, <N>)`, `contains(<K>, <S>)`,
		`can(<M>[<S>])`, `can(<L>[1])`, `can(regex("A", <S>))`, `can(cell(<T>, "y", { region = <S> }))`, `alltrue([for v in <L> : v > <N>])`, `anytrue([<B>, <B>])`,
		`((<B> ? null : 1) == null)`, `(<T> == <T>)`,
	}},
	"S": {{`"A"`, `"B"`, `var.s`, `cell(input.u, "region", { year = 5 })`}, {
		`(<B> ? <S> : <S>)`, `"${<S>}"`, `"%{ if <B> }A%{ else }B%{ endif }"`, `"A%{ for v in <L> }${v}%{ endfor }"`, `"B${join("", <K>)}"`, `upper(format("%s", <S>))`,
		`replace(<S>, "A", <S>)`, `element(concat(<K>, ["A"]), 0)`,
	}},
	"L": {{`[1, 2]`, `var.l`, `column(input.t, "y")`, `column(input.u, "x")`}, {
		`[<N>, <N>]`, `(<B> ? <L> : [])`, `[for v in <L> : v + <N>]`, `[for v in <L> : 1 if v > <N>]`, `[for v in <L> : v if <B>]`, `[for k, v in <M> : length(k)]`, `concat(<L>, <L>)`,
		`flatten([<L>, <L>])`, `flatten([for k in <K> : <L>])`, `flatten(chunklist(<L>, 2))`, `reverse(<L>)`, `distinct(<L>)`, `sort(<L>)`, `range(<N> % 3)`, `values(<M>)`, `tolist(toset(<L>))`,
		`slice(concat(<L>, [1, 2]), 0, <N> % 3)`, `column(<T>, "y")`, `column(<T>, "x")`, `rows(<T>)[*].y`, `[for r in rows(<T>) : r.y if r.region == <S>]`,
		`[for p in setproduct(concat(<L>, [1]), [1, 2]) : p[1]]`, `[for v in <L> : { n = 1 }][*].n`, `(<B> ? null : 1)[*]`, `concat([], [for k in <K> : [1]]...)`,
	}},
	"K": {{`["A"]`, `column(input.t, "region")`, `[var.s]`}, {
		`keys(<M>)`, `(<B> ? <K> : [])`, `compact([<B> ? "" : "A", <S>])`, `split("A", "x${<S>}y")`, `formatlist("k%v", <L>)`, `tolist(setunion(<K>, ["B"]))`,
		`tolist(setsubtract(["A", "B"], <K>))`, `tolist(setintersection(["A", "B"], <K>))`, `regexall("A", <S>)`, `column(<T>, "region")`,
	}},
	"M": {{`{ A = 1 }`, `{ A = var.a, B = var.b }`}, {
		`{ (<S>) = <N> }`, `merge(<M>, <M>)`, `merge(<M>, <B> ? null : { A = 5 })`, `merge({}, [for k in <K> : { (k) = 1 }]...)`, `zipmap([<S>], [<N>])`, `tomap(<M>)`,
		`{ for k in distinct(<K>) : k => <N> }`, `{ for k, v in <M> : k => v if <B> }`, `{ for k, g in { for r in rows(<T>) : r.region => r.y... } : k => sum(g) }`,
	}},
	"T": {{`input.t`, `input.u`, `concat(input.t, input.u)`}, {
		`where(<T>, { region = <S> })`, `where_not(<T>, { x = <L> })`, `between(<T>, "x", <N>, null)`, `sort_by(<T>, ["x"])`, `(<B> ? <T> : <T>)`,
		`filter(<T>, x > <N>)`, `filter(<T>, region == <S> || <B>)`, `filter(<T>, x == max(x), ["region"])`, `filter(<T>, contains(<L>, x))`,
		`mutate(<T>, { y = y * <N> })`, `mutate(<T>, { y = x > <N> ? y : x })`, `mutate(<T>, { y = sum(y) }, ["region"])`, `mutate(<T>, { y = <B> ? 1 : y })`,
		`mutate(<T>, { y = lookup(<M>, region, 0) + y })`, `mutate(<T>, { y = [<N>, y][x % 2] })`, `mutate(<T>, { y = length("${y * y}${<S>}") })`,
		`mutate(<T>, { for c in (<B> ? ["y"] : []) : c => col(c) + 1 })`, `mutate(<T>, { y = coalesce(x > 1 ? null : y, <N>) })`,
		`with_column(input.t, "y", [for r in rows(input.t) : r.y + <N>])`, `with_column(input.u, "y", slice(concat(<L>, [1, 1, 1]), 0, 3))`,
		`cross_join(select(<T>, ["year", "region", "x"]), table([{ y = <N> }]))`, `mutate(<T>, { y = weighted_mean(y, x) + count_distinct(x) })`,
		`with_column(<T>, "y", <N>)`, `semi_join(<T>, <T>, ["x"])`, `anti_join(<T>, <T>, ["x"])`, `rename(<T>, <B> ? { x = "x" } : { x = "year", year = "x" })`,
		`join(select(<T>, ["year", "region", "x"]), table([{ region = "A", y = <N> }, { region = "B", y = <N> }]), ["region"])`,
		`mutate(left_join(select(<T>, ["year", "region", "x"]), sum_by(<T>, ["region"], ["y"]), ["region"]), { y = coalesce(y, 0) })`,
		`table([for i, v in concat([1], <L>) : { year = i, region = <S>, x = 1, y = v }])`,
	}},
}

var slot = regexp.MustCompile(`<[A-Z]>`)

// fill puts a random expression in each slot of a text.
func (g grammar) fill(t *rapid.T, text string, depth int) string {
	return slot.ReplaceAllStringFunc(text, func(name string) string {
		forms := g[name[1:2]][0]
		if depth > 0 && evenly(t, 4) > 0 {
			forms = g[name[1:2]][1]
		}
		return g.fill(t, forms[evenly(t, len(forms))], depth-1)
	})
}

// evenly draws from 0 to n − 1, without the library's bias toward the ends.
func evenly(t *rapid.T, n int) (i int) {
	for range 10 {
		i *= 2
		if rapid.Bool().Draw(t, "bit") {
			i++
		}
	}
	return i % n
}

// world is the variables' defaults and the inputs' cells.
type world struct {
	variables map[string]*string
	cells     map[string][][]string
}

var (
	worldColumns = []string{"year", "region", "x", "y"}
	choices      = map[string][]string{
		"a": {"1", "2", "3"}, "b": {"1", "2", "3"}, "s": {`"A"`, `"B"`}, "on": {"true", "false"}, "l": {"[]", "[1]", "[2, 3]"},
		"year": {"4", "9"}, "region": {"A", "B"}, "x": {"1", "2", "3"}, "y": {"1", "2", "3", "7"},
	}
)

func drawChoice(t *rapid.T, name, not string) string {
	others := slices.DeleteFunc(slices.Clone(choices[name]), func(c string) bool { return c == not })
	return others[evenly(t, len(others))]
}

func drawWorld(t *rapid.T) world {
	w := world{map[string]*string{}, map[string][][]string{}}
	for _, name := range []string{"a", "b", "s", "on", "l"} {
		w.variables[name] = new(drawChoice(t, name, ""))
	}
	for i, name := range []string{"t", "u"} {
		for row := range 3 {
			w.cells[name] = append(w.cells[name], []string{fmt.Sprint(4*i + row + 1), drawChoice(t, "region", ""), drawChoice(t, "x", ""), drawChoice(t, "y", "")})
		}
	}
	return w
}

// beside adds the world's files to a pipeline's. Both inputs are simulated, so each has a flag.
func (w world) beside(pipeline map[string]string) map[string]string {
	files := map[string]string{}
	maps.Copy(files, pipeline)
	for _, name := range slices.Sorted(maps.Keys(w.variables)) {
		files["world.hcl"] += fmt.Sprintf("variable %q { default = %s }\n", name, *w.variables[name])
	}
	for _, name := range slices.Sorted(maps.Keys(w.cells)) {
		files["world.hcl"] += fmt.Sprintf("input %q {\n path = \"%[1]s.csv\"\n simulated = true\n}\n", name)
		files[name+".csv"] = strings.Join(worldColumns, ",") + "\n"
		for _, row := range w.cells[name] {
			files[name+".csv"] += strings.Join(row, ",") + "\n"
		}
	}
	return files
}
