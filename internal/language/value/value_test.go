package value

import (
	"math"
	"testing"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

func TestShortCutsAgreeWithTheLibrary(t *testing.T) {
	values := []cty.Value{cty.StringVal("0.3"), cty.True, cty.NullVal(cty.Number), cty.UnknownVal(cty.Number), FromFloat(1).Divide(FromFloat(3))}
	for _, x := range []float64{0, 1, -1, 0.3, math.Nextafter(0.3, 1), 1.0 / 3, 2013, 1 << 24, 1e21, 1e-20} {
		values = append(values, FromFloat(x), cty.NumberFloatVal(x))
	}
	for _, original := range values {
		for _, v := range values {
			if got := (&cellMark{original: original}).isUnchanged(v); got != v.RawEquals(original) {
				t.Errorf("a cell read as %#v is unchanged as %#v: %v", original, v, got)
			}
		}
		if original.IsKnown() && !original.IsNull() {
			want, _ := convert.Convert(original, cty.String)
			if got, err := KeyText(original); err != nil || got != want.AsString() {
				t.Errorf("the key of %#v is %q, %v", original, got, err)
			}
		}
	}
}
