package builtin

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/words"
)

// checked returns f with a check before it. The check sees the arguments without
// their outer marks, and is skipped while one of them is unknown.
func checked(f function.Function, check func(args []cty.Value) error) function.Function {
	return function.New(&function.Spec{
		Params:   f.Params(),
		VarParam: f.VarParam(),
		Type:     f.ReturnTypeForValues,
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			unmarked := make([]cty.Value, len(args))
			for i := range args {
				unmarked[i], _ = args[i].Unmark()
				if !unmarked[i].IsKnown() {
					return f.Call(args)
				}
			}
			if err := check(unmarked); err != nil {
				return cty.NilVal, err
			}
			return f.Call(args)
		},
	})
}

// checkZip refuses a key that zipmap is given twice with different values. The library would keep the last.
func checkZip(args []cty.Value) error {
	keys, _ := args[0].UnmarkDeep()
	values, _ := args[1].UnmarkDeep()
	if !keys.IsWhollyKnown() || !value.IsList(values) || keys.LengthInt() != values.LengthInt() {
		return nil
	}
	items := values.AsValueSlice()
	position := map[string]int{}
	for i, key := range keys.AsValueSlice() {
		name, _ := value.KeyText(key)
		if earlier, isRepeat := position[name]; isRepeat && !items[i].RawEquals(items[earlier]) {
			markedKeys := args[0].AsValueSlice()
			detail := fmt.Sprintf("%q is key %d and key %d, with different values.", name, earlier+1, i+1)
			detail = words.Join(" ", detail, value.DescribeCell(markedKeys[earlier]), value.DescribeCell(markedKeys[i]))
			return guard.RepeatedKey.Invalidf("", "%s\nRemove the repeat, or combine its values first.", detail)
		}
		position[name] = i
	}
	return nil
}

// checkJSON refuses an object that has a key twice. The library reports any other error in the text.
func checkJSON(args []cty.Value) error {
	return checkJSONValue(json.NewDecoder(strings.NewReader(args[0].AsString())))
}

// checkJSONValue reads the next value, with all the values inside it.
func checkJSONValue(decoder *json.Decoder) error {
	opening, _ := decoder.Token()
	isObject := opening == json.Delim('{')
	if !isObject && opening != json.Delim('[') {
		return nil
	}
	seen := map[json.Token]bool{}
	lastOffset := int64(-1)
	for decoder.More() && decoder.InputOffset() > lastOffset { // after a syntax error, the decoder does not advance
		lastOffset = decoder.InputOffset()
		if isObject {
			key, _ := decoder.Token()
			if seen[key] {
				return guard.RepeatedKey.Invalidf("", "The JSON gives %q twice in one object.\nRemove one.", key)
			}
			seen[key] = true
		}
		if err := checkJSONValue(decoder); err != nil {
			return err
		}
	}
	_, _ = decoder.Token() // the closing bracket
	return nil
}
