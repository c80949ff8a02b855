package store

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// fill sets fields at random, whatever they are, so that one added later is tried too.
func fill(v reflect.Value, random *rand.Rand, share float64) {
	if v.Kind() != reflect.Struct && random.Float64() > share {
		return
	}
	texts := []string{"a", "index", "09af.arrow", "x}", `stage.one["0"]`, "a<b", "b>a", "&", `\`, "é\u2028", "\n", "\x7f", "\xff", `"stages":null`}
	switch v.Kind() {
	case reflect.Struct:
		for _, field := range v.Fields() {
			fill(field, random, share)
		}
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), random, share)
	case reflect.Slice:
		n := random.IntN(3)
		v.Set(reflect.MakeSlice(v.Type(), n, n))
		for i := range n {
			fill(v.Index(i), random, share)
		}
	case reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		for range random.IntN(3) {
			key, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
			fill(key, random, share)
			fill(item, random, share)
			v.SetMapIndex(key, item)
		}
	case reflect.String:
		v.SetString(texts[random.IntN(1+random.IntN(len(texts)))])
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Float64:
		v.SetFloat(math.Exp(30 * random.NormFloat64()))
	default:
		v.SetInt(random.Int64N(1000))
	}
}

func TestARecordIsEncodedAsByMarshal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		r := Record{Name: "n", Snapshot: Snapshot{Globs: map[string][]string{"stages": nil}}}
		fill(reflect.ValueOf(&r.Stages).Elem(), random, math.Sqrt(random.Float64()))
		want, _ := json.Marshal(r)
		if got, err := encodeRun(r); err != nil || string(got) != string(want) {
			t.Fatalf("got %s, %v\nwant %s", got, err, want)
		}
	}
	if _, err := encodeRun(Record{Stages: []Stage{{Seconds: math.NaN()}}}); err == nil {
		t.Error("NaN was encoded")
	}
}

func TestAnActionIsDecodedAsByUnmarshal(t *testing.T) {
	random, quick := rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		var action Action
		fill(reflect.ValueOf(&action.Results).Elem(), random, 1)
		fill(reflect.ValueOf(&action).Elem(), random, 0.1)
		body, _ := json.Marshal(action)
		if results, rest := leadingResults(string(body)); results != nil && rest != "}" {
			quick++
		}
		for _, text := range [][]byte{body, body[:random.IntN(len(body))]} {
			var want Action
			wantErr := json.Unmarshal(text, &want)
			if got, err := decodeAction(text); (err == nil) != (wantErr == nil) || !reflect.DeepEqual(got, want) {
				t.Fatalf("%s: %v\n%s", text, err, cmp.Diff(want, got))
			}
		}
	}
	if quick < 100 {
		t.Errorf("only %d actions had other fields after results that were read without reflection", quick)
	}
}
