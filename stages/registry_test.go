package stages_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"testing"

	_ "github.com/pecten-engine/pecten" // so that the page of codes has those of every package
	"github.com/pecten-engine/pecten/internal/cli/reference"
	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages"
)

var update = flag.Bool("update", false, "rewrite the stage reference")

func TestReferenceIsCurrent(t *testing.T) {
	pages := reference.Pages(stages.All())
	there, _ := filepath.Glob(stagetest.Path("docs/stages/*.md"))
	for _, path := range there {
		if pages["stages/"+filepath.Base(path)] == "" {
			t.Errorf("%s describes no kind", path)
		}
	}
	for name, want := range pages {
		path := stagetest.Path("docs/" + name)
		if *update {
			if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
				t.Fatal(err)
			}
		} else if got, _ := os.ReadFile(path); string(got) != want {
			t.Errorf("docs/%s is out of date; run `task docs`", name)
		}
	}
}

func TestKindsAreDescribed(t *testing.T) {
	for _, k := range stages.All() {
		args, result := k.Types()
		for _, err := range []error{schema.CheckTags(args), schema.CheckTags(result)} {
			if err != nil {
				t.Errorf("%s: %v", k.Name, err)
			}
		}
		for _, f := range schema.Fields(args) {
			if slices.Contains([]string{"for_each", "figures", "resources", "dynamic"}, f.Name) {
				t.Errorf("%s: the name %s is the engine's", k.Name, f.Name)
			}
		}
	}
}

func TestFiguresAndTablesNameTheirResults(t *testing.T) {
	for _, k := range stages.All() {
		args, result := k.Types()
		tables, err := schema.Results(reflect.New(result).Elem())
		if err != nil {
			t.Fatal(err)
		}
		for _, l := range k.Tables {
			if l.Name == "" || l.Title == "" || l.Caption == "" || l.Section == "" || tables[l.Table] == nil {
				t.Fatalf("%s: table %q lacks a name, title, caption, section or result", k.Name, l.Name)
			}
			if slices.ContainsFunc(k.Figures, func(f pipeline.Figure) bool { return f.Name == l.Name }) {
				t.Errorf("%s: a table and a figure are both named %q", k.Name, l.Name)
			}
			for _, h := range l.Columns {
				if err := schema.CheckHeading(h, tables[l.Table]); err != nil {
					t.Errorf("%s, table %s: %v", k.Name, l.Name, err)
				}
			}
		}
		for _, f := range k.Figures {
			if f.Name == "" || f.Title == "" || f.Caption == "" || f.Section == "" {
				t.Errorf("%s: figure %q lacks a name, title, caption or section", k.Name, f.Name)
			}
			for _, placeholder := range regexp.MustCompile(`\{(\w+)%\}`).FindAllStringSubmatch(f.Caption, -1) {
				isNamed := func(a schema.Field) bool { return a.Name == placeholder[1] }
				if !slices.ContainsFunc(schema.Fields(args), isNamed) {
					t.Errorf("%s: the caption of figure %q has %s, which is not an argument", k.Name, f.Name, placeholder[0])
				}
			}
			for _, l := range f.Layers {
				if table := tables[l.Table]; table == nil || len(table.Names()) > 0 { // else its columns vary
					if err := schema.CheckLayer(l, table); err != nil {
						t.Errorf("%s, figure %s: %v", k.Name, f.Name, err)
					}
				}
			}
		}
	}
}

// Every leaf of every kind's arguments is set and then changed, by a walk over
// the Go struct that does not look at the tags.
func TestEveryArgumentIsInTheKey(t *testing.T) {
	for _, k := range stages.All() {
		argsType, _ := k.Types()
		args := reflect.New(argsType).Elem()
		key := func() string {
			lines, err := schema.Lines(args)
			if err != nil {
				t.Fatalf("%s: %v", k.Name, err)
			}
			var arguments []graph.Argument
			for _, l := range lines {
				arguments = append(arguments, graph.Argument{Name: l.Name, Value: l.Value})
			}
			return string(store.KeyOf(k.Name, "code", arguments))
		}
		changes := map[string]func(n int){}
		leaves(t, args, k.Name, func(name string, set func(n int)) {
			set(1)
			changes[name] = set
		})
		before := key()
		for name, set := range changes {
			set(2)
			if key() == before {
				t.Errorf("changing %s leaves the key as it was", name)
			}
			set(1)
		}
		if len(changes) == 0 || key() != before {
			t.Errorf("%s: %d arguments, or a key that is not repeatable", k.Name, len(changes))
		}
	}
}

// leaves makes one of everything in v, and gives a setter for each value in it.
func leaves(t *testing.T, v reflect.Value, name string, found func(name string, set func(n int))) {
	leaf := func(value func(n int) reflect.Value) {
		found(name, func(n int) { v.Set(value(n).Convert(v.Type())) })
	}
	text := func(n int) []byte { return fmt.Append(nil, n) }
	switch typ := v.Type(); {
	case typ == reflect.TypeFor[pipeline.Place]():
	case typ == schema.TableType:
		leaf(func(n int) reflect.Value { return reflect.ValueOf(stagetest.CSV(t, fmt.Sprint("x\n", n))) })
	case typ == schema.ModelType:
		leaf(func(n int) reflect.Value { return reflect.ValueOf(pipeline.Model{Kind: "m", Data: text(n)}) })
	case typ == schema.FileType:
		leaf(func(n int) reflect.Value { return reflect.ValueOf(pipeline.File{Data: text(n)}) })
	case typ == schema.ProgramType:
		leaf(func(n int) reflect.Value { return reflect.ValueOf(pipeline.Program{Hash: pipeline.HashBytes(text(n))}) })
	case typ.Kind() == reflect.Pointer:
		v.Set(reflect.New(typ.Elem()))
		leaves(t, v.Elem(), name, found)
	case typ.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(typ, 1, 1))
		leaves(t, v.Index(0), name+"[0]", found)
	case typ.Kind() == reflect.Map:
		v.Set(reflect.MakeMap(typ))
		item := reflect.New(typ.Elem()).Elem()
		leaves(t, item, name+"[key]", func(name string, set func(int)) {
			found(name, func(n int) {
				set(n)
				v.SetMapIndex(reflect.ValueOf("key").Convert(typ.Key()), item)
			})
		})
	case typ.Kind() == reflect.Struct:
		for field, value := range v.Fields() {
			leaves(t, value, name+"."+field.Name, found)
		}
	case typ.Kind() == reflect.String:
		leaf(func(n int) reflect.Value { return reflect.ValueOf(string(text(n))) })
	case typ.Kind() == reflect.Bool:
		leaf(func(n int) reflect.Value { return reflect.ValueOf(n == 1) })
	default:
		leaf(func(n int) reflect.Value { return reflect.ValueOf(n) })
	}
}
