package schema

import (
	"cmp"
	"reflect"

	"github.com/pecten-engine/pecten/pipeline"
)

// Call runs a kind, and returns its Result struct both as it is and as tables. A
// NaN in the result is an error. So is an interrupt, since the result may be partial.
// It reports the columns and rows that the kind left out, and CVs that look like percentages.
func Call(env *pipeline.Env, kind *pipeline.Kind, args reflect.Value) (reflect.Value, map[string]*pipeline.Table, error) {
	var given inventory
	if !kind.Foreign { // nobody can tell what a program reads
		args = given.add(args, &Field{}, "")
	}
	result, err := kind.Call(env, args)
	given.warnOfPercentCVs(env) // these two may be why the kind failed
	given.warnOfInferredUnits(env)
	if err = cmp.Or(err, env.Context().Err()); err != nil {
		return reflect.Value{}, nil, err
	}
	tables, err := Results(result)
	if err != nil {
		return result, nil, err
	}
	given.reportColumns(env)
	given.reportYears(env, tables)
	given.noteLabels(env, tables)
	return result, tables, nil
}
