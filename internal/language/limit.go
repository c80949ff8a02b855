package language

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// The limits on what an expression makes, before its [allowance]. Tables have their own.
const (
	maxValues  = 2_000_000   // in one list or object, at any depth; each takes up to 900 bytes
	maxProduct = 1_000_000   // combinations from setproduct
	maxSteps   = 100_000_000 // of for expressions inside one another
	maxWidth   = 1000        // of a format's field, and its precision
	maxDynamic = 10_000      // blocks from one dynamic block
	perValue   = 16          // bytes of text that count as one value
)

const tooLarge = "Too large"

// weight is about how many values one holds. Of a long collection it takes the first item as typical.
func weight(v cty.Value) float64 {
	switch v, _ = v.Unmark(); {
	case !v.IsKnown() || v.IsNull():
		return 1
	case v.Type() == cty.String:
		return 1 + float64(len(v.AsString())/perValue)
	case !isList(v) && !isObject(v):
		return 1
	}
	total, n := 1.0, v.LengthInt()
	for _, item := range v.Elements() {
		if n > 64 {
			return float64(n) * weight(item)
		} else if total += weight(item); total > maxValues {
			break
		}
	}
	return total
}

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

func (a *allowance) checkProduct(sets []cty.Value) error {
	n := 1.0
	for _, set := range sets {
		if isList(set) {
			n *= float64(set.LengthInt())
		}
	}
	return a.check("The product", n, maxProduct, "combinations")
}

func (a *allowance) checkTotal(args []cty.Value) error {
	return a.check("The result", weight(cty.TupleVal(args)), maxValues, "values")
}

var formatVerb = regexp.MustCompile(`%%|%[-+# 0]*(\d*)(?:\.(\d*))?`)

func (a *allowance) checkFormat(args []cty.Value) error {
	size, copies := weight(args[0]), 1
	for _, verb := range formatVerb.FindAllStringSubmatch(args[0].AsString(), -1) {
		for _, digits := range verb[1:] {
			n, _ := strconv.ParseFloat(digits, 64)
			if size += n / perValue; n > maxWidth {
				return pipeline.Invalidf("", tooLarge, "%s asks for %s places, and the limit is 1,000.", verb[0], digits)
			}
		}
	}
	for _, arg := range args {
		if isList(arg) {
			copies = max(copies, arg.LengthInt())
		}
	}
	for _, arg := range args[1:] {
		if copies > 1 && arg.Type() == cty.String { // it stands in every copy
			size += weight(arg) - 1
		}
	}
	return a.check("The text", size*float64(copies)*perValue, maxValues*perValue, "bytes")
}

func (a *allowance) checkReplace(args []cty.Value) error {
	return a.check("The text", float64(strings.Count(args[0].AsString(), args[1].AsString()))*float64(len(args[2].AsString())), maxValues*perValue, "bytes")
}

// checkZip refuses a key with two values, of which the library would keep the last.
func checkZip(args []cty.Value) error {
	keys, _ := args[0].UnmarkDeep()
	values, _ := args[1].UnmarkDeep()
	if !keys.IsWhollyKnown() || !isList(values) || keys.LengthInt() != values.LengthInt() {
		return nil
	}
	items, seen := values.AsValueSlice(), map[string]int{}
	for i, key := range keys.AsValueSlice() {
		name, _ := keyText(key)
		if j, twice := seen[name]; twice && !items[i].RawEquals(items[j]) {
			given := args[0].AsValueSlice()
			return pipeline.Invalidf("", keyTwice, "%s", words.Join("\n", strconv.Quote(name)+" is key "+strconv.Itoa(j+1)+" and key "+strconv.Itoa(i+1)+", with different values.", cellIs(given[j]), cellIs(given[i])))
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
					return pipeline.Invalidf("", keyTwice, "The JSON gives %q twice in one object.", key)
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
