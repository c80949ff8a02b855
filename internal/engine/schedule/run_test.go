package schedule_test

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/internal/dev/toy"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/schedule"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

func load(tb testing.TB, text, data string) *graph.Pipeline {
	tb.Helper()
	p, err := hcl.Load(".", toy.Kinds(), func(r *source.Request) {
		r.Source = source.Stored{Snapshot: graph.Snapshot{
			Sources: map[string][]byte{"main.hcl": []byte(text)}, Files: map[string][]byte{"catch.csv": []byte(data)},
		}}
	})
	if err != nil {
		tb.Fatal(err)
	}
	return engine.Unseal(p).Pipeline
}

func newCatalog(tb testing.TB) *store.Catalog {
	tb.Helper()
	c, err := store.Open(tb.TempDir())
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

func run(tb testing.TB, p *graph.Pipeline, c *store.Catalog, jobs int) *store.Record {
	tb.Helper()
	result, err := schedule.Run(context.Background(), p, schedule.Options{Catalog: c, Jobs: jobs})
	if err != nil {
		tb.Fatal(err)
	}
	return result.Record
}

// randomGraph has stages that take a table and a cell from earlier ones.
type randomGraph struct {
	rng     *rand.Rand
	catches [2]int
	stages  []randomStage
}

type randomStage struct{ table, cell, factor, ignored int }

func (g *randomGraph) edit(i int) {
	s := &g.stages[i]
	switch g.rng.IntN(5) {
	case 0:
		s.table = g.rng.IntN(i+1) - 1 // -1 is the input
	case 1:
		s.cell = g.rng.IntN(i+1) - 1
	case 2:
		s.factor = g.rng.IntN(3)
	case 3:
		s.ignored = g.rng.IntN(3)
	default:
		g.catches[g.rng.IntN(2)] = g.rng.IntN(4)
	}
}

func (g *randomGraph) source() (text, data string) {
	from := func(i int) string {
		if i < 0 {
			return "input.catch"
		}
		return fmt.Sprintf("stage.s%d.years", i)
	}
	text = `input "catch" { path = "catch.csv" }` + "\n"
	for i, s := range g.stages {
		text += fmt.Sprintf("stage \"toy_scale\" \"s%d\" {\ntable = %s\nfactor = %d\nignored = %d\nterm \"t\" { value = cell(%s, \"catch\", { year = 1 }) }\n}\n",
			i, from(s.table), s.factor, s.ignored, from(s.cell))
	}
	text += fmt.Sprintf(`output "last" { value = column(%s, "catch") }`, from(len(g.stages)-1))
	return text, fmt.Sprintf("year,catch\n0,%d\n1,%d\n", g.catches[0], g.catches[1])
}

// last computes the last stage's catches directly.
func (g *randomGraph) last() string {
	values := map[int][2]int{-1: g.catches}
	for i, s := range g.stages {
		in, term := values[s.table], values[s.cell][1]
		values[i] = [2]int{in[0]*s.factor + term, in[1]*s.factor + term}
	}
	return strings.ReplaceAll(fmt.Sprint(values[len(g.stages)-1]), " ", ",")
}

// On random graphs with random edits, a cached run equals a fresh one and the
// direct calculation, and the plan predicts it.
func TestCachedEqualsFresh(t *testing.T) {
	intents := map[schedule.Intent]int{}
	for seed := range 8 {
		g := &randomGraph{rng: pipeline.Stream(seed, 0), catches: [2]int{1, 2}}
		for i := range 2 + g.rng.IntN(7) {
			g.stages = append(g.stages, randomStage{table: g.rng.IntN(i+1) - 1, cell: g.rng.IntN(i+1) - 1, factor: 1 + g.rng.IntN(2)})
		}
		kept, known := newCatalog(t), map[store.Key]bool{}
		for step := range 8 {
			g.edit(g.rng.IntN(len(g.stages)))
			source, data := g.source()
			p := load(t, source, data)
			plan, err := schedule.Plan(p, schedule.Options{Catalog: kept})
			if err != nil {
				t.Fatal(err)
			}
			cached, fresh := run(t, p, kept, 3), run(t, p, newCatalog(t), 1)
			if !maps.Equal(cached.Tables(), fresh.Tables()) || string(cached.Outputs[0].Value) != g.last() {
				t.Fatalf("seed %d, step %d: got %s, want %s\n%s", seed, step, cached.Outputs[0].Value, g.last(), source)
			}
			for i, s := range cached.Stages {
				intents[plan[i].Intent]++
				if (known[s.Key] || plan[i].Intent == schedule.UpToDate) && s.Status != store.Cached {
					t.Fatalf("seed %d, step %d: %s ran again", seed, step, s.Address)
				}
			}
			for _, s := range cached.Stages {
				known[s.Key] = true
			}
		}
	}
	if intents[schedule.UpToDate] == 0 || intents[schedule.WillRun] == 0 {
		t.Errorf("the plans should have had both cached and other stages, but had %v", intents)
	}
}

// BenchmarkPlan loads and plans two blocks whose instances feed one another.
func BenchmarkPlan(b *testing.B) {
	for _, n := range []int{1000, 10_000} {
		source := fmt.Sprintf(`
input "catch" { path = "catch.csv" }
stage "toy_scale" "a" {
  for_each = range(%d)
  table    = input.catch
  factor   = each.value
}
stage "toy_scale" "b" {
  for_each = range(%[1]d)
  table    = stage.a[each.key].years
}`, n/2)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			c := newCatalog(b)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := schedule.Plan(load(b, source, "year,catch\n2013,1\n"), schedule.Options{Catalog: c}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
