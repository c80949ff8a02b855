package pipeline

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"math/rand/v2"
	"reflect"
)

// Stream is the random stream of one replicate. It depends on the seed and the
// replicate's number alone, so scenarios share their draws.
func Stream(seed, replicate int) *rand.Rand {
	high := mix(uint64(seed))
	return rand.New(rand.NewPCG(mix(high^uint64(replicate)), mix(high+mix(uint64(replicate)))))
}

// mix is the SplitMix64 finaliser, which gives neighbouring seeds unrelated states.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Replicate is [Env.Each] for steps that have no effect but their result, which
// lets a cluster compute them in other processes. T is made of numbers, bools,
// strings, slices, arrays and structs with exported fields, since only those are
// copied exactly between processes. If a replicate may fail, record that in T; an
// error ends the stage.
func Replicate[T any](e *Env, n int, newWorker func() func(i int) (T, error)) ([]T, error) {
	if err := portable(reflect.TypeFor[T]()); err != nil {
		return nil, err
	}
	compute := func(from, to int) ([]T, error) {
		results := make([]T, to-from)
		return results, e.Each(to-from, func() func(int) error {
			step := newWorker()
			return func(i int) (err error) {
				results[i], err = step(from + i)
				return err
			}
		})
	}
	if e.host.Split == nil || e.depth.Load() > 0 || n < 2 {
		return compute(0, n)
	}

	e.calls++
	parts, err := e.host.Split(e.calls, n, func(from, to int) ([]byte, error) {
		results, err := compute(from, to)
		if err != nil {
			return nil, err
		}
		var b bytes.Buffer
		err = gob.NewEncoder(&b).Encode(results)
		return b.Bytes(), err
	})
	if err != nil {
		return nil, err
	}
	results := make([]T, 0, n)
	for _, part := range parts {
		var some []T
		if err := gob.NewDecoder(bytes.NewReader(part)).Decode(&some); err != nil {
			return nil, fmt.Errorf("reading replicates: %w", err)
		}
		results = append(results, some...)
	}
	if len(results) != n {
		return nil, fmt.Errorf("got %d replicates of %d", len(results), n)
	}
	return results, nil
}

// portable returns an error if a value of type t would not be copied exactly to another process.
func portable(t reflect.Type) error {
	switch t.Kind() {
	case reflect.Slice, reflect.Array:
		return portable(t.Elem())
	case reflect.Struct:
		for f := range t.Fields() {
			if !f.IsExported() {
				return fmt.Errorf("replicate type %v has the unexported field %s", t, f.Name)
			}
			if err := portable(f.Type); err != nil {
				return err
			}
		}
	case reflect.Pointer, reflect.Map, reflect.Interface, reflect.Func, reflect.Chan:
		return fmt.Errorf("a replicate cannot hold a %v", t)
	}
	return nil
}
