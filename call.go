package pecten

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"runtime"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// Defaults is a kind's arguments, or one of its blocks, with every default filled in.
func Defaults[A any]() A { return schema.Defaults[A]() }

// Call runs one kind from Go, on all cores and with no catalog. It checks the
// arguments and the results as a run does. Start the arguments from [Defaults],
// and read the remarks: a flag there qualifies every number in the result.
func Call[R, A any](ctx context.Context, kind *pipeline.Kind, args A) (R, pipeline.Remarks, error) {
	var none R
	if a, r := kind.Types(); a != reflect.TypeFor[A]() || r != reflect.TypeFor[R]() {
		return none, pipeline.Remarks{}, fmt.Errorf("%s takes a %v and gives a %v", kind.Name, a, r)
	}
	v := reflect.ValueOf(&args).Elem()
	if err := schema.CheckLimits(v, ""); err != nil {
		return none, pipeline.Remarks{}, err
	}
	if err := schema.Check(v); err != nil {
		return none, pipeline.Remarks{}, err
	}
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	cores <- struct{}{}
	env := pipeline.NewEnv(ctx, pipeline.Host{Cores: cores})
	out, _, err := schema.Call(env, kind, v)
	if err != nil {
		return none, env.Remarks(), err
	}
	result, _ := reflect.TypeAssert[R](out)
	remarks, err := applyAccept(v, env.Remarks())
	if err != nil {
		return none, remarks, err
	}
	return result, remarks, nil
}

// applyAccept does for the Accept of a fit what a run does for the accept of any stage.
func applyAccept(args reflect.Value, remarks pipeline.Remarks) (pipeline.Remarks, error) {
	field, ok := args.Type().FieldByName("Accept")
	if !ok || field.Tag.Get("use") != "findings" {
		return remarks, nil
	}
	given, _ := reflect.TypeAssert[map[string]string](args.FieldByIndex(field.Index))
	reasons := finding.Reasons(given)
	remarks = reasons.Apply(remarks)
	found := remarks.Findings
	for _, key := range slices.Sorted(maps.Keys(reasons)) {
		if !finding.Matches(key, found) {
			remarks.Report(finding.Unused(key, found))
		}
	}
	return remarks, reasons.Check()
}
