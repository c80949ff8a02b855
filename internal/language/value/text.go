package value

import (
	"encoding/json"
	"fmt"
	"math/big"
	"strconv"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	ctyjson "github.com/zclconf/go-cty/cty/json"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/pipeline"
)

// Describe names an unmarked value in a message.
func Describe(v cty.Value) string {
	switch {
	case v.IsNull():
		return "null"
	case v.Type() == cty.String:
		return fmt.Sprintf("the text %q", v.AsString())
	case v.Type() == cty.Number:
		return "the number " + pipeline.FormatNumber(Float(v))
	case IsList(v):
		return "a list"
	case IsObject(v):
		return "an object"
	}
	return "a " + v.Type().FriendlyName()
}

// WrongType is the error for an unmarked value that is not what name must be.
func WrongType(name, want string, v cty.Value) error {
	return finding.WrongType.Invalidf("", "%s must be %s, but is %s.", name, want, Describe(v))
}

// KeyText converts an unmarked text or number to a key, which must not be empty.
func KeyText(v cty.Value) (string, error) {
	if IsNumber(v) { // a short cut, because printing 512 bits is slow
		if n, accuracy := v.AsBigFloat().Int64(); accuracy == big.Exact && n > 0 && n < 1<<24 {
			return strconv.FormatInt(n, 10), nil
		}
	}
	text, err := convert.Convert(v, cty.String)
	if err != nil || text.IsNull() || text.AsString() == "" {
		return "", fmt.Errorf("%s cannot be a key", Describe(v))
	}
	return text.AsString(), nil
}

// IsPlain reports whether a value without any marks can be written as HCL or JSON.
// It cannot if it contains an unknown value, a table, a model or an infinite number.
func IsPlain(v cty.Value) bool {
	for _, inner := range cty.DeepValues(v) {
		if !inner.IsKnown() || inner.Type().IsCapsuleType() {
			return false
		}
		if IsNumber(inner) && !number.IsFinite(Float(inner)) {
			return false
		}
	}
	return true
}

// SourceText writes a plain value as HCL.
func SourceText(v cty.Value) string { return string(hclwrite.TokensForValue(v).Bytes()) }

// JSON writes a plain value as JSON. It rounds numbers to float64, which is all the precision that they have.
func JSON(v cty.Value) (json.RawMessage, error) {
	switch {
	case v.IsNull():
		return json.RawMessage("null"), nil
	case v.Type() == cty.Number:
		return json.RawMessage(pipeline.FormatNumber(Float(v))), nil
	case v.Type().IsPrimitiveType():
		return ctyjson.Marshal(v, v.Type())
	}
	list := []json.RawMessage{}
	object := map[string]json.RawMessage{}
	for key, item := range v.Elements() {
		text, err := JSON(item)
		if err != nil {
			return nil, err
		}
		if IsObject(v) {
			object[key.AsString()] = text
		} else {
			list = append(list, text)
		}
	}
	if IsObject(v) {
		return json.Marshal(object)
	}
	return json.Marshal(list)
}
