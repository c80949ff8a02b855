package stages_test

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages"
)

// tableArguments lists the arguments that are slices of row structs, at any depth.
func tableArguments(args reflect.Type) (tables []schema.Field) {
	for _, f := range schema.Fields(args) {
		switch e := schema.Element(f.Type); {
		case schema.IsRows(reflect.SliceOf(e)):
			tables = append(tables, f)
		case schema.IsObject(e):
			tables = append(tables, tableArguments(e)...)
		}
	}
	return tables
}

func hasYear(table schema.Field) bool {
	row := schema.Element(table.Type)
	return schema.IsObject(row) && slices.ContainsFunc(schema.Fields(row), func(f schema.Field) bool { return f.Name == "year" })
}

// The shared call finds the rows that are left out by the years of the results.
func TestEveryKindThatTakesYearsGivesYears(t *testing.T) {
	checked := 0
	for _, kind := range stages.All() {
		args, result := kind.Types()
		for _, table := range tableArguments(args) {
			if !slices.Contains([]string{"", "needed", "any"}, table.Years) {
				t.Errorf("%s.%s has the tag years:%q", kind.Name, table.Name, table.Years)
			}
			if !hasYear(table) {
				continue
			}
			checked++
			if !slices.ContainsFunc(schema.Fields(result), hasYear) {
				t.Errorf("%s.%s has years, but no result has, so rows could be left out silently", kind.Name, table.Name)
			}
		}
	}
	if checked < 50 {
		t.Errorf("only %d tables were checked", checked)
	}
}

func TestEveryOptionalColumnIsMissedUnderAnotherName(t *testing.T) {
	checked := 0
	for _, kind := range stages.All() {
		args, _ := kind.Types()
		for _, table := range tableArguments(args) {
			fields := schema.Fields(schema.Element(table.Type))
			for _, f := range fields {
				if !f.Optional || f.Like == "-" || len(f.Name) < 3 {
					continue
				}
				name := f.Name + "s"
				if singular, isPlural := strings.CutSuffix(f.Name, "s"); isPlural {
					name = singular
				}
				if slices.ContainsFunc(fields, func(other schema.Field) bool { return other.IsCalled(name) }) {
					continue
				}
				checked++
				var remarks pipeline.Remarks
				schema.ReportColumns(&remarks, kind.Name+"."+table.Name, stagetest.CSV(t, name+"\n1\n"), fields)
				stagetest.WantWarning(t, remarks, "table.unused-column["+name+"]")
			}
		}
	}
	if checked < 100 {
		t.Errorf("only %d columns were checked", checked)
	}
}

// setCVs gives each list, map and block one item, and sets every CV to 30. It returns how many it set.
func setCVs(v reflect.Value, name string) (count int) {
	t := v.Type()
	isCV := name == "cv" || strings.HasSuffix(name, "_cv")
	switch {
	case !isCV && !schema.IsObject(schema.Element(t)):
	case t.Kind() == reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		return setCVs(v.Elem(), name)
	case t.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(t, 1, 1))
		return setCVs(v.Index(0), name)
	case t.Kind() == reflect.Map:
		item := reflect.New(t.Elem()).Elem()
		count = setCVs(item, name)
		v.Set(reflect.MakeMap(t))
		v.SetMapIndex(reflect.ValueOf("a").Convert(t.Key()), item)
	case t.Kind() == reflect.Struct:
		for _, f := range schema.Fields(t) {
			count += setCVs(v.FieldByIndex(f.Index), f.Name)
		}
	default:
		v.SetFloat(30)
		return 1
	}
	return count
}

// The arguments make no sense, so each kind fails. The warnings must come all the same.
func TestEveryCVInPercentIsReported(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	checked := 0
	for _, kind := range stages.All() {
		argsType, _ := kind.Types()
		if kind.Foreign {
			continue
		}
		args := reflect.New(argsType).Elem()
		want := setCVs(args, "")
		if want == 0 {
			continue
		}
		checked += want
		env := pipeline.NewEnv(cancelled, pipeline.Host{})
		_, _, _ = schema.Call(env, kind, args)
		subjects := map[string]bool{}
		for _, f := range env.Remarks().Findings {
			if f.Code == finding.PercentCV.Code() {
				subjects[f.Subject] = true
			}
		}
		if len(subjects) != want {
			t.Errorf("%s has %d CVs, but warns of %v", kind.Name, want, subjects)
		}
	}
	if checked < 40 {
		t.Errorf("only %d CVs were checked", checked)
	}
}
