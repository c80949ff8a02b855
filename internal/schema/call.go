package schema

import (
	"cmp"
	"reflect"

	"github.com/pecten-engine/pecten/pipeline"
)

// Call runs a kind, and returns its Result struct both as it is and as tables. A
// NaN in the result is an error. So is an interrupt, since the result may be partial.
func Call(env *pipeline.Env, kind *pipeline.Kind, args reflect.Value) (reflect.Value, map[string]*pipeline.Table, error) {
	result, err := kind.Call(env, args)
	if err = cmp.Or(err, env.Context().Err()); err != nil {
		return reflect.Value{}, nil, err
	}
	tables, err := Results(result)
	return result, tables, err
}
