package builtin

import (
	"bytes"
	"encoding/json"
	"strconv"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// checked is a function that first checks its arguments, each without its outer marks.
func checked(f function.Function, check func(args []cty.Value) error) function.Function {
	return function.New(&function.Spec{
		Params: f.Params(), VarParam: f.VarParam(), Type: f.ReturnTypeForValues,
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			plain := make([]cty.Value, len(args))
			for i := range args {
				if plain[i], _ = args[i].Unmark(); !plain[i].IsKnown() {
					return f.Call(args)
				}
			}
			if err := check(plain); err != nil {
				return cty.NilVal, err
			}
			return f.Call(args)
		},
	})
}

// checkZip refuses a key with two values, of which the library would keep the last.
func checkZip(args []cty.Value) error {
	keys, _ := args[0].UnmarkDeep()
	values, _ := args[1].UnmarkDeep()
	if !keys.IsWhollyKnown() || !value.IsList(values) || keys.LengthInt() != values.LengthInt() {
		return nil
	}
	items, seen := values.AsValueSlice(), map[string]int{}
	for i, key := range keys.AsValueSlice() {
		name, _ := value.KeyText(key)
		if j, twice := seen[name]; twice && !items[i].RawEquals(items[j]) {
			given := args[0].AsValueSlice()
			return pipeline.Invalidf("", diagnose.KeyTwice, "%s", words.Join("\n", strconv.Quote(name)+" is key "+strconv.Itoa(j+1)+" and key "+strconv.Itoa(i+1)+", with different values.", value.DescribeCell(given[j]), value.DescribeCell(given[i])))
		}
		seen[name] = i
	}
	return nil
}

// checkJSON refuses an object with a key that stands twice. The library reports any other fault.
func checkJSON(args []cty.Value) error {
	decoder := json.NewDecoder(bytes.NewReader([]byte(args[0].AsString())))
	var value func() error
	value = func() error {
		opening, _ := decoder.Token()
		if opening != json.Delim('{') && opening != json.Delim('[') {
			return nil
		}
		for seen, at := map[json.Token]bool{}, int64(-1); decoder.More() && decoder.InputOffset() > at; {
			if at = decoder.InputOffset(); opening == json.Delim('{') {
				key, _ := decoder.Token()
				if seen[key] {
					return pipeline.Invalidf("", diagnose.KeyTwice, "The JSON gives %q twice in one object.", key)
				}
				seen[key] = true
			}
			if err := value(); err != nil {
				return err
			}
		}
		_, _ = decoder.Token()
		return nil
	}
	return value()
}
